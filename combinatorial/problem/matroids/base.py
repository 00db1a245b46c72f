"""What every matroid can do, given a ground set and a rank."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import ClassVar

from combinatorial.problem.errors import InputError

__all__ = ["Matroid", "counted", "element_ids", "numbered"]


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """A number with its noun, such as ``1 edge`` or ``1,200 edges``."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def numbered(names: Iterable[Hashable], numbers: dict[Hashable, int]) -> list[int]:
    """The number of each name. A new name is added to ``numbers`` with the next one."""
    return [numbers.setdefault(name, len(numbers)) for name in names]


def element_ids(ids: Iterable[Hashable] | None, size: int | None = None) -> Sequence[Hashable]:
    """The caller's ids, checked; by default 0, 1, 2, ...

    A sequence that is not a list, tuple or string is kept as it is and trusted to have no repeats, so that it can
    make its ids on demand.
    """
    if ids is None:
        return range(size or 0)
    if isinstance(ids, list | tuple | str) or not isinstance(ids, Sequence):
        ids = tuple(ids.tolist() if hasattr(ids, "tolist") else ids)
        if len(set(ids)) < len(ids):
            first: dict[Hashable, int] = {}
            repeated = next(element for i, element in enumerate(ids) if first.setdefault(element, i) != i)
            raise InputError(f"the id {repeated!r} is given twice; each element needs its own")
    if size is not None and len(ids) != size:
        raise InputError(f"there are {len(ids)} ids for {size} elements; give one for each")
    return ids


class Matroid(ABC):
    """A ground set, ``ids``, and its independent sets.

    `rank`, `is_independent`, `closure`, `restrict`, `contract` and `dual` speak in ids and check them. `rank_at`,
    `independent_at`, `greedy`, `take` and `label` are for algorithms: they speak in distinct positions and trust them.
    A subclass defines `rank_at`, and overrides what it can do faster.
    """

    kind: ClassVar[str] = "oracle"

    def __init__(self, ids: Iterable[Hashable] | None, size: int | None = None) -> None:
        self.ids = element_ids(ids, size)
        self.size = len(self.ids)

    @abstractmethod
    def rank_at(self, positions: Sequence[int]) -> int:
        """The size of a largest independent subset."""

    def independent_at(self, positions: Sequence[int]) -> bool:
        """Whether these elements are independent."""
        return self.rank_at(positions) == len(positions)

    def greedy(self, order: Iterable[int]) -> list[int]:
        """Go through the elements in this order, and keep each that is independent of those kept."""
        kept: list[int] = []
        for position in map(int, order):
            if self.independent_at([*kept, position]):
                kept.append(position)
        return kept

    def take(self, positions: Sequence[int]) -> Matroid:
        """The restriction to these elements, in this order; of the same kind where the class overrides this."""
        from combinatorial.problem.matroids.derived import Minor

        return Minor(self, positions, [])

    def label(self, position: int) -> str:
        """An element's name for a person."""
        return str(self.ids[position])

    def describe(self) -> str:
        """The kind and sizes, for a person."""
        return f"{self.kind} matroid of {counted(self.size, 'element')}"

    @cached_property
    def full_rank(self) -> int:
        """The size of every base."""
        return self.rank_at(range(self.size))

    @cached_property
    def _position_of(self) -> dict[Hashable, int]:
        return {element: position for position, element in enumerate(self.ids)}

    def position(self, element: Hashable) -> int:
        """Where an id stands in ``ids``."""
        if element not in self._position_of:
            raise InputError(f"there is no element {element!r}; ids look like {list(self.ids[:3])}")
        return self._position_of[element]

    def positions(self, elements: Iterable[Hashable]) -> list[int]:
        """The distinct positions of some ids, in increasing order."""
        if not isinstance(elements, Iterable):
            raise InputError(f"expected a collection of ids, not {elements!r}; for one element, write [{elements!r}]")
        return sorted({self.position(element) for element in elements})

    def rank(self, elements: Iterable[Hashable] | None = None) -> int:
        """The size of a largest independent subset of these elements, or of all."""
        return self.full_rank if elements is None else self.rank_at(self.positions(elements))

    def is_independent(self, elements: Iterable[Hashable]) -> bool:
        """Whether these elements are independent."""
        return self.independent_at(self.positions(elements))

    def closure(self, elements: Iterable[Hashable]) -> frozenset[Hashable]:
        """All elements that add no rank to these."""
        base = self.greedy(self.positions(elements))
        return frozenset(e for i, e in enumerate(self.ids) if i in base or not self.independent_at([*base, i]))

    def restrict(self, elements: Iterable[Hashable]) -> Matroid:
        """The matroid on these elements alone."""
        return self.take(self.positions(elements))

    def contract(self, elements: Iterable[Hashable]) -> Matroid:
        """The matroid on the other elements, once these are taken for granted."""
        from combinatorial.problem.matroids.derived import Minor

        contracted = self.positions(elements)
        return Minor(self, sorted(set(range(self.size)).difference(contracted)), contracted)

    def dual(self) -> Matroid:
        """The matroid whose bases are the complements of this one's."""
        from combinatorial.problem.matroids.derived import Dual

        return Dual(self)

    def check_axioms(self, *, samples: int = 2000, seed: int = 0) -> None:
        """Raise `InputError`, with a witness, if this is not a matroid.

        Up to 10 elements the check is exhaustive. Past that it tries ``samples`` random sets, and can miss a fault.
        """
        from combinatorial.problem.matroids.axioms import check_axioms

        check_axioms(self, samples, seed)

    def _ids_at(self, positions: Iterable[int]) -> list[Hashable]:
        return [self.ids[position] for position in positions]

    def __repr__(self) -> str:
        return f"<{self.describe()}>"
