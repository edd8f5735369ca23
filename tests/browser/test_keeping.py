"""Work that outlives a reload and a restart, and prices from a publisher."""

import gzip
import re
import socket
import urllib.request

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
        assert "maize" not in other.go("Watchlist").text()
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
        assert "With prices to September 2024" in app.answer()
        assert "2 months added (October 2024 to November 2024)" in app.click("Refresh").text()
        assert "With prices to November 2024" in app.answer()
        assert "(CC BY 3.0 IGO), downloaded on" in app.go("Data").text()
        app.close()
