"""Kept copies. Two keepers with one key stand for two servers, or for a restart."""

import errno
import os
import subprocess
import sys
import tempfile

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from dashboard.series.recipes import Recipe
from dashboard.workspace import history
from dashboard.workspace.arrivals import take_upload
from dashboard.workspace.keeping import FOLDER, Keeper
from dashboard.workspace.project import project_bytes, read_project
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from tests.dashboard.presenting import compute, csv_of
from tests.simulated import random_walk


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER, str(tmp_path))


def prices(market, months=30):
    return csv_of(random_walk(40, "MS", market)[:months])


def work(*markets):
    workspace = Workspace.with_samples()
    for market in markets:
        take_upload(workspace, f"{market}.csv", prices(market), compute)
    return workspace


def kept(key):
    return set(Keeper(key).open().uploads)


def test_a_second_server_that_holds_other_work_never_writes_over_the_copy():
    first, second = Keeper("browser"), Keeper("browser")
    assert second.open() is None
    first.keep(work(1))
    assert not second.is_on
    second.keep(work(2))
    second.forget()
    assert kept("browser") == {"1.csv"}


def test_an_older_state_is_kept_beside_a_newer_one_and_never_over_it():
    first, second, mine = Keeper("browser"), Keeper("browser"), work(1)
    first.keep(mine)
    theirs = second.open()
    take_upload(mine, "2.csv", prices(2), compute)
    first.keep(mine)
    theirs.stored("cvar")["level"] = 0.99
    second.keep(theirs)
    assert kept("browser") == {"1.csv", "2.csv"}
    assert [each.files for each in first.others()] == [["1.csv"]]


def test_work_that_a_project_replaced_comes_back_by_undo_or_after_a_restart():
    keeper, mine = Keeper("browser"), work(1)
    keeper.keep(mine)
    take_upload(mine, "theirs.zip", project_bytes(work(2)), compute)
    keeper.keep(mine)
    restarted = Keeper("browser")
    assert set(restarted.open().uploads) == {"2.csv"}
    assert [each.files for each in restarted.others()] == [["1.csv"]]
    mine.undo()
    keeper.keep(mine)
    assert kept("browser") == {"1.csv"}
    assert [each.files for each in keeper.others()] == [["2.csv"]]


def test_a_browser_that_lost_its_cookie_can_reopen_the_copy_which_is_then_its_own():
    Keeper("old cookie").keep(work(1))
    keeper, workspace = Keeper("new cookie"), work()
    (copy,) = keeper.others()
    keeper.reopen(copy, workspace)
    assert set(workspace.uploads) == kept("new cookie") == {"1.csv"}
    assert keeper.others() == []


def test_a_full_disk_is_told_until_a_save_succeeds(monkeypatch):
    keeper, workspace = Keeper("browser"), work(1)
    keeper.keep(workspace)
    take_upload(workspace, "2.csv", prices(2), compute)

    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        keeper.keep(workspace)
    assert "No space left" in keeper.trouble
    assert kept("browser") == {"1.csv"}
    keeper.keep(workspace)
    assert (keeper.trouble, kept("browser")) == ("", {"1.csv", "2.csv"})


def test_nothing_stays_once_a_killed_save_is_forgotten(tmp_path):
    Keeper("browser").keep(work(1))
    killed = (
        "import os; from dashboard.workspace.keeping import Keeper\n"
        "keeper = Keeper('browser'); workspace = keeper.open(); workspace.remove('1.csv')\n"
        "os.fsync = lambda _: os._exit(9); keeper.keep(workspace)"
    )
    assert subprocess.run([sys.executable, "-c", killed], check=False).returncode == 9
    keeper = Keeper("browser")
    assert set(keeper.open().uploads) == {"1.csv"}
    assert len(list(tmp_path.iterdir())) == 2
    keeper.forget()
    assert list(tmp_path.iterdir()) == []


def things_in(workspace):
    """Each market with its number of months, and each recipe by its quantity."""
    markets = {
        (each.prices.iloc[1], len(each.prices))
        for f in workspace.uploads.values()
        for each in f.datasets
    }
    return markets | {("recipe", *each.quantities.values()) for each in workspace.recipes}


class Server:
    def __init__(self):
        self.keeper = Keeper("browser")
        self.workspace = self.keeper.open() or Workspace.with_samples()

    def within_reach(self):
        """What it holds, and what Undo would bring back."""
        found, steps = things_in(self.workspace), len(self.workspace.history.done)
        for _ in range(steps):
            self.workspace.undo()
            found |= things_in(self.workspace)
        for _ in range(steps):
            self.workspace.redo()
        return found


class Analyst(RuleBasedStateMachine):
    """One browser, two servers and one folder. `owed` is all that was added and not removed."""

    which = st.integers(0, 1)

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        os.environ[FOLDER] = self.folder.name
        self.servers, self.owed, self.recipes = [Server(), Server()], set(), 0

    def teardown(self):
        self.folder.cleanup()

    def act(self, which, action, removes=False):
        """As a page does it: the step, and then the keeping."""
        server = self.servers[which]
        before, saved = things_in(server.workspace), server.workspace.saved().to_json()
        try:
            action(server.workspace)
        except InputError:
            assert (things_in(server.workspace), server.workspace.saved().to_json()) == (
                before,
                saved,
            )
        after = things_in(server.workspace)
        # A newer copy stands for the one that it replaced.
        replaced = {
            old for old in before - after if old[0] in {new[0] for new in after} - {"recipe"}
        }
        self.owed = (self.owed - (before - after if removes else replaced)) | after
        if not server.keeper.is_forgotten_elsewhere() and server.keeper.is_on:
            server.keeper.keep(server.workspace)

    @rule(
        which=which,
        name=st.sampled_from("ab"),
        market=st.integers(1, 3),
        months=st.integers(30, 31),
    )
    def upload(self, which, name, market, months):
        self.act(which, lambda w: take_upload(w, f"{name}.csv", prices(market, months), compute))

    @rule(
        which=which, name=st.sampled_from("ab"), content=st.sampled_from([b"<html>502", b"PK\3\4"])
    )
    def upload_rubbish(self, which, name, content):
        self.act(which, lambda w: take_upload(w, f"{name}.csv", content, compute))

    @rule(which=which, part=st.sampled_from("ab"))
    def make_a_basket(self, which, part):
        self.recipes += 1
        self.act(which, lambda w: w.make(Recipe("basket", "Basket", (part,), {part: self.recipes})))

    @rule(which=which, cut=st.sampled_from([None, -40]))
    def open_a_project(self, which, cut):
        self.act(
            which, lambda w: take_upload(w, "theirs.zip", project_bytes(work(9))[:cut], compute)
        )

    @rule(which=which)
    def load_settings(self, which):
        self.act(which, lambda w: w.load_settings("s.json", Workspace().saved()))

    @rule(which=which)
    def remove_a_file(self, which):
        self.act(which, lambda w: [w.remove(name) for name in list(w.uploads)[:1]], removes=True)

    @rule(which=which, back=st.booleans())
    def undo_or_redo(self, which, back):
        self.act(which, Workspace.undo if back else Workspace.redo, removes=True)

    @rule(which=which)
    def turn_keeping_on(self, which):
        self.servers[which].keeper.keep(self.servers[which].workspace)

    @precondition(lambda self: self.servers[0].keeper.others())
    @rule()
    def reopen_a_copy(self):
        keeper = self.servers[0].keeper
        self.act(0, lambda w: keeper.reopen(keeper.others()[-1], w))

    @rule(which=which)
    def restart(self, which):
        """What was never kept goes with its server, as the page says. Kept work may not."""
        server = self.servers[which]
        is_kept = server.keeper.is_on and not server.keeper.is_forgotten_elsewhere()
        promised = things_in(server.workspace) if is_kept else set()
        self.owed -= server.within_reach() - promised - self.on_disk()
        self.servers[which] = Server()

    def on_disk(self):
        copies = Keeper("a browser with no copy").others()
        return {
            thing for each in copies for thing in things_in(read_project(each.path.read_bytes()))
        }

    @invariant()
    def nothing_is_out_of_reach(self):
        missing = self.owed - {
            thing for each in self.servers for thing in things_in(each.workspace)
        }
        if missing:
            assert missing <= self.on_disk().union(*(each.within_reach() for each in self.servers))

    @invariant()
    def what_is_called_kept_is_on_the_disk_once_a_page_has_run(self):
        for server in self.servers:
            if not server.keeper.is_forgotten_elsewhere() and server.keeper.is_on:
                server.keeper.keep(server.workspace)
                copy = read_project(server.keeper.path.read_bytes())
                assert things_in(copy) == things_in(server.workspace)


TestNoWorkIsLost = Analyst.TestCase
TestNoWorkIsLost.settings = settings(max_examples=40, stateful_step_count=history.MOST_STEPS)
