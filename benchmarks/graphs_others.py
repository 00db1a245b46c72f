"""For graphs.py: the times of other methods and of another program."""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path

from harness import timed

import matrob
from combinatorial.problem import Instance, SolverError, TooLargeError

Times = dict[str, dict[int, float]]
METHODS = ("sweep", "uplift", "lp-ortools", "lp-pulp")
LEAST_EDGES = 50


def solver_times(question: Callable[[int], tuple[Instance, Fraction]], limit: float, most_edges: int) -> Times:
    """For each method, the seconds at each size, which doubles until the method needs more than ``limit``.

    Uplift is there for the picture alone, and gets a sixth of the limit. A size is not tried once the one before has
    taken half the limit.
    """
    times: Times = {}
    for method in METHODS:
        allowed, edges, times[method] = limit / 6 if method == "uplift" else limit, LEAST_EDGES, {}
        matrob.solve(*question(edges), method=method)
        while edges <= most_edges and max(times[method].values(), default=0) <= allowed / 2:
            instance, budget = question(edges)
            try:
                solve = partial(matrob.solve, instance, budget, method=method, time_limit=allowed)
                seconds, result = timed(solve, 3 if method == "sweep" else 1)
            except (SolverError, TooLargeError):
                break
            if result.status != "optimal":
                break
            assert abs(result.change / matrob.solve(instance, budget).change - 1) < 1e-5
            times[method][edges] = seconds
            edges *= 2
    return times


def plot_times(times: Times, path: Path) -> None:
    """Time against size, on logarithmic axes."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for (method, seconds), marker in zip(times.items(), "os^v", strict=True):
        axes.loglog(list(seconds), list(seconds.values()), marker=marker, markersize=4, label=method)
    axes.set(xlabel="edges", ylabel="seconds", title="One point of F on a random graph, four edges to a vertex")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=130)


def peer_critical_values(program: Path, instance: Instance) -> tuple[float, list[float]]:
    """The seconds that the peer reports for its method hpsp, and the critical values that it writes."""
    graph = instance.graph("the peer")
    arcs = zip(graph.source.tolist(), graph.target.tolist(), instance.costs.floats().tolist(), strict=True)
    lines = ["@nodes", "label", *map(str, range(len(graph.vertices))), "@arcs", "\t\tcapacity"]
    lines += [f"{min(source, target)}\t{max(source, target)}\t{cost}" for source, target, cost in arcs]
    with tempfile.TemporaryDirectory() as folder:
        given, written = Path(folder) / "graph.lgf", Path(folder) / "result.txt"
        given.write_text("\n".join(lines) + "\n")
        command = [program.resolve(), "--graph", given, "--method", "hpsp", "--result", written, "--time", "true"]
        said = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        return float(said.rpartition(":")[2]), [float(line) for line in written.read_text().splitlines()[1::2]]
