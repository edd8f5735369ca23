from urllib.parse import urlsplit

from playwright.sync_api import expect

from dashboard.analyses.catalog import MODELS
from testbed.browser import Dashboard


def test_each_page_names_its_model_and_asks_nothing_of_another_host(app, address):
    requested = []
    app.page.context.on("request", lambda request: requested.append(request.url))
    app.open()
    for model in MODELS.values():
        expect(app.go(model.title).page.get_by_text(model.method).first).to_be_in_viewport()
    app.go("Data").go("Report")
    # A headless browser does not fetch the icon, so its address is read instead.
    requested += app.page.evaluate("[...document.querySelectorAll('link')].map((l) => l.href)")
    remote = (urlsplit(url) for url in requested if not url.startswith(("data:", "blob:")))
    assert {url.netloc for url in remote} == {urlsplit(address).netloc}


def test_back_leaves_the_page_after_any_number_of_changes(app):
    app.open("data").go("Early warning").slide("Level", "ArrowRight").click("Price falls")
    assert "tail=lower" in app.page.url
    app.page.go_back()
    expect(app.page.locator("h1")).to_have_text("Data")


def test_on_a_phone_the_sidebar_closes_and_the_focus_follows(browser, address):
    app = Dashboard(browser, address, width=390, height=800).open("early-warning")
    sidebar = app.page.get_by_test_id("stSidebar")
    app.page.get_by_test_id("stExpandSidebarButton").click()
    app.go("Decomposition")
    expect(sidebar).to_be_hidden()
    expect(app.page.get_by_test_id("stMain")).to_be_focused()
    for _ in range(8):
        app.page.keyboard.press("Shift+Tab")
        assert not sidebar.evaluate("sidebar => sidebar.contains(document.activeElement)")
    app.close()
