"""Reading price files, and turning prices into what the models take."""

from engine.errors import InputError

__all__ = ["InputError"]
