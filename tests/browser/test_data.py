import io

import pandas as pd

from tests.price_files import text, walk, workbook


def saved(path, content):
    path.write_bytes(content)
    return path


def table(app, name):
    return pd.read_csv(io.BytesIO(app.download("CSV", f"table-{name}")))


def test_a_workbook_is_read_compared_and_corrected(app, tmp_path):
    maize, rice = walk(300), walk(300, seed=1)
    maize.iloc[100] *= 10
    rows = [
        ["Grain prices"],
        [],
        ["Date", "Maize", "Rice"],
        *zip(maize.index, maize, rice, strict=True),
    ]
    book = workbook(
        Notes=[["About"]], Daily=rows, Monthly=[["Month", "Oats"], *walk(150, "MS").items()]
    )
    app.open("data").upload(saved(tmp_path / "grain.xlsx", book))
    assert app.answer() == "grain.xlsx: Sheet Daily, 300 days, 2 series, decimal point."

    about = table(app.tab("Contents"), "series-in-the-file")["About this table"][0]
    assert about.startswith("Maize and Rice, ")

    app.tab("Prices").choose("Compare with", "Rice")
    assert "Index, 4 January 2021 = 100" in app.text()
    assert list(table(app.tab("Statistics"), "summary-statistics")) == [
        "Statistic",
        "Maize",
        "Rice",
        "About this table",
    ]

    spike = f"{maize.index[100]:%Y-%m-%d}"
    assert table(app.tab("Quality"), "what-looks-wrong")["From"].tolist() == [spike]
    app.choose("Exclude from Maize", f"Spike, {spike}")
    assert "Nothing looks wrong in Maize and Rice" in app.text()
    assert f"Excluded 1 date, as asked ({spike})" in app.go("Early warning").notes()

    app.go("Data").choose("Frequency", "Weekly").tab("Contents")
    assert table(app, "series-in-the-file")["Prices"].tolist() == [60, 60]
    app.choose("Frequency", "As in the file").click("How to read the file").choose(
        "Sheet", "Monthly"
    )
    assert "Sheet Monthly, 150 months, 1 series" in app.answer()


def test_a_question_is_asked_and_a_bad_file_spoils_nothing(app, tmp_path):
    rows = [f"01/{month:02d}/2024;{100 + month},5" for month in range(1, 13)]
    app.open("data").upload(saved(tmp_path / "weizen.csv", text("Datum;Preis", *rows)))
    assert "can be read in more than one way" in app.answer()
    assert "12 months" in app.click("Day first").answer()

    app.upload(saved(tmp_path / "report.csv", b"%PDF-1.7"))
    assert "report.csv was not read. The file is a PDF" in app.answer()
    assert "weizen.csv: 12 months" in app.click("Remove this file").answer()


def test_a_pasted_long_table_is_filtered(app):
    lines = [
        f"{day:%F}\t{market}\t{p}" for market in ("=A1", "<b>Lima</b>") for day, p in walk().items()
    ]
    app.open("data").click("Or paste cells")
    app.page.locator("textarea").fill("\n".join(["date\tmarket\tprice", *lines]))
    assert "60 days, 2 series" in app.click("Add").answer()
    app.page.keyboard.press("Escape")
    app.click("How to read the file").choose("Filter: market", "<b>Lima</b>")
    assert "60 days, 1 series" in app.answer()
    assert "<b>Lima</b>" in app.page.locator(".legend").first.text_content()
