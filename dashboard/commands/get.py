"""Get a file from its publisher, or refresh a project's, and say what is new."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from dashboard.commands.terminal import open_project, progress_line, record_path, write, write_table
from dashboard.publishers.catalog import Download, asked
from dashboard.server.cache import Cache, cached
from dashboard.workspace.project import project_bytes
from dashboard.workspace.refreshing import take
from dashboard.workspace.state import Workspace
from dashboard.workspace.writing import replace_files
from engine.data.cells.container import source_bytes
from engine.errors import InputError

_CACHE_MEGABYTES = 300


def execute(given: argparse.Namespace) -> int:
    if given.project:
        _into_project(given.project, given.publisher and asked(given.publisher, given.code))
    elif given.publisher:
        download = asked(given.publisher, given.code)
        _into_file(given.to or Path(download.file), download)
    else:
        raise InputError("Name a publisher, or a --project whose downloads are to be refreshed.")
    return 0


def _into_file(path: Path, download: Download) -> None:
    workspace = Workspace()
    if path.exists():
        held = workspace.add(path.name, source_bytes(path))
        if held.error:
            raise InputError(
                f"{path} is there already, and holds no prices. Choose another with --to."
            )
    news = _take(workspace, download, path.name)
    source = workspace.files[path.name].source
    assert source.download is not None
    record = {"sha256": source.digest, "download": asdict(source.download)}
    replace_files({path: source.content, record_path(path): json.dumps(record, indent=2).encode()})
    _tell(news, workspace, path.name)


def _into_project(path: Path, download: Download | None) -> None:
    workspace = open_project(path) if path.exists() or not download else Workspace()
    held = {n: f.source.download for n, f in workspace.uploads.items() if f.source.download}
    if not download and not held:
        raise InputError(f"{path} holds no downloaded file. Name a publisher to add one.")
    failures = []
    for name, each in ({download.file: download} if download else held).items():
        try:
            news = _take(workspace, each, name)
        except InputError as error:  # one publisher's failure does not hold back the others
            failures.append(str(error))
            continue
        replace_files({path: project_bytes(workspace)})
        _tell(news, workspace, name)
    if failures:
        raise InputError(" ".join(failures))


def _tell(news: str, workspace: Workspace, name: str) -> None:
    write(news)
    if changes := workspace.news[name].changes:
        write_table(changes)


def _take(workspace: Workspace, download: Download, name: str) -> str:
    with progress_line() as progress:
        return take(workspace, download, cached(Cache(_CACHE_MEGABYTES)), progress, name)
