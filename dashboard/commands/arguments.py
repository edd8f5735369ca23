"""The flags. Those of a model, and those for reading a file, come from the pages' options."""

import argparse
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from dashboard.analyses.catalog import MODELS, REPORT
from dashboard.analyses.contract import Data, Model
from dashboard.presentation.options import Choice, Flag, Option, Prose
from dashboard.publishers.catalog import PUBLISHERS
from dashboard.series import file_options
from dashboard.series.recipes import EXAMPLES, typed_recipe
from dashboard.version import __version__
from engine.errors import InputError

HIGH_LIGHT, PRICE_ALERT = 3, 4
"""The exit codes of --fail-on-high and --fail-on-alert. 1 is bad input, and 2 a bad flag."""

_OF_THE_BULLETIN = ("title", "language", "commentary", "paper", "all_rows")
_MODELS_WITH_A_LIGHT = ("cvar", "watchlist")
_MODELS_WITH_AN_ALERT = ("price-outlook", "watchlist")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **more: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **more)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"commodity-risk: {message.rstrip('.')}. See `{self.prog} --help`.\n")


def parser() -> argparse.ArgumentParser:
    top = _Parser(prog="commodity-risk", description="Without a command, opens the dashboard.")
    top.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    top.add_argument("--port", type=int, help="default: 8501, or the next that is free")
    top.add_argument("--host", default="localhost", help="default: localhost, this computer only")
    top.add_argument("--no-browser", action="store_true", help="do not open a browser")
    top.add_argument(
        "--no-downloads", action="store_true", help="offer no downloads from publishers"
    )
    commands = top.add_subparsers(dest="command", metavar="COMMAND")

    read = commands.add_parser("read", help="show how a file is understood")
    read.add_argument("file", metavar="FILE", type=Path)
    _add_options(read.add_argument_group("reading"), file_options.OPTIONS, "reading")
    _add_recipes(read)

    get = commands.add_parser("get", help="download the latest prices, and say what is new")
    get.add_argument("publisher", choices=PUBLISHERS, nargs="?")
    get.add_argument(
        "code", metavar="CODE", nargs="?", default="", help="WFP's country, or FRED's code"
    )
    target = get.add_mutually_exclusive_group()
    target.add_argument("--to", metavar="FILE", type=Path, help="default: a name of its own, here")
    target.add_argument(
        "--project",
        metavar="ZIP",
        type=Path,
        help="add it to a project; alone, refresh the project",
    )

    run = commands.add_parser("run", help="run a model and print its answer")
    models = run.add_subparsers(dest="model", metavar="MODEL", required=True)
    for model in MODELS.values():
        about = f"{model.title}: {model.question}"
        _add_model(models.add_parser(model.command, help=about, description=about), model)
    return top


def flag(option: Option) -> str:
    return f"--{option.name.replace('_', '-')}"


def given_values(given: argparse.Namespace, group: str) -> dict[str, Any]:
    """The "reading", "setting" or "bulletin" flags that were typed, by option name."""
    prefix = f"{group}:"
    return {k.removeprefix(prefix): v for k, v in vars(given).items() if k.startswith(prefix)}


def _add_model(command: argparse.ArgumentParser, model: Model) -> None:
    add = command.add_argument
    add("files", metavar="FILE", type=Path, nargs="*", help="prices as downloaded, or a project")
    add("--sample", action="store_true", help="use the samples in place of a FILE")
    add("--settings", metavar="JSON", type=Path, help="saved settings; flags override them")

    output = command.add_argument_group("output")
    add = output.add_argument
    add("--report", metavar="HTML", type=Path, help="write the report")
    add("--bulletin", metavar="FILE", type=Path, help="write the bulletin, as .docx or .html")
    _add_options(output, (o for o in REPORT.options if o.name in _OF_THE_BULLETIN), "bulletin")
    add("--tables", metavar="PATH", type=Path, help="write a workbook (.xlsx), or a folder of CSVs")
    add("--json", metavar="JSON", type=Path, help="write everything as JSON; - prints it")
    add("--save-settings", metavar="JSON", type=Path, help="write the settings for next time")
    add("--save-project", metavar="ZIP", type=Path, help="write the files, recipes and settings")
    if model.command in _MODELS_WITH_A_LIGHT:
        add("--fail-on-high", action="store_true", help=f"exit with {HIGH_LIGHT} on a high light")
    if model.command in _MODELS_WITH_AN_ALERT:
        add(
            "--fail-on-alert", action="store_true", help=f"exit with {PRICE_ALERT} on a price alert"
        )

    settings = command.add_argument_group("settings")
    for option in model.options:
        if isinstance(option, Data):
            _add_data(settings, option)
    _add_options(settings, (o for o in model.options if not isinstance(o, Data)), "setting")
    _add_options(command.add_argument_group("reading FILE"), file_options.OPTIONS, "reading")
    _add_recipes(command)


def _add_recipes(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group(
        "series made from others",
        "Each may be repeated. An item in place of a series gives a result for each market.",
    )
    for kind, example in EXAMPLES.items():
        group.add_argument(
            f"--{kind}", dest="recipes", action="append", default=[], metavar="RECIPE",
            type=_reader(partial(typed_recipe, kind)), help=f'as in "{example}"',
        )  # fmt: skip


def _add_data(group: Any, option: Data) -> None:
    name = {"dest": f"setting:{option.name}", "default": argparse.SUPPRESS, "metavar": "NAME"}
    if option.optional:
        group.add_argument(
            flag(option), dest=f"file:{option.name}", default=argparse.SUPPRESS, metavar="FILE",
            type=Path, help=_help(f"{option.label}: a file with {option.needs}."),
        )  # fmt: skip
        about = "which of that file's series" + ("; repeat for each" if option.many else "")
        action = "append" if option.many else "store"
        group.add_argument(f"{flag(option)}-series", action=action, help=about, **name)
    elif option.many:
        group.add_argument(
            flag(option), action="append", help="repeat for each; default: all", **name
        )
    else:
        group.add_argument(flag(option), help="which series, as `read` names it", **name)


def _add_options(group: Any, options: Iterable[Option], prefix: str) -> None:
    for option in options:
        about = f"{option.label}. {option.help}"
        if option.default not in (None, (), {}):
            about += f" Default: {option.spell(option.default)}."
        more: dict[str, Any] = {"type": _reader(option.parse), "metavar": _placeholder(option)}
        group.add_argument(
            flag(option),
            dest=f"{prefix}:{option.name}",
            default=argparse.SUPPRESS,
            help=_help(about),
            **{"action": argparse.BooleanOptionalAction} if isinstance(option, Flag) else more,
        )


def _placeholder(option: Option) -> str:
    if isinstance(option, Choice):
        return "{" + ",".join(map(option.spell, option.choices)) + "}"
    return "TEXT" if type(option) in (Option, Prose) else type(option).__name__.upper()


def _reader(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return read


def _help(text: str) -> str:
    return text.replace("%", "%%")  # argparse formats help with %
