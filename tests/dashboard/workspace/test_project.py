import io
import json
import os
import random
import threading
import zipfile
from pathlib import Path

import pytest

from dashboard.analyses.catalog import MODELS
from dashboard.cli import main
from dashboard.series.recipes import typed_recipe
from dashboard.server import desks
from dashboard.server.desks import Desks
from dashboard.workspace.keeping import Keeper
from dashboard.workspace.project import project_bytes, read_project
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from sample_data.catalog import COUNTRY
from tests.dashboard.presenting import compute, csv_of
from tests.simulated import random_walk

VERSION_1 = Path(__file__).with_name("project_version_1.zip")
MANIFEST = "commodity-risk-project.json"


def rewritten(change):
    with zipfile.ZipFile(VERSION_1) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, entry in (entries | change).items():
            archive.writestr(name, entry)
    return content.getvalue()


def answer(workspace):
    model = MODELS["price-outlook"]
    return (
        prepare(model, workspace.stored(model.command), workspace, compute).analyse(compute).answer
    )


def test_a_version_1_project_opens_whole():
    workspace = read_project(VERSION_1.read_bytes())
    assert list(workspace.uploads) == ["rice.csv", "FRED OIL.csv"]
    assert workspace.files["rice.csv"].source.choices == {"start": "1990-06-01"}
    assert workspace.files["FRED OIL.csv"].source.credit.endswith("downloaded on 2026-12-01")
    assert workspace.stored("price-outlook") == {"series": "Meal", "budget_months": 3}
    cost = 2 * random_walk(40, "MS", 1) + random_walk(40, "MS", 2)
    assert workspace.datasets()["Meal"].prices.tolist() == pytest.approx(cost["1990-06":].tolist())


def test_a_project_gives_the_same_numbers_after_another_save_and_from_the_command(tmp_path, capsys):
    first = read_project(VERSION_1.read_bytes())
    assert answer(read_project(project_bytes(first))) == answer(first)
    again = str(tmp_path / "again.zip")
    assert main(["run", "price-outlook", str(VERSION_1), "--save-project", again]) == 0
    assert main(["run", "price-outlook", again]) == 0
    assert capsys.readouterr().out.count(answer(first)) == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"files/0": b"date,price\n"}, "is damaged"),
        ({MANIFEST: b"[]"}, "is damaged"),
        ({MANIFEST: json.dumps({"format": "commodity-risk project", "version": 2})}, "version 2"),
        ({"settings.json": b"{"}, "not valid JSON"),
        ({"files/0": bytes(101 * 2**20)}, "over the limit of 100 MB"),
        ({f"more/{n}": bytes(45 * 2**20) for n in range(5)}, "over the limit of 200 MB"),
    ],
    ids=range(6),
)
def test_a_damaged_or_oversized_project_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        read_project(rewritten(change))


def test_damage_anywhere_gives_a_refusal_or_the_same_files():
    whole, rng, refused = VERSION_1.read_bytes(), random.Random(0), 0
    digests = [file.source.digest for file in read_project(whole).uploads.values()]
    for _ in range(300):
        place = rng.randrange(len(whole))
        rest = whole[place + 1 :] if rng.random() < 0.8 else b""
        try:
            opened = read_project(whole[:place] + rng.randbytes(1) + rest)
        except InputError:
            refused += 1
        else:
            assert [file.source.digest for file in opened.uploads.values()] == digests
    assert refused > 200


def test_a_crash_during_a_save_leaves_the_last_good_copy(monkeypatch):
    workspace, keeper = read_project(VERSION_1.read_bytes()), Keeper("crash")
    keeper.keep(workspace)
    workspace.remove("rice.csv")

    def crash(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", crash)
    with pytest.raises(KeyboardInterrupt):
        keeper.keep(workspace)
    assert "rice.csv" in Keeper("crash").open().uploads
    assert Keeper("another browser").open() is None
    keeper.forget()
    assert not keeper.is_on


def test_a_kept_copy_that_cannot_be_opened_is_set_aside():
    keeper = Keeper("damaged")
    keeper.keep(Workspace())
    keeper.path.write_bytes(b"PK")
    with pytest.raises(InputError, match=r"is now in .*unread\.zip"):
        keeper.open()
    assert keeper.path.with_suffix(".unread.zip").read_bytes() == b"PK"


def test_idle_work_is_dropped_after_the_stated_time():
    now = [0.0]
    held = Desks(clock=lambda: now[0])
    held.of("idle")
    now[0] = desks.IDLE_HOURS * 3600 - 1
    held.of("busy")
    now[0] += 2
    held.tidy()
    assert [held.of(key)[1] for key in ("idle", "busy")] == [True, False]


def test_short_of_memory_results_go_first_and_then_the_oldest_work():
    held = Desks(megabytes=1)

    def fill(key, rows):
        desk, _ = held.of(key)
        desk.workspace.add("a.csv", csv_of(random_walk(rows)))
        desk.results.call(random_walk, (20_000,), {})
        held.tidy()
        return desk

    first = fill("first", 8000)
    fill("second", 4000)
    assert (first.results.size, held.of("first")[1]) == (0, False)
    fill("third", 11_000)  # the bytes alone now take most of the room
    assert [held.of(key)[1] for key in ("first", "second")] == [False, True]


def test_work_at_rest_is_put_away_and_comes_back_whole():
    now = [0.0]
    held = Desks(megabytes=0.6, clock=lambda: now[0])
    work = held.of("resting")[0].workspace
    work.add("a.csv", COUNTRY.path.read_bytes())
    work.make(typed_recipe("basket", "Food: Maize=2; Rice=1"))
    names, project, size = list(work.datasets()), read_project(project_bytes(work)), work.size
    running = held.of("running", threading.current_thread())[0].workspace
    running.add("b.csv", csv_of(random_walk(100)))
    held.tidy()
    assert work.size == size

    for comes_back in (work.take_out, work.datasets, lambda: (work.undo(), work.redo())):
        now[0] += 61
        held.tidy()
        assert (work.is_put_away, running.is_put_away) == (True, False)
        assert work.size == work.least_size < size / 2
        assert read_project(project_bytes(work)).saved() == project.saved()
        comes_back()
        assert not work.is_put_away
        assert list(work.datasets()) == names


def test_a_sample_never_stands_in_for_a_missing_upload():
    request = prepare(MODELS["cvar"], {"series": "Urea"}, Workspace.with_samples(), compute)
    assert "“Urea”: not loaded" in request.notes[0]
    with pytest.raises(InputError, match="Choose or add some"):
        request.analyse(compute)
