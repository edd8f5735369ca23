"""How long computations report on themselves."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the share of the work done, from 0 to 1, and a few words on the current step."""


def report(progress: Progress | None, done: float, step: str) -> None:
    if progress is not None:
        progress(min(max(done, 0.0), 1.0), step)


def portion(progress: Progress | None, start: float, end: float) -> Progress | None:
    """The callback for a step that takes up `start` to `end` of the whole."""
    if progress is None:
        return None
    return lambda done, step: report(progress, start + done * (end - start), step)
