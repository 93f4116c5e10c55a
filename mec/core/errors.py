"""The errors that a user is shown in one line."""

from collections.abc import Mapping
from typing import TypeVar

from .text import too_long

Option = TypeVar("Option")


class InputError(ValueError):
    """The input cannot be used. The message names the cause."""


class WorkerLost(RuntimeError):
    """A job kept killing its worker, or the scheduler is gone. The checkpoint has the rest."""


class CoqFailed(RuntimeError):
    """Coq broke or was killed. That says nothing about the certificate."""


def quote(value: object) -> str:
    """A user's value as an error shows it: short, and with control characters escaped."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of over 60 digits"
    try:
        text = repr(str(value)) if isinstance(value, str) else " ".join(repr(value).split())
    except ValueError:  # It holds an integer that Python will not write out.
        return too_long(value)
    return text if len(text) <= 60 else text[:57] + "..."


def choose(name: object, options: Mapping[str, Option], what: str) -> Option:
    if hasattr(name, "__len__") and not isinstance(name, str):
        raise InputError(f"the {what} must be a name; marginals go in one list, as in [p, q]")
    if not isinstance(name, str) or name not in options:
        raise InputError(f"unknown {what} {quote(name)}: choose from {', '.join(options)}")
    return options[name]


def require_whole(value: object, what: str, least: int = 0, most: int = 10**18) -> None:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{what} must be a whole number, not {quote(value)}")
    if not least <= value.__index__() <= most:
        raise InputError(f"{what} must be from {least} to the limit of {most}, not {quote(value)}")


def reason(error: Exception) -> str:
    """What the operating system said, without its number."""
    return getattr(error, "strerror", None) or str(error)
