"""Files from the disk, and text for a terminal."""

import hashlib
import json
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from dashboard.presentation.blocks import Table
from dashboard.publishers.catalog import Download, recorded
from dashboard.series.recipes import Recipe
from dashboard.series.sources import LoadedFile
from dashboard.workspace.project import MOST_PROJECT_MEGABYTES, is_project, read_project
from dashboard.workspace.state import Workspace
from engine.data import Ambiguity
from engine.data.cells.container import source_bytes
from engine.data.limits import MEGABYTE
from engine.errors import InputError
from engine.progress import Progress


def add_file(workspace: Workspace, path: Path, choices: Mapping[str, Any]) -> LoadedFile:
    if path.name in workspace.uploads:
        raise InputError(f"Two files are named {path.name}. Rename one of them.")
    content = source_bytes(path)
    file = workspace.add(path.name, content, _download_of(path, content), **choices)
    if file.error:
        raise InputError(f"{path.name}: {file.error}{way_out(file.error)}")
    return file


def record_path(path: Path) -> Path:
    """Where `get` notes a file's source, licence and date."""
    return path.with_name(f"{path.name}.source.json")


def _download_of(path: Path, content: bytes) -> Download | None:
    """A file that was changed since is no longer the publisher's."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        record = json.loads(record_path(path).read_bytes())
        if record["sha256"] == hashlib.sha256(content).hexdigest():
            return recorded(record["download"])
    return None


def is_project_file(path: Path) -> bool:
    # The reader explains a missing file, and a pipe can be read only once.
    return path.is_file() and is_project(path)


def open_project(path: Path) -> Workspace:
    with path.open("rb") as file:
        content = file.read(MOST_PROJECT_MEGABYTES * MEGABYTE + 1)
    try:
        if len(content) > MOST_PROJECT_MEGABYTES * MEGABYTE:
            raise InputError(
                f"It is over the limit of {MOST_PROJECT_MEGABYTES} MB. Save it with fewer files."
            )
        return read_project(content)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def add_recipes(workspace: Workspace, recipes: Sequence[Recipe]) -> list[LoadedFile]:
    """One from saved settings that cannot be made is an error too."""
    for recipe in recipes:
        workspace.add_recipe(recipe)
    for name, made in workspace.made().items():
        if made.error:
            raise InputError(f"“{name}” was not made. {made.error}")
    return [workspace.made()[recipe.name] for recipe in recipes]


def way_out(error: InputError) -> str:
    """The flag that settles an ambiguity."""
    if not isinstance(error, Ambiguity):
        return ""
    return f" Use --{error.override.replace('_', '-')}."


def write(text: str) -> None:
    """Control characters in a series' name must not reach the terminal."""
    print("".join(each if each.isprintable() else " " for each in text))


def write_apart(lines: Sequence[str]) -> None:
    """After an empty line, if there are any."""
    for line in ["", *lines] if lines else []:
        write(line)


def write_table(table: Table) -> None:
    shown = (
        table.frame if table.printed_rows is None else table.frame.iloc[list(table.printed_rows)]
    )
    rows = [[str(header) for header in shown.columns], *replace(table, frame=shown).text_rows()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows if len(shown) else ():
        write(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )
    if len(shown) < len(table.frame):
        write(f"Not printed: {len(table.frame) - len(shown):,} rows. --tables writes them all.")


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """One line that rewrites itself. A log file gets nothing."""
    if not sys.stderr.isatty():
        yield None
        return
    width = shutil.get_terminal_size().columns - 1

    def show(text: str) -> None:
        print(f"\r{text[:width]:{width}}\r", end="", file=sys.stderr, flush=True)

    try:
        yield lambda done, step: show(f"{done:4.0%} {step}")
    finally:
        show("")
