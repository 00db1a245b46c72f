"""What can go wrong, by whose fault."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

__all__ = ["InputError", "NumericalError", "SolverError", "TooLargeError", "UnsupportedError", "unknown"]


class InputError(ValueError):
    """The data or the request is wrong. The message gives the place, the cause and the remedy."""


class UnsupportedError(InputError):
    """The method cannot take this kind of instance, or this option."""


class TooLargeError(UnsupportedError):
    """The method would need far too much time or memory for this instance."""


class SolverError(RuntimeError):
    """An LP or MIP solver is missing, or failed."""


class NumericalError(SolverError):
    """The range of the data defeated a floating-point solver."""


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among its choices.

    >>> print(unknown("model", "discret", ["continuous", "discrete"]))
    unknown model 'discret' (did you mean 'discrete'?); choose from: continuous, discrete
    """
    choices = list(choices)
    close = difflib.get_close_matches(str(name), choices, n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    return InputError(f"unknown {what} {name!r}{hint}; choose from: {', '.join(choices)}")
