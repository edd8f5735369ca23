"""Plain text on a page that reads Markdown, and faults in plain words."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from dashboard.export.markup import callout
from dashboard.presentation.blocks import Tone
from engine.errors import InputError

_WORD_JOINER = "\u2060"
# Streamlit turns these into emoji, icons, arrows and links even when they are escaped.
_REWRITTEN = re.compile(r":(?=[a-z+][\w+/-]*:|//)|(?<=\s)[<>~-](?=[-=>]>?\s)|www(?=\.)|@(?=\w)")
# No more than is needed, since a screen reader is given a control's label with its backslashes.
_SYNTAX = re.compile(r"[\\`*_\[\]<>$~|&#]|:(?=\S)|^[-+=]|^\d+[.)]")


def literal(text: str) -> str:
    """Markdown that shows exactly `text`."""
    text = _REWRITTEN.sub(lambda found: found[0] + _WORD_JOINER, " ".join(text.split()))
    return _SYNTAX.sub(lambda found: f"{found[0][:-1]}\\{found[0][-1]}", text)


def say(text: str, tone: Tone = "plain", answer: bool = False) -> None:
    """A paragraph, in a tinted box unless it is plain. The page's `answer` is set larger."""
    if tone == "plain":
        st.markdown(literal(text))
    else:
        st.html(callout(text, tone, answer))


@contextmanager
def explained() -> Iterator[None]:
    """A fault inside becomes a sentence, and the rest of the page goes on."""
    try:
        yield
    except InputError as error:
        say(str(error), "warning")
    except Exception:
        logging.getLogger(__name__).exception("A page could not be drawn")
        say(
            "This could not be computed, through a fault in Commodity Risk. Your files and "
            "settings are kept: try other settings or another series. The details are in the "
            "terminal that started the dashboard.",
            "warning",
        )
