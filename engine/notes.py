"""A note or a caution: a sentence that also says what kind it is, and what a user can do."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

from engine.phrases import count, listing

_MOST_GATHERED = 12


class Note(str):
    """Reads as the `statement` followed by the `remedy`, so programs can treat it as plain text.

    `kind` is a short fixed name, such as "unit change", for code to decide by. The `remedy` tells
    the app's user what to do, and is left out where the reader cannot act, as in a bulletin.
    """

    kind: str
    statement: str
    remedy: str

    def __new__(cls, statement: str, kind: str = "", remedy: str = "") -> Self:
        note = super().__new__(cls, f"{statement} {remedy}" if remedy else statement)
        note.kind, note.statement, note.remedy = kind, str(statement), remedy
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.statement, self.kind, self.remedy)


class Caution(Note):
    """A note which says that the answer may be wrong or out of date."""


def as_note(text: str) -> Note:
    """Plain text becomes a note with no kind and no remedy."""
    return text if isinstance(text, Note) else Note(text)


def with_subject(subject: str, text: str) -> Note:
    """The note with its subject in front, as in "Maize: the price is frozen"."""
    note = as_note(text)
    return type(note)(f"{subject}: {note.statement}", note.kind, note.remedy)


def gathered(by_subject: Mapping[str, Iterable[str]]) -> tuple[Note, ...]:
    """Each of many subjects' notes once, with those it is about unless that is all of them.

    Those about all come first, and then those on joins. A long list is cut short.
    """
    subjects: dict[str, list[str]] = {}
    for subject, notes in by_subject.items():
        for note in notes:
            subjects.setdefault(note, []).append(str(subject))
    order = sorted(
        subjects,
        key=lambda n: (
            len(subjects[n]) < len(by_subject),
            as_note(n).kind != "joined",
            -len(subjects[n]),
        ),
    )
    told = [
        as_note(note)
        if len(subjects[note]) == len(by_subject)
        else with_subject(listing(subjects[note], 3), note)
        for note in order[:_MOST_GATHERED]
    ]
    if more := len(order) - len(told):
        told.append(
            Note(
                f"Single series have {count(more, 'more note')}.",
                "more notes",
                "The Data page lists them.",
            )
        )
    return tuple(told)
