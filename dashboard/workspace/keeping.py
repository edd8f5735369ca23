"""One browser's work on this computer's disk, between starts, when its user asks for that.

A copy is written only by the work that it holds, and never over a newer one. Two servers on one
computer see the same browser and the same folder, so each checks that the file is as it left it.
"""

import hashlib
import os
import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from platformdirs import user_data_path

from dashboard.workspace.project import names_in, project_bytes, read_project
from dashboard.workspace.state import Workspace
from dashboard.workspace.writing import drafts_of, replace_files
from engine.errors import InputError

FOLDER = "COMMODITY_RISK_HOME"
"""The environment variable that names another folder."""

_Stamp = tuple[int, int, int]


@dataclass(frozen=True)
class Copy:
    """A kept copy that is not the present work's. `files` names the uploads in it."""

    path: Path
    saved: datetime
    files: list[str]


@dataclass(frozen=True)
class _Written:
    path: Path
    stamp: _Stamp | None
    identity: str
    state: object


class Keeper:
    """The file is named by a digest of the browser's key, so its name does not give the key.

    `trouble` says why the present work is not safely kept, or is empty.
    """

    def __init__(self, key: str) -> None:
        self.folder = Path(
            os.environ.get(FOLDER) or user_data_path("commodity-risk", appauthor=False)
        )
        self._main = self.folder / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.zip"
        self._written: _Written | None = None
        self._set_aside: dict[str, Path] = {}
        self.trouble = ""

    @property
    def is_on(self) -> bool:
        return self._written is not None

    @property
    def path(self) -> Path:
        return self._written.path if self._written else self._main

    @property
    def has_draft(self) -> bool:
        """A save was cut off, and left part of a copy."""
        return bool(self._drafts())

    def open(self) -> Workspace | None:
        """This browser's copy, if it has one. One that cannot be opened is set aside."""
        if not self._main.is_file():
            return None
        try:
            workspace, self._written = _read(self._main)
        except (InputError, OSError) as error:
            aside = self._main.with_suffix(".unread.zip")
            with suppress(OSError):
                self._main.replace(aside)
            raise InputError(
                f"The work kept on this computer was not opened, and is now in {aside}. {error}"
            ) from None
        return workspace

    def keep(self, workspace: Workspace) -> None:
        """Turn keeping on, or write what has changed since. A failure is left in `trouble`."""
        state, last = _state(workspace), self._written
        is_unchanged = last and (last.identity, last.state) == (workspace.identity, state)
        if last and is_unchanged and self._is_as_left(last):
            self.trouble = ""
            return
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            path = self._path_for(workspace)
            replace_files({path: project_bytes(workspace, compress=False)})
        except (InputError, OSError) as error:
            self.trouble = f"Your latest work is not kept on this computer. {error}"
            return
        self._written, self.trouble = _Written(path, _stamp(path), workspace.identity, state), ""
        if earlier := self._set_aside.pop(workspace.identity, None):  # it has come back by Undo
            earlier.unlink(missing_ok=True)

    def forget(self) -> None:
        """Delete the present work's copy, with whatever a failed save or opening left behind."""
        own = [self._written.path] if self._written and self._is_as_left(self._written) else []
        for path in (*own, self._main.with_suffix(".unread.zip"), *self._drafts()):
            path.unlink(missing_ok=True)
        self._written, self.trouble = None, ""

    def others(self) -> list[Copy]:
        """Every other copy in the folder, newest first: earlier work, or another browser's."""
        found = []
        for path in self.folder.glob("*.zip"):
            if (
                not (self._written and path == self._written.path)
                and ".unread" not in path.suffixes
            ):
                with suppress(OSError, InputError):
                    saved = datetime.fromtimestamp(path.stat().st_mtime)
                    found.append(Copy(path, saved, names_in(path)))
        return sorted(found, key=lambda copy: copy.saved, reverse=True)

    def reopen(self, copy: Copy, workspace: Workspace) -> None:
        """Make that copy the present work, and go on keeping it. The present one's copy stays."""
        try:
            opened, _ = _read(copy.path)
        except OSError as error:
            raise InputError(f"The kept copy cannot be read: {error.strerror}.") from None
        had_work = bool(workspace.uploads or workspace.recipes)
        with workspace.step(f"Reopened the work kept on {copy.saved:%Y-%m-%d}.", had_work):
            workspace.become(opened)
        if copy.path == self._main:
            self._written = _Written(copy.path, _stamp(copy.path), workspace.identity, None)
        else:
            self._set_aside[workspace.identity] = copy.path
        self.keep(workspace)

    def _path_for(self, workspace: Workspace) -> Path:
        last = self._written
        if last is None or not self._is_as_left(last):
            # Another server wrote here. Its copy stays, and ours goes beside it.
            return self._beside() if self._main.exists() else self._main
        if last.identity != workspace.identity:  # other work, such as a project that was opened
            self._set_aside[last.identity] = last.path.replace(self._beside())
        return last.path

    def _beside(self) -> Path:
        return self._main.with_stem(f"{self._main.stem}-{secrets.token_hex(4)}")

    def _drafts(self) -> list[Path]:
        """With those of the second release, whose names did not say what they were drafts of."""
        return [*drafts_of(self._main), *self.folder.glob(".draft-*")]

    @staticmethod
    def _is_as_left(written: _Written) -> bool:
        return _stamp(written.path) == written.stamp

    def is_forgotten_elsewhere(self) -> bool:
        """The copy was deleted by another server, or by hand, so keeping is now off here too."""
        if self._written is None or self._written.path.exists() or not self.folder.is_dir():
            return False
        self._written = None
        return True


def _read(path: Path) -> tuple[Workspace, _Written]:
    stamp = _stamp(path)
    workspace = read_project(path.read_bytes())
    return workspace, _Written(path, stamp, workspace.identity, _state(workspace))


def _stamp(path: Path) -> _Stamp | None:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_mtime_ns, found.st_size


def _state(workspace: Workspace) -> object:
    sources = (file.source for file in workspace.uploads.values())
    return workspace.saved().to_json(), [(each.digest, each.download) for each in sources]
