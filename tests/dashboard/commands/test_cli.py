import errno
import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from dashboard.analyses.catalog import MODELS
from dashboard.cli import main
from dashboard.presentation.blocks import Analysis, Metric, Table
from tests import surface
from tests.dashboard.presenting import analysis_of, csv_of
from tests.reference import shared_path
from tests.simulated import prices_from, random_walk


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pair = pd.DataFrame({"Maize": random_walk(400, "W"), "Rice": random_walk(400, "W", seed=1)})
    pair.to_csv("pair.csv", index_label="date")
    turbulent = np.random.default_rng(0).normal(0, 0.02, 400)
    turbulent[-12:] = [0.001, 0.002, 0.15] * 4
    (tmp_path / "turbulent.csv").write_bytes(csv_of(prices_from(turbulent, "W")))


@pytest.fixture
def command(capsys):
    def run(line):
        try:
            code = main(line.split())
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize("model", MODELS)
def test_each_model_gives_the_pages_numbers_under_the_released_keys(command, model):
    code, printed, errors = command(
        f"run {model} --sample --json - --report out.html --tables t.xlsx"
    )
    assert (code, errors) == (0, "")
    found, page = json.loads(printed), analysis_of(MODELS[model])
    assert (found["answer"], *found["details"]) == (page.answer, *page.all_details())
    assert surface.lost(surface.released()["json"].get(model, {}), surface.json_keys(found)) == {}
    assert [m.format(found["figures"][m.key or m.label]) for m in page.metrics] == [
        m.text for m in page.metrics
    ]
    assert openpyxl.load_workbook("t.xlsx")["Answers"]["B2"].value == found["answer"]


def test_read_lists_the_series(command):
    code, printed, _ = command("read pair.csv")
    assert code == 0
    assert printed.splitlines()[3].split()[:4] == ["Maize", "weekly", "400", "1990-01-07"]


def test_saved_settings_repeat_a_run_and_flags_override_them(command, tmp_path):
    first = command(
        "run cvar pair.csv --series rice --level 99% --tail lower --save-settings s.json"
    )
    assert first[1].startswith("Rice shows")
    (tmp_path / "pair.csv").rename("newer.csv")
    assert command("run cvar newer.csv --settings s.json") == first
    assert "10% chance" in command("run cvar newer.csv --settings s.json --level 0.9")[1]


def test_tables_go_to_a_folder_of_csv_files(command):
    command("run cvar pair.csv --series Maize --window 100 --tables out")
    assert len(pd.read_csv("out/forecasts.csv")) == 400 - 100 - 2


@pytest.mark.parametrize("model", ["cvar", "watchlist"])
def test_a_high_light_can_fail_a_scheduled_job(command, model):
    assert command(f"run {model} turbulent.csv")[0] == 0
    assert command(f"run {model} turbulent.csv --fail-on-high")[0] == 3
    assert command(f"run {model} turbulent.csv --fail-on-high --tail lower")[0] == 0


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("run cvar absent.csv", 1, "absent.csv"),
        ("run cvar", 1, "Give a price FILE"),
        ("run cvar pair.csv", 1, "--series: “Maize” and “Rice”"),
        ("run cvar pair.csv --series Wheat", 1, "no series “Wheat”"),
        ("run cvar turbulent.csv --window 5000", 1, "“Window (weeks)” cannot be 5000"),
        ("run cvar turbulent.csv --level 2", 2, "“Level” cannot be 2"),
        ("run cvar turbulent.csv --settings absent.json", 1, "absent.json: No such file"),
        ("run cvar turbulent.csv --settings pair.csv", 1, "not valid JSON"),
        ("run cvar turbulent.csv --json turbulent.csv", 1, "would overwrite your data"),
        ("run curve turbulent.csv", 1, "futures"),
        ("run oracle pair.csv", 2, "invalid choice"),
        ("--port 70000", 1, "Cannot listen"),
    ],
)
def test_an_error_is_one_line(command, line, code, message):
    found, printed, errors = command(line)
    assert (found, printed) == (code, "")
    assert message in errors
    assert errors.count("\n") == 1


def test_progress_shows_only_on_a_terminal(command, monkeypatch):
    assert command("run cvar turbulent.csv")[2] == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert "100% Estimating" in command("run cvar turbulent.csv")[2]


@pytest.fixture
def reworded(monkeypatch):
    """An early warning with a caution, whose labels have changed since their release."""
    frame = pd.DataFrame({"Price (KES/kg)": [1.5]})
    table = Table("Prices now", frame, key="Prices", column_keys={"Price (KES/kg)": "Price"})
    made = Analysis(
        "Maize",
        "All is calm.",
        metrics=[Metric("Last price (KES/kg)", 1.5, key="Last price")],
        main=[table],
        cautions=("The <feed> is frozen.",),
    )
    monkeypatch.setattr("dashboard.analyses.cvar.analysis.analyse", lambda *_: made)


@pytest.mark.usefixtures("reworded")
def test_a_caution_stands_beside_the_answer_in_every_output(command, tmp_path):
    printed = command("run cvar turbulent.csv --json o.json --report o.html --tables o.xlsx")[1]
    assert printed.startswith("All is calm.\nCaution: The <feed> is frozen.\n")
    assert json.loads((tmp_path / "o.json").read_bytes())["cautions"] == ["The <feed> is frozen."]
    assert b"<b>Caution.</b> The &lt;feed&gt; is frozen." in (tmp_path / "o.html").read_bytes()
    assert openpyxl.load_workbook("o.xlsx")["Answers"]["D2"].value == "The <feed> is frozen."


@pytest.mark.usefixtures("reworded")
def test_programs_keep_their_keys_when_labels_change(command):
    found = json.loads(command("run cvar turbulent.csv --json - --tables out")[1])
    assert found["figures"] == {"Last price": 1.5}
    assert found["tables"] == {"Prices": [{"Price": 1.5}]}
    assert list(pd.read_csv("out/prices.csv")) == ["Price"]
    assert "Last price (KES/kg): 1.5" in command("run cvar turbulent.csv")[1]


@pytest.mark.parametrize(("end", "last"), [("1994", "1994-12-25"), ("1994-02", "1994-02-27")])
def test_an_end_takes_the_whole_year_or_month(command, end, last):
    row = command(f"read pair.csv --start 1993 --end {end}")[1].splitlines()[3]
    assert row.split()[3:5] == ["1993-01-03", last]


def test_a_write_that_fails_midway_leaves_every_earlier_file(command, tmp_path, monkeypatch):
    for name in ("old.html", "old.json"):
        (tmp_path / name).write_text("last week's")
    before, written = set(tmp_path.iterdir()), []

    def fill_the_disk(descriptor):
        written.append(descriptor)
        if len(written) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", fill_the_disk)
    code, _, errors = command("run cvar turbulent.csv --report old.html --json old.json")
    assert code == 1
    assert "Cannot write old.json: No space left on device" in errors
    assert {(tmp_path / name).read_text() for name in ("old.html", "old.json")} == {"last week's"}
    assert set(tmp_path.iterdir()) == before


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_a_fall_keeps_its_minus_on_a_console_that_is_not_utf8(encoding, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr("sys.stdout", console)
    assert main(["run", "cvar", "turbulent.csv", "--tail", "lower"]) == 0
    printed = console.buffer.getvalue().decode(encoding)
    assert "5% chance: -" in printed
    assert "?" not in printed


@pytest.mark.parametrize("model", ["watchlist", "price-outlook"])
def test_a_price_alert_can_fail_a_scheduled_job(command, tmp_path, model):
    calm = random_walk(40, "MS", sd=0.01)
    (tmp_path / "calm.csv").write_bytes(csv_of(calm))
    (tmp_path / "surge.csv").write_bytes(
        csv_of(calm.where(calm.index < calm.index[-1], 1.5 * calm))
    )
    assert command(f"run {model} calm.csv --fail-on-alert")[0] == 0
    assert command(f"run {model} surge.csv --fail-on-alert")[0] == 4
    assert command("run watchlist surge.csv --fail-on-high")[0] == 0


def test_the_watchlist_prints_only_the_rows_that_need_attention(command):
    printed = command("run watchlist --sample")[1]
    assert "Northgate (simulated), Maize" in printed.split("Remarks")[1].split("Not printed")[0]
    assert "Capital (simulated), Rice " not in printed


def test_a_repair_can_be_undone_by_a_flag(command, tmp_path):
    prices = random_walk(300, "W", sd=0.01)
    (tmp_path / "cents.csv").write_bytes(
        csv_of(prices.where(prices.index > "1995-06", 100 * prices))
    )
    repaired, as_given = (
        json.loads(command(f"run watchlist cents.csv --json - {flag}")[1])
        for flag in ("", "--no-repair")
    )
    assert "Earlier prices were put in the latest unit" in repaired["cautions"][0]
    assert "That counts as a move" in as_given["cautions"][0]
    changes = [each["tables"]["Current series"][0]["12 months"] for each in (repaired, as_given)]
    assert changes[1] + 1 == pytest.approx((changes[0] + 1) / 100)


def test_a_series_released_name_still_finds_it(command):
    path = shared_path("pihps_weekly.xlsx", "faults/downloads")
    code, printed, _ = command(f"run price-outlook {path} --decimal point --series 1")
    assert code == 0
    assert printed.startswith("Beras Kualitas Bawah I ")
