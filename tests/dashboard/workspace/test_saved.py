import json
from pathlib import Path

import pytest

from dashboard.workspace.saved import VERSION, pair_files, read_saved
from dashboard.workspace.state import Workspace
from engine.errors import InputError

VERSION_1 = Path(__file__).with_name("settings_version_1.json")
# Either reading of these dates is plausible, so the file needs the saved choice.
AMBIGUOUS = b"date,price\n01/02/2024,10\n03/04/2024,11\n05/06/2024,12\n"


def test_a_version_1_file_opens_whole():
    content = VERSION_1.read_bytes()
    workspace = Workspace.with_samples()
    workspace.restore(read_saved(content))
    migrated = json.loads(content) | {"version": 3, "recipes": []}
    migrated["pages"]["report"]["bulletin"] = False  # so that it gives the report that it gave
    assert json.loads(workspace.saved().to_json()) == migrated


def test_a_version_2_file_opens_whole():
    content = VERSION_1.with_name("settings_version_2.json").read_bytes()
    workspace = Workspace.with_samples()
    workspace.restore(read_saved(content))
    assert json.loads(workspace.saved().to_json()) == json.loads(content) | {"version": VERSION}
    assert "Capital (simulated), Food" in workspace.datasets()


@pytest.mark.parametrize("settings_first", [True, False])
def test_next_weeks_download_is_read_and_analysed_as_this_weeks_was(settings_first):
    this_week = Workspace.with_samples()
    this_week.add("maize 2024-06-05.csv", AMBIGUOUS, date_order="day first")
    this_week.stored("cvar")["level"] = 0.99
    saved = read_saved(this_week.saved().to_json())

    next_week = Workspace.with_samples()
    if settings_first:
        assert "Now add maize 2024-06-05.csv" in next_week.restore(saved)[0]
    next_week.add("maize 2024-08-07.csv", AMBIGUOUS + b"07/08/2024,13\n")
    if not settings_first:
        next_week.restore(saved)
    assert next_week.stored("cvar") == {"series": "maize 2024-08-07", "level": 0.99}
    assert list(next_week.datasets()["maize 2024-08-07"].prices.index.month) == [2, 4, 6, 8]


def test_files_are_paired_only_where_there_is_no_doubt():
    assert pair_files(["a1.csv", "a2.csv"], ["a2.csv", "a3.csv"], False) == {
        "a2.csv": "a2.csv",
        "a3.csv": "a1.csv",
    }
    assert pair_files(["a1.csv", "a2.csv"], ["a3.csv"], True) == {}
    assert pair_files(["maize.csv"], ["rice.csv"], False) == {}
    assert pair_files(["maize.csv"], ["rice.csv"], True) == {"rice.csv": "maize.csv"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 4}, "has version 4"),
        ({"pages": {"curve": {"other_series": {"a": {"seed": 1}}}}}, "unknown entry “seed”"),
        ({"recipes": [{"kind": "soup", "name": "a", "parts": ["b"]}]}, "A recipe must hold"),
        ({"recipes": [{"kind": "ratio", "name": "a", "parts": ["b"]}]}, "needs a name and two"),
        ({"format": "other"}, "not a settings file"),
        ({"pages": {"cvar": {"level": 7}}}, "bad “level” for cvar"),
        ({"pages": {"cvar": {"levle": 0.95}}}, "unknown entry “levle”"),
        ({"pages": {"oracle": {}}}, "unknown entry “oracle”"),
        ({"pages": []}, "“pages” must hold names"),
        ({"files": {"a.csv": {"decimal": "dot"}}}, "bad “decimal” for a.csv"),
    ],
)
def test_a_fault_is_named(change, message):
    with pytest.raises(InputError, match=message):
        read_saved(json.dumps(json.loads(VERSION_1.read_bytes()) | change).encode())


@pytest.mark.parametrize("content", [b"", b"\xff\xfe\x00", b'{"format": ', b"[" * 100_000])
def test_damaged_bytes_are_refused(content):
    with pytest.raises(InputError, match="not valid JSON"):
        read_saved(content)
