"""What the caller says about how to read the data."""

from __future__ import annotations

import shlex
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral

from combinatorial.problem import InputError
from combinatorial.problem.errors import unknown

MATROIDS = ("graphic", "uniform", "partition", "transversal", "scheduling", "linear")
_CHOICES = {
    "matroid": MATROIDS,
    "arcs": ("min", "max", "equal", "parallel"),
    "one_way": ("keep", "drop", "refuse"),
    "coordinates": ("geographic", "planar"),
    "decimal": ("point", "comma"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `matrob.load`. ``in_python`` makes errors suggest keywords in place of flags."""

    weight: Hashable = None
    cost: Hashable = None
    cap: Hashable = None
    id: Hashable = None
    ends: Sequence[Hashable] | None = None
    matroid: str | None = None
    rank: int | None = None
    maximize: bool = False
    arcs: str | None = None
    one_way: str = "keep"
    coordinates: str | None = None
    header: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    in_python: bool = False

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise unknown(f"value of {self.flag(name)}", getattr(self, name), choices)
        for name in ("weight", "cost", "cap", "id"):
            if not isinstance(getattr(self, name), Hashable):
                raise InputError(f"{name} is a {type(getattr(self, name)).__name__}; give the name of a column")
        if self.ends is not None and (not isinstance(self.ends, list | tuple) or len(self.ends) != 2):
            raise InputError(f"the ends are {self.ends!r}; name two columns, as in {self.flag('ends', 'from', 'to')}")
        rank: object = self.rank
        if rank is not None and (isinstance(rank, bool) or not isinstance(rank, Integral) or int(rank) < 0):
            raise InputError(f"the rank is {rank!r}; it must be a whole number, 0 or more")

    def flag(self, name: str, *values: object) -> str:
        """What to add to the command, or to the call.

        >>> Options().flag("weight", "Length (km)"), Options(in_python=True).flag("ends", "a", "b")
        ("--weight 'Length (km)'", "ends=('a', 'b')")
        """
        if self.in_python:
            return f"{name}={(values[0] if len(values) == 1 else values)!r}" if values else f"{name}="
        return " ".join([f"--{name.replace('_', '-')}", *(shlex.quote(str(value)[:200]) for value in values)])
