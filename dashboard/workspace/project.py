"""A project: the files, the recipes and the settings in one zip archive. It holds no code.

docs/projects.md describes the format. A project of any released version must keep opening.
"""

import hashlib
import io
import json
import zipfile
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dashboard.publishers.catalog import recorded
from dashboard.series.sources import Source, load
from dashboard.workspace.saved import read_saved
from dashboard.workspace.state import MOST_MEGABYTES, Workspace
from engine.data.limits import MEGABYTE, MOST_BYTES
from engine.errors import InputError

FORMAT = "commodity-risk project"
VERSION = 1
MOST_PROJECT_MEGABYTES = MOST_MEGABYTES + 10
_MANIFEST, _SETTINGS = "commodity-risk-project.json", "settings.json"
_DAMAGED = "The project is damaged, so save it again or ask for another copy."
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError,
    ValueError, LookupError, TypeError, AttributeError, OverflowError,
)  # fmt: skip


def is_project(source: bytes | Path) -> bool:
    """By its manifest. As saved that comes first, so a damaged project is still known for one."""
    with io.BytesIO(source) if isinstance(source, bytes) else source.open("rb") as file:
        start = file.read(100)
        if not start.startswith(b"PK") or _MANIFEST.encode() in start:
            return start.startswith(b"PK")
        try:
            return _folder_of(zipfile.ZipFile(file)) is not None
        except _DAMAGE:
            return False


def names_in(path: Path) -> list[str]:
    """The names of a project's files, without reading them."""
    try:
        with zipfile.ZipFile(path) as archive:
            return [str(each["name"]) for each in _manifest(archive)["files"]]
    except _DAMAGE:
        raise InputError(_DAMAGED) from None


def project_bytes(workspace: Workspace, compress: bool = True) -> bytes:
    sources = [file.source for file in workspace.uploads.values()]
    files = [
        {"name": s.name, "sha256": s.digest, "download": s.download and asdict(s.download)}
        for s in sources
    ]
    entries = {
        _MANIFEST: json.dumps(
            {"format": FORMAT, "version": VERSION, "files": files}, indent=2
        ).encode(),
        _SETTINGS: workspace.saved().to_json(),
        **{f"files/{number}": source.content for number, source in enumerate(sources)},
    }
    content = io.BytesIO()
    with zipfile.ZipFile(
        content, "w", zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    ) as archive:
        for name, entry in entries.items():
            archive.writestr(name, entry)
    return content.getvalue()


def read_project(content: bytes) -> Workspace:
    """A new workspace, so that a refusal changes nothing. Each file goes through the reader."""
    if not is_project(content):
        raise InputError("This is not a project. Choose one saved from the Report page.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if (
                sum(each.file_size for each in archive.infolist())
                > MOST_PROJECT_MEGABYTES * MEGABYTE
            ):
                raise InputError(
                    f"The project is over the limit of {MOST_MEGABYTES} MB. Save fewer files."
                )
            listed = _manifest(archive)["files"]
            saved = read_saved(_entry(archive, _SETTINGS, MEGABYTE))
            sources = [
                _source(archive, number, each, saved.files) for number, each in enumerate(listed)
            ]
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(_DAMAGED) from None
    workspace = Workspace.with_samples()
    uploads = {source.name: load(source) for source in sources}
    workspace.files = uploads | {n: file for n, file in workspace.files.items() if n not in uploads}
    workspace.restore(saved)
    return workspace


def _entries(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """The archive's entries by name. Some Windows programs write its slashes backwards."""
    return {each.filename.replace("\\", "/"): each for each in archive.infolist()}


def _folder_of(archive: zipfile.ZipFile) -> str | None:
    """Where the manifest lies, since a project that is unpacked and zipped again gains a folder."""
    found = (name for name in _entries(archive) if name.rpartition("/")[2] == _MANIFEST)
    return min((name.removesuffix(_MANIFEST) for name in found), key=len, default=None)


def _manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    found: dict[str, Any] = json.loads(_entry(archive, _MANIFEST, MEGABYTE))
    if found["format"] != FORMAT:
        raise InputError(_DAMAGED)
    if found["version"] != VERSION:
        raise InputError(
            f"The project has version {found['version']!r}, and this release reads version "
            f"{VERSION}. Update Commodity Risk."
        )
    return found


def _source(
    archive: zipfile.ZipFile, number: int, listed: dict[str, Any], choices: dict[str, Any]
) -> Source:
    name, content = listed["name"], _entry(archive, f"files/{number}", MOST_BYTES)
    if not isinstance(name, str) or hashlib.sha256(content).hexdigest() != listed["sha256"]:
        raise InputError(_DAMAGED)
    download = listed["download"] and recorded(listed["download"])
    return Source(name, content, choices.get(name, {}), download=download or None)


def _entry(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    """Nothing is extracted to the disk, and no more is unpacked than the entry declares."""
    entry = _entries(archive)[f"{_folder_of(archive)}{name}"]
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(_DAMAGED)
    if entry.file_size > most:
        raise InputError(
            f"A part of the project is over the limit of {most // MEGABYTE} MB. Save smaller files."
        )
    with archive.open(entry) as unpacking:
        return unpacking.read(entry.file_size)
