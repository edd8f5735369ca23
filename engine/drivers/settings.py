"""What the user can choose."""

from dataclasses import dataclass

from engine.errors import InputError


@dataclass(frozen=True)
class Settings:
    """`until` is the month whose yearly change is explained, such as "2022-05".

    By default it is the last. Nothing later is used.
    """

    until: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.until, str | None):
            raise InputError(f"Give the month as text, such as '2022-05', not {self.until!r}.")
