"""Words that the Watchlist and the bulletin share, in any of the bulletin's languages."""

from collections.abc import Mapping, Sequence

from dashboard.presentation.formats import Format
from dashboard.presentation.language import Language
from engine.phrases import listing

MOVES = {"upper": ("rise", "fall"), "lower": ("fall", "rise")}
"""By tail, the move that is watched for and the other one."""

_SHAPES = {"normal": "●", "watch": "◆", "alert": "▲"}


def reading_names(say: Language) -> dict[str, str]:
    return {"normal": say("Normal"), "watch": say("Watch"), "alert": say("Alert")}


def readings(say: Language) -> dict[str, str]:
    """Each reading's name behind its shape, for readers who cannot tell the colours apart."""
    return {key: f"{_SHAPES[key]} {name}" for key, name in reading_names(say).items()}


def abnormal_moves(say: Language, tail: str) -> str:
    return say("abnormal rises") if tail == "upper" else say("abnormal falls")


def change_headers(say: Language) -> dict[str, str]:
    return {
        "change_1": say("On the month"),
        "change_12": say("On the year"),
        "against_5_years": say("Against 5 years"),
    }


def goods(say: Language, names: Sequence[str]) -> str:
    """Commodities within a sentence: "Sorghum" loses its capital, and "UHT milk" keeps them."""
    return say.listing([name.lower() if name == name.capitalize() else name for name in names])


def basket_contents(say: Language, holds: Sequence[tuple[str, float, str]]) -> str:
    """From each item with its quantity and measure."""
    told = []
    for item, quantity, measure in holds:
        amount = say.number(quantity, Format(len(f"{quantity:.6f}".rstrip("0").partition(".")[2])))
        if measure:
            amount += f" × {measure}" if measure[0].isdigit() else f" {measure}"
            told.append(say("{amount} of {item}", amount=amount, item=item))
        else:
            told.append(f"{amount} × {item}")
    return say("One basket holds {items}.", items=say.listing(told, len(told)))


def sentence(text: str) -> str:
    """Give a capital to a sentence that begins with a filled-in field."""
    return text[:1].upper() + text[1:]


def filters_told(search: str | None, labels: Mapping[str, str]) -> str:
    """The search and the filters as a list, or nothing."""
    parts = [f"“{search}”"] if search else []
    return listing([*parts, *(f"{label} {value}" for label, value in labels.items())])
