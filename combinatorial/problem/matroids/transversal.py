"""Assignments: a set is independent if each of its elements can have an option to itself."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from combinatorial.problem.column import Positions, as_positions
from combinatorial.problem.errors import InputError
from combinatorial.problem.matroids.base import Matroid, counted, numbered

__all__ = ["TransversalMatroid"]


class TransversalMatroid(Matroid):
    """``options`` lists, for each element, the names of the places that it can fill.

    Inside, element i has the distinct options ``option[start[i]:start[i + 1]]``, as positions in ``option_names``.

    >>> TransversalMatroid([["early"], ["early"], ["early", "late"]]).rank()
    2
    """

    kind = "transversal"

    def __init__(self, options: Iterable[Iterable[Hashable]], *, ids: Iterable[Hashable] | None = None) -> None:
        numbers: dict[Hashable, int] = {}
        lists = []
        for names in options:
            if isinstance(names, str) or not isinstance(names, Iterable):
                raise InputError(f"the options {names!r} are not a list; give each element a list of names")
            lists.append(numbered(dict.fromkeys(names), numbers))
        super().__init__(ids, len(lists))
        self.start: Positions = np.cumsum([0, *map(len, lists)], dtype=np.int64)
        self.option = as_positions(option for own in lists for option in own)
        self.option_names = list(numbers)

    @cached_property
    def options(self) -> list[list[int]]:
        """For each element, the positions of its options."""
        flat = self.option.tolist()
        return [flat[begin:end] for begin, end in pairwise(self.start.tolist())]

    def rank_at(self, positions: Sequence[int]) -> int:
        return len(self.greedy(positions))

    def greedy(self, order: Iterable[int]) -> list[int]:
        return list(self.assignment(order))

    def assignment(self, order: Iterable[int]) -> dict[int, int]:
        """An option for each element that `greedy` keeps, by augmenting paths."""
        assigned: dict[int, int] = {}
        holder: dict[int, int] = {}
        full: set[int] = set()  # options from which no path will ever reach a free one
        for element in map(int, order):
            wanted_by: dict[int, int] = {}
            option = self._free_option(element, holder, full, wanted_by)
            if option is None:
                full.update(wanted_by)
            while option is not None:
                mover = holder[option] = wanted_by[option]
                assigned[mover], option = option, assigned.get(mover)
        return assigned

    def _free_option(
        self, element: int, holder: dict[int, int], full: set[int], wanted_by: dict[int, int]
    ) -> int | None:
        queue = [element]
        for seeker in queue:
            for option in self.options[seeker]:
                if option not in wanted_by and option not in full:
                    wanted_by[option] = seeker
                    if option not in holder:
                        return option
                    queue.append(holder[option])
        return None

    def take(self, positions: Sequence[int]) -> TransversalMatroid:
        options = [[self.option_names[option] for option in self.options[position]] for position in positions]
        return TransversalMatroid(options, ids=self._ids_at(positions))

    def describe(self) -> str:
        return f"{super().describe()} with {counted(len(self.option_names), 'option')}"
