"""One browser's work on this computer's disk, between starts, when its user asks for that."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

from dashboard.workspace.project import project_bytes, read_project
from dashboard.workspace.state import Workspace
from dashboard.workspace.writing import replace_files
from engine.errors import InputError

FOLDER = "COMMODITY_RISK_HOME"
"""The environment variable that names another folder."""


class Keeper:
    """The file is named by a digest of the browser's key, so its name does not give the key."""

    def __init__(self, key: str) -> None:
        folder = Path(os.environ.get(FOLDER) or user_data_path("commodity-risk", appauthor=False))
        self.path = folder / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.zip"
        self._kept: object = None

    @property
    def is_on(self) -> bool:
        return self.path.is_file()

    def open(self) -> Workspace:
        """A copy that cannot be opened is set aside, so that the next save does not destroy it."""
        try:
            workspace = read_project(self.path.read_bytes())
        except (InputError, OSError) as error:
            aside = self.path.with_suffix(".unread.zip")
            with suppress(OSError):
                self.path.replace(aside)
            raise InputError(
                f"The work kept on this computer was not opened, and is now in {aside}. {error}"
            ) from None
        self._kept = _state(workspace)
        return workspace

    def keep(self, workspace: Workspace) -> None:
        """Only what has changed is written, whole or not at all."""
        state = _state(workspace)
        if state != self._kept:
            with suppress(OSError):  # the write then fails too, and says why
                self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            replace_files({self.path: project_bytes(workspace, compress=False)})
            self._kept = state

    def forget(self) -> None:
        for path in (self.path, self.path.with_suffix(".unread.zip")):
            path.unlink(missing_ok=True)
        self._kept = None


def _state(workspace: Workspace) -> object:
    sources = (file.source for file in workspace.uploads.values())
    return workspace.saved().to_json(), [(each.digest, each.download) for each in sources]
