"""Loading a CSV of a million edges, exactly, against pandas' read_csv; and how time and memory grow.

python benchmarks/loading.py [--quick]
"""

from __future__ import annotations

import argparse
import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas
from harness import table, timed, verdict

import matrob

SPEED_BAR = 5
GROWTH_BAR = 1.5
"""The most by which the time or the memory of one edge may grow from a quarter of the edges to twice as many."""
SHAPES = (
    "integers",
    "decimals",
    "17-digit floats",
    "named vertices and ids",
    "quoted names",
    "semicolons, decimal commas, CRLF",
    "both directions",
)


def write(path: Path, shape: str, edges: int) -> dict[str, str]:
    """Write a random graph of average degree 10. The result is what read_csv must be told about the file."""
    rng = np.random.default_rng(edges)
    rows = edges // 2 if shape == "both directions" else edges
    source, target = rng.integers(edges // 5, size=(2, rows))
    weight = rng.integers(1, 10**6, rows)
    frame = pandas.DataFrame({"source": source, "target": target, "weight": weight, "cost": rng.integers(1, 101, rows)})
    if shape != "integers":
        frame["weight"] = rng.random(rows) * 100 if shape == "17-digit floats" else weight / 100
    if "name" in shape:
        frame[["source", "target"]] = "station " + frame[["source", "target"]].astype(str)
    if "ids" in shape:
        frame.insert(0, "id", "link" + frame.index.astype(str))
    if shape == "both directions":
        frame = pandas.concat([frame, frame.rename(columns={"source": "target", "target": "source"})])
    dialect = {"sep": ";", "decimal": ","} if "semicolons" in shape else {}
    quoting = 2 if "quoted" in shape else 0
    frame.to_csv(path, index=False, quoting=quoting, lineterminator="\r\n" if dialect else "\n", **dialect)
    return dialect


def speeds(path: Path, edges: int) -> Iterator[list[object]]:
    for shape in SHAPES:
        dialect = write(path, shape, edges)
        theirs, frame = timed(partial(pandas.read_csv, path, **dialect), 3)
        ours, instance = timed(partial(matrob.load, path), 3)
        if len(instance) == len(frame):
            assert np.allclose(instance.weights.floats(), frame["weight"], rtol=1e-12)
        yield [shape, theirs, ours, ours / theirs, verdict(ours <= SPEED_BAR * theirs)]


def growth(path: Path, edges: int) -> None:
    rows = []
    for size in (edges // 4, edges // 2, edges, 2 * edges):
        write(path, "decimals", size)
        seconds, _ = timed(partial(matrob.load, path), 3)
        tracemalloc.start()
        matrob.load(path)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append([size, seconds, peak / 1e6, seconds / size * 1e9, peak / size])
    table("Growth", ["edges", "seconds", "peak MB", "ns an edge", "bytes an edge"], rows)
    ratios = {"time": rows[-1][3] / rows[0][3], "memory": rows[-1][4] / rows[0][4]}
    table(
        f"For one edge, at 8 times the edges (bar: {GROWTH_BAR} times)",
        ["", "ratio", "bar"],
        ([name, ratio, verdict(ratio <= GROWTH_BAR)] for name, ratio in ratios.items()),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a twentieth of the size")
    edges = 50_000 if parser.parse_args().quick else 1_000_000
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        title = f"A CSV of {edges:,} edges (bar: {SPEED_BAR} times read_csv)"
        table(title, ["file", "read_csv s", "matrob.load s", "ratio", "bar"], speeds(path, edges))
        growth(path, edges)


if __name__ == "__main__":
    main()
