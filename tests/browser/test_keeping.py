"""Work that outlives a reload and a restart, and prices from a publisher."""

import gzip
import re
import socket
import urllib.request

from playwright.sync_api import expect

from sample_data.catalog import COUNTRY
from testbed.browser import Dashboard, serving
from tests.dashboard.presenting import csv_of
from tests.reference import shared_path
from tests.simulated import random_walk


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def test_work_outlives_a_reload_a_lost_connection_and_a_restart(browser, tmp_path):
    (tmp_path / "maize.csv").write_bytes(csv_of(random_walk(60, "MS")))
    port = free_port()
    with serving(port=port) as (address, _):
        app = Dashboard(browser, address)
        sockets = []
        app.page.route_web_socket(
            re.compile("stream"), lambda ws: sockets.append((ws, ws.connect_to_server()))
        )
        app.open().upload(tmp_path / "maize.csv").go("Price outlook").click("Price falls")
        before = app.answer()
        assert "maize shows no abnormal fall" in before
        assert app.reload().answer() == before

        connections = len(sockets)
        for end in sockets[-1]:
            end.close()
        while len(sockets) == connections:
            app.page.wait_for_timeout(200)
        assert app.go("Watchlist").go("Price outlook").answer() == before

        tab = app.page.context.new_page()
        tab.goto(f"{address}/price-outlook")
        assert tab.locator(".callout.answer").inner_text() == before
        tab.close()

        other = Dashboard(browser, address).open(app.page.url.removeprefix(f"{address}/"))
        assert "“maize”: not loaded" in other.text()
        assert other.page.locator(".callout.answer").count() == 0
        app.go("Report").click("Keep my work on this computer")
        (tmp_path / "project.zip").write_bytes(app.download("Save project"))
        other.open().upload(tmp_path / "project.zip")
        assert other.go("Price outlook").answer() == before

    with serving(port=port):
        assert app.reload().go("Price outlook").answer() == before
        assert "Your earlier files and settings are no longer here" in other.reload().text()
        assert "gather in North" in other.go("Watchlist").answer()
        app.go("Report").click("Forget the kept copy")

    with serving(port=port):
        assert "no longer here" in app.reload().text()
    app.close()
    other.close()


def test_a_damaged_project_loses_nothing_and_an_upload_is_not_held_twice(app, tmp_path):
    (tmp_path / "maize.csv").write_bytes(csv_of(random_walk(60, "MS")))
    project = app.open().upload(tmp_path / "maize.csv").go("Report").download("Save project")
    (tmp_path / "cut.zip").write_bytes(project[:-40])
    assert "The project is damaged" in app.upload(tmp_path / "cut.zip").text()
    assert "maize" in app.go("Watchlist").answer()
    assert "The project is damaged" in app.upload(tmp_path / "cut.zip").go("Report").text()
    assert "The project is damaged" not in app.click("Close").text() + app.go("Data").text()
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    metrics = direct.open(f"{app.address}/_stcore/metrics").read().decode()
    assert "cache_memory_bytes" in metrics
    assert "UploadedFileManager" not in metrics


def test_from_the_home_page_to_a_countrys_watchlist_and_its_refresh(browser, replay):
    content = gzip.decompress(shared_path("wfp_nicaragua.csv.gz", "markets").read_bytes())
    replay.country("nicaragua", content[: content.index(b"2024-10-15")], content)
    with serving() as (address, _):
        app = Dashboard(browser, address).open()
        assert replay.requests == []
        app.choose("Or get a country's food prices from WFP", "Nicaragua").click("Get it")
        assert "in September 2024" in app.answer()
        assert "2 months added (October 2024 to November 2024)" in app.click("Refresh").text()
        assert "in November 2024" in app.answer()
        assert "(CC BY 3.0 IGO), downloaded on" in app.go("Data").text()
        app.close()


def test_a_second_server_leaves_the_copy_and_a_browser_without_its_cookie_is_offered_it(
    browser, tmp_path, monkeypatch
):
    monkeypatch.setenv("COMMODITY_RISK_HOME", str(tmp_path / "home"))
    (tmp_path / "maize.csv").write_bytes(csv_of(random_walk(60, "MS")))
    with serving() as (first, _), serving() as (second, _):
        app = Dashboard(browser, first).open("data")
        app.page.goto(f"{second}/data")
        app.settle().page.goto(f"{first}/data")
        app.settle().upload(tmp_path / "maize.csv").go("Report").click(
            "Keep my work on this computer"
        )
        (copy,) = (tmp_path / "home").iterdir()
        content = copy.read_bytes()
        app.page.goto(f"{second}/report")
        assert "maize.csv: " not in app.settle().go("Data").text()
        assert copy.read_bytes() == content

        assert "Work kept on this computer" in app.open().text()
        assert "maize" in app.click("Reopen it").answer()

        # The folder turns into a file, so that every save fails as on a full disk.
        app.page.goto(f"{first}/price-outlook")
        app.settle()
        (tmp_path / "home").rename(tmp_path / "gone")
        (tmp_path / "home").touch()
        app.click("Price falls")
        expect(app.page.get_by_text("is not kept on this computer")).to_be_in_viewport()
        app.close()


def test_a_click_while_an_upload_is_read_loses_nothing(app):
    box = app.open().page.locator('input[type="file"]').first
    # The progress shows for a second or so, which polling, or a browser still drawing, can miss.
    app.page.locator(".js-plotly-plot").nth(1).wait_for()
    app.page.wait_for_timeout(2000)
    app.page.evaluate("""() => new MutationObserver(() => {
      window.sawProgress ||= document.body.textContent.includes("Reading wfp_nga.csv.gz");
    }).observe(document.body, { childList: true, characterData: true, subtree: true })""")
    box.set_input_files(shared_path("wfp_nga.csv.gz", "markets/countries"))
    app.page.wait_for_function("window.sawProgress", polling=20)
    app.page.get_by_text("Price falls", exact=True).click()
    app.page.get_by_text("From wfp_nga.csv.gz").wait_for()
    assert "in June 2023" in app.settle().answer()


def test_a_file_that_needs_a_question_gets_it_and_no_answer(app, tmp_path):
    rows = "".join(f"01/0{n}/2024,{n}0\n" for n in range(1, 10))
    (tmp_path / "rice.csv").write_text(f"date,price\n{rows}")
    app.open().upload(tmp_path / "rice.csv")
    for page in ("Watchlist", "Early warning", "Report", "Watchlist"):
        assert "rice.csv was not read" in app.go(page).text()
        assert app.page.locator(".callout.answer, .metrics, .bulletin").count() == 0
    app.page.get_by_role("button", name=re.compile("^day first", re.I)).click()
    assert "With prices to September 2024" in app.settle().answer()


def test_a_newer_copy_brings_news_that_stays_and_a_recipe_is_edited(app, tmp_path):
    december = COUNTRY.path.read_bytes().replace(b" (simulated)", b"")
    (tmp_path / "a.csv").write_bytes(december[: december.index(b"2025-09-15")])
    (tmp_path / "a (1).csv").write_bytes(december)
    app.open("data").upload(tmp_path / "a.csv")
    app.page.get_by_text("Make a series from others").click()
    app.settle().page.get_by_role("combobox", name="Items").click()
    app.page.get_by_role("combobox", name="Items").fill("Rice")
    expect(app.page.get_by_role("option")).to_have_text(["Rice (LCU/kg), now in 13 markets"])
    app.page.get_by_role("combobox", name="Items").blur()
    for _ in range(2):
        app.choose("Items", "Maize (LCU/kg), now in 13 markets").click("Make it")
        assert "Quantity of" not in app.text()
    assert "Basket 2" in app.text()
    app.page.get_by_role("button", name="Edit").first.click()
    assert "Make a series from others" not in app.settle().text()
    quantity = app.page.get_by_role("spinbutton", name="Quantity of Maize")
    quantity.fill("7")
    quantity.press("Enter")
    assert "7 × Maize" in app.settle().click("Save the change").text()

    assert "a (1).csv took the place of a.csv" in app.upload(tmp_path / "a (1).csv").text()
    assert "4 months added" in app.go("Watchlist").tab("Baskets").reload().text()
    assert "in December 2025" in app.answer()
    app.page.get_by_role("button", name="Undo").click()
    assert "in August 2025" in app.settle().answer()


def test_the_page_says_when_a_proxy_drops_its_cookie(browser, address):
    app = Dashboard(browser, address).open("data")
    warning = app.page.get_by_text("Each reload loses your work")
    app.page.wait_for_function("window.hadCookie === false")  # a busy browser sets it late
    assert not warning.is_visible()
    assert not app.reload().page.get_by_text("Each reload loses your work").count()
    # A cookie for this page's path alone never reaches the server's socket, as behind such a proxy.
    (cookie,) = [each for each in app.page.context.cookies() if each["name"] == "commodity-risk"]
    app.page.context.clear_cookies()
    app.page.context.add_cookies([cookie | {"path": "/data"}])
    app.reload()
    expect(warning).to_be_visible()
    app.close()
