"""The one error type that users see."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """Bad input, or input from which no estimate can be made. The message gives place, cause and way out."""


def attempt(work: Callable[[], T]) -> T | str:
    """The result of `work`, or the reason that there is none."""
    try:
        return work()
    except InputError as error:
        return str(error)
