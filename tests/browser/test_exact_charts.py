"""What is drawn is what the tables hold, at any zoom and in a saved picture."""

import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from engine import curve
from sample_data.make.simulated_crude_curve import make
from tests.reference import shared_frame, shared_path

MAIN = "price-and-returns-against-their-threshold"
# Reads the line as the browser has painted it, and not the data that it was given.
_PAINTED = """(plot, [name, dates]) => {
  const drawn = [...plot.querySelectorAll(".scatterlayer .trace")];
  const trace = drawn.find((each) => each.__data__[0].trace.name === name);
  const { xaxis, yaxis } = trace.__data__[0].trace;
  const [x, y] = [xaxis, yaxis].map((id) => plot._fullLayout[`${id[0]}axis${id.slice(1)}`]);
  const corners = [...trace.querySelectorAll(".js-line")].flatMap((line) =>
    line.getAttribute("d").slice(1).split("L").map((pair) => pair.split(",").map(Number)));
  const heights = dates.map((date) => {
    const at = x.d2p(date);
    const next = Math.max(corners.findIndex(([across]) => across >= at - 0.01), 1);
    const [[x0, y0], [x1, y1]] = [corners[next - 1], corners[next]];
    return y.p2d(y0 + ((y1 - y0) * (at - x0)) / (x1 - x0));
  });
  return { heights, range: y.range, pixel: (y.range[1] - y.range[0]) / y._length };
}"""
_OVERLAPS = """() => {
  const whole = document.documentElement.getBoundingClientRect();
  const texts = [...document.querySelectorAll(":root > text, .legendtext")];
  const boxes = texts.map((each) => each.getBoundingClientRect());
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom - 1 && b.top < a.bottom - 1;
  const isBad = (box) => box.left < 0 || box.right > whole.right || box.bottom > whole.bottom ||
    boxes.some((other) => other !== box && meet(box, other));
  return texts.filter((_, i) => isBad(boxes[i])).map((each) => each.textContent);
}"""


def plot_of(app, chart):
    plot = app.page.locator(f".st-key-chart-{chart} .js-plotly-plot")
    plot.locator(".js-line").first.wait_for(state="attached")
    return plot


def table(app, key, dates="Date"):
    content = io.BytesIO(app.download("CSV", f"table-{key}"))
    return pd.read_csv(content, index_col=dates, parse_dates=True).sort_index()


def zoom(app, plot, first, last):
    ends = [f"{first:%Y-%m-%d}", f"{last:%Y-%m-%d}"]
    plot.evaluate("(plot, ends) => Plotly.relayout(plot, {'xaxis.range': ends}) && null", ends)
    app.settle()


def assert_drawn(app, chart, lines):
    """Zooms to some dates, and finds each line's values on them to within a pixel."""
    plot, lines, room = plot_of(app, chart), pd.DataFrame(lines), pd.Timedelta(days=5)
    assert len(lines)
    zoom(app, plot, lines.index[0] - room, lines.index[-1] + room)
    for name, values in lines.items():
        painted = plot.evaluate(_PAINTED, [name, list(lines.index.strftime("%Y-%m-%d"))])
        assert painted["heights"] == pytest.approx(values.tolist(), abs=painted["pixel"]), name
        assert painted["range"][0] <= values.min() <= values.max() <= painted["range"][1]
    return painted["range"]


def test_the_main_job_on_daily_wti(app):
    wti = shared_frame("eia_spot_daily.csv").filter(like="wti").iloc[:, 0].dropna()
    app.open("data").upload(shared_path("eia_spot_daily.csv")).choose("Series", wti.name)
    assert_drawn(app, "prices", {wti.name: wti["2008-06":"2008-08"]})

    app.go("Early warning").choose("Method", "Two-step")
    chart, plot = app.page.locator(f".st-key-chart-{MAIN}"), plot_of(app, MAIN)
    assert (
        "CVaR"
        in app.page.get_by_test_id("stCaptionContainer").filter(has_text="?").first.inner_text()
    )
    expect(chart.get_by_role("button", name="3 years")).to_have_attribute("aria-pressed", "true")
    first, last = pd.to_datetime(plot.evaluate("plot => plot._fullLayout.xaxis.range"))
    assert (last - first).days == pytest.approx(3 * 365, abs=30)

    rows = table(app, "thresholds").rename(columns={"Threshold": "95% CVaR"})
    summer = rows.loc["2026-06":"2026-07", ["Change", "95% CVaR"]]
    low, high = assert_drawn(app, MAIN, summer)
    assert high - low < 0.5  # over all years, the moves of 2020 need three times that

    plot.scroll_into_view_if_needed()
    box = plot.locator(".nsewdrag").last.bounding_box()
    across = plot.evaluate("plot => plot._fullLayout.xaxis2.d2p('2026-07-23')")
    app.page.mouse.move(box["x"] + across, box["y"] + 40)
    change, threshold = summer.loc["2026-07-23"]
    for words in ("23 Jul 2026", f"Change : {change:.2%}", f"95% CVaR : {threshold:.2%}"):
        expect(plot.locator(".hoverlayer")).to_contain_text(words)

    app.tab("Backtest")
    assert_drawn(app, "cvar-by-method", summer.rename(columns={"95% CVaR": "Two-step"}))

    app.tab("Forecasts").slide("Window", "ArrowLeft")
    assert "last 3 years only" in app.text()
    chart.get_by_role("button", name="All", exact=True).click()
    expect(app.page.get_by_test_id("stMain")).not_to_contain_text("last 3 years only")
    rows = table(app.settle(), "thresholds")
    assert_drawn(app, MAIN, {"95% CVaR": rows.loc["2008-09":"2008-11", "Threshold"]})


def test_the_other_long_charts(app):
    app.open("volatility-trend?series=WTI+crude+oil+(EIA)&bootstrap=19").tab("Volatility by date")
    rows = table(app, "volatility-by-date").loc["2008-09":"2008-11"]
    assert_drawn(
        app, "volatility-and-its-expected-path", rows[["Residual", "Conditional volatility"]]
    )

    rows = table(app.go("Volatility outlook").tab("Past bands"), "past-forecasts")
    assert_drawn(
        app, "past-bands-against-what-happened", rows[["Median", "What followed"]][900:940]
    )

    app.go("Futures curve").tab("Position history")
    worst = table(app, "the-position-s-worst-days", "From").nlargest(1, "Loss ($)")
    lines = {"Loss": worst["Loss ($)"], "99% value at risk": worst["Value at risk, 99% ($)"]}
    assert_drawn(app, "the-position-s-losses-against-its-value-at-risk", lines)

    app.tab("Backtest")
    front = curve.run(make()).forecasts.table("filtered", "long", 0.99).query("nearby == 1")
    front = front.set_index("date").dropna(subset="profit")[100:140]
    lines = {"Profit or loss": front["profit"], "Filtered": -front["var"]}
    assert_drawn(app, "profit-and-loss-against-the-value-at-risk", lines)


def test_a_saved_picture_has_room_for_a_long_legend_and_its_source(app, tmp_path):
    names = [
        f"{'Wholesale white maize in a distant market town, ' * 2}number {n}" for n in range(6)
    ]
    walks = np.exp(np.random.default_rng(0).normal(0, 0.02, (200, len(names))).cumsum(axis=0))
    prices = pd.DataFrame(walks, pd.date_range("2020", periods=200, freq="W"), names)
    prices.to_csv(tmp_path / "long.csv", index_label="date")
    app.open("data").upload(tmp_path / "long.csv")
    for name in names[1:]:
        app.choose("Compare with", name)
    expect(plot_of(app, "prices").locator(".legendtext")).to_have_count(len(names))
    (tmp_path / "prices.svg").write_bytes(app.download("SVG", "chart-prices"))
    app.page.goto((tmp_path / "prices.svg").as_uri())
    assert app.page.locator(".legendtext").all_text_contents() == names
    assert app.page.evaluate(_OVERLAPS) == []
    assert app.page.evaluate("document.querySelector('.scrollbar').getAttribute('height')") == "0"
