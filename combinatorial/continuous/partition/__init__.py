"""Uniform and partition matroids (section 6 of the paper): the whole curve in O(m log m), and one point in O(m)."""

from combinatorial.continuous.partition.prune import prune_and_search
from combinatorial.continuous.partition.whole_curve import descend

__all__ = ["descend", "prune_and_search"]
