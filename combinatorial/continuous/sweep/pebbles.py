"""Kernel: the pebble game with capacities, which is a greedy pass over a graph.

Invariant: every vertex owns ``unit`` pebbles, each of them free or held by one of its arcs, and the two arcs of an edge
hold its take between them. Every set of vertices has at least ``unit`` pebbles that are free or on arcs that leave it,
which says that the takes are within the rank. A set with no more is tight, and is contracted to one vertex whose
pebbles are all free. An arc frees a pebble when its twin takes one up at the other end.

Arcs 2e and 2e + 1 are the twins of edge e. A vertex lists only the arcs that held pebbles when they were last seen.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from combinatorial.continuous.sweep.forests import Array, find, singletons
from combinatorial.kernels import inline

END, UNLISTED, UNREACHED, ROOT = -1, -2, -1, -2
WORK, MERGES = 0, 1  # the counters
LEAST_BATCH = 32


class Game(NamedTuple):
    """The state of a game. ``above``, ``turn`` and ``merges`` are its history, as `forests.joined_at` reads it."""

    parent: Array
    size: Array
    above: Array
    turn: Array
    merges: Array
    free: Array
    first: Array  # a vertex's first arc
    via: Array  # the arc by which the search reached a vertex
    came_from: Array
    queue: Array
    head: Array
    following: Array  # the next arc of the same vertex
    hold: Array
    counters: Array


def new_game(vertices: int, capacity: Array, unit: Any) -> Game:
    """A game in which all pebbles are free."""
    free, arcs = np.empty(vertices, capacity.dtype), 2 * len(capacity)
    for vertex in range(vertices):
        free[vertex] = unit
    return Game(
        parent=singletons(vertices),
        size=np.full(vertices, 1, np.int32),
        above=np.empty(vertices, np.int32),
        turn=np.full(vertices, vertices, np.int32),
        merges=np.empty(vertices, np.int64),
        free=free,
        first=np.full(vertices, END, np.int32),
        via=np.full(vertices, UNREACHED, np.int32),
        came_from=np.empty(vertices, np.int32),
        queue=np.empty(vertices, np.int32),
        head=np.empty(arcs, np.int32),
        following=np.empty(arcs, np.int32),
        hold=np.empty(arcs, capacity.dtype),
        counters=np.full(2, 0, np.int64),
    )


@inline
def take_up(game: Game, vertex: int, arc: int, amount: Any) -> None:
    """Move pebbles of a vertex onto one of its arcs."""
    game.free[vertex] -= amount
    game.hold[arc] += amount
    if game.following[arc] == UNLISTED:
        game.following[arc] = game.first[vertex]
        game.first[vertex] = arc


@inline
def add_arcs(game: Game, arc: int, vertex: int, other: int) -> None:
    """Make an empty arc from a vertex to another, and its twin."""
    game.head[arc], game.head[arc ^ 1] = other, vertex
    game.following[arc] = game.following[arc ^ 1] = UNLISTED
    game.hold[arc] = game.hold[arc ^ 1] = 0


@inline
def search(game: Game, roots: int, wanted: Any) -> tuple[int, bool]:
    """Search breadth first from the start of the queue until ``wanted`` free pebbles are in sight.

    Returns how many vertices were reached, and whether any but the roots has a free pebble.
    """
    done, reached, short, work = 0, roots, wanted, 0
    while done < reached and short > 0:
        vertex = game.queue[done]
        done += 1
        arc, previous = game.first[vertex], END
        while arc != END and short > 0:
            work += 1
            following = game.following[arc]
            if game.hold[arc] > 0:
                other = find(game.parent, game.head[arc])
                if game.via[other] == UNREACHED:
                    game.via[other], game.came_from[other], game.queue[reached] = arc, vertex, other
                    reached += 1
                    short -= min(game.free[other], game.hold[arc])
                previous = arc
            else:
                game.following[arc] = UNLISTED
                if previous == END:
                    game.first[vertex] = following
                else:
                    game.following[previous] = following
            arc = following
    game.counters[WORK] += work
    return reached, short < wanted


@inline
def pull(game: Game, roots: int, reached: int) -> None:
    """Move free pebbles up the search tree as far as they go, and forget the tree."""
    for place in range(reached - 1, roots - 1, -1):
        vertex = game.queue[place]
        arc = game.via[vertex]
        game.via[vertex] = UNREACHED
        if game.free[vertex] > 0:
            amount = min(game.free[vertex], game.hold[arc])
            take_up(game, vertex, arc ^ 1, amount)
            game.hold[arc] -= amount
            game.free[game.came_from[vertex]] += amount


@inline
def contract(game: Game, count: int, unit: Any, level: int) -> None:
    """Make one vertex of the tight set at the start of the queue."""
    root = game.queue[0]
    for place in range(1, count):
        vertex = game.queue[place]
        if game.size[vertex] > game.size[root]:
            root, vertex = vertex, root
        game.parent[vertex] = game.above[vertex] = root
        game.size[root] += game.size[vertex]
        game.turn[vertex] = game.counters[MERGES]
        game.merges[game.counters[MERGES]] = level
        game.counters[MERGES] += 1
    game.free[root], game.first[root] = unit, END


def gather(game: Game, first: int, second: int, short: Any, unit: Any, level: int) -> Any:
    """Bring ``short`` more pebbles to two vertices, or to one that is named twice. Returns how many are missing.

    If some are, all vertices in reach are tight, and are contracted.
    """
    roots = 1 if first == second else 2
    game.queue[0], game.queue[1] = first, second
    game.via[first] = game.via[second] = ROOT
    while short > 0:
        reached, found = search(game, roots, short)
        for place in range(roots):
            short += game.free[game.queue[place]]
        pull(game, roots, reached)
        for place in range(roots):
            short -= game.free[game.queue[place]]
        if not found:
            contract(game, reached, unit, level)
            break
    game.via[first] = game.via[second] = UNREACHED
    return short


@inline
def add_edge(game: Game, edge: int, first: int, second: int, capacity: Any, unit: Any, level: int) -> Any:
    """Give an edge between two distinct vertices as much as fits, and return that."""
    short = unit + capacity - game.free[first] - game.free[second]
    if short > 0:
        short = gather(game, first, second, short, unit, level)
        if short > 0:
            return capacity - short
    if game.size[first] > game.size[second]:
        first, second = second, first
    add_arcs(game, 2 * edge, first, second)
    take_up(game, first, 2 * edge, capacity)
    return capacity


@inline
def share(game: Game, arc: int, vertex: int, other: int, amount: Any) -> None:
    """Let the other end of an arc hold as much of an amount as it can, and the vertex the rest, even if it must owe."""
    if other != vertex:
        theirs = min(amount, game.free[other])
        if theirs > 0:
            take_up(game, other, arc ^ 1, theirs)
        if theirs < amount:
            take_up(game, vertex, arc, amount - theirs)


def add_batch(
    game: Game, tail: Array, head: Array, capacity: Array, edges: tuple[int, int], unit: Any, level: int, stop: Array
) -> None:
    """Add a range of edges of one level, vertex by vertex in breadth-first order. Takes are not recorded.

    Any set that a vertex's edges to earlier ones overfill holds that vertex, so one gathering there tests them all.
    """
    vertices, offset = len(game.parent), 2 * edges[0]
    first, following = np.full(vertices, END, np.int32), np.empty(2 * edges[1] - offset, np.int32)
    for edge in range(edges[0], edges[1]):
        one, other = find(game.parent, tail[edge]), find(game.parent, head[edge])
        if one != other and capacity[edge] > 0:
            add_arcs(game, 2 * edge, one, other)
            following[2 * edge - offset], following[2 * edge + 1 - offset] = first[one], first[other]
            first[one], first[other] = 2 * edge, 2 * edge + 1
    place, order = np.full(vertices, vertices, np.int32), np.empty(vertices, np.int32)
    reached = unreached = 0
    for done in range(vertices):
        if done == reached:
            while place[unreached] < vertices:
                unreached += 1
            place[unreached], order[reached] = reached, unreached
            reached += 1
        vertex = order[done]
        arc = first[vertex]
        vertex = find(game.parent, vertex)
        if stop[0] or arc == END:
            continue
        while arc != END:
            neighbour = game.head[arc]
            if place[neighbour] == vertices:
                place[neighbour], order[reached] = reached, neighbour
                reached += 1
            elif place[neighbour] < done:
                share(game, arc, vertex, find(game.parent, neighbour), capacity[arc // 2])
            arc = following[arc - offset]
        if game.free[vertex] < unit:
            gather(game, vertex, vertex, unit - game.free[vertex], unit, level)


def play(
    vertices: int, tail: Array, head: Array, capacity: Array, level: Array, batch: int, units: Array, patience: int, stop: Array
) -> tuple[int, Array, Array, Array, Array]:
    """Add the edges in order, and put each one's take in the place of its capacity, which is at most ``unit + 1``.

    It stops early if ``stop[0]`` is set, or once searches for single edges have cost more than ``patience`` steps
    for each edge. Returns the number of edges added, the contracted sets, and their history.
    """
    unit = units[0]
    game = new_game(vertices + 1, capacity, unit)
    edge, count, batch_work = 0, len(capacity), 0
    while edge < count and game.counters[WORK] <= batch_work + patience * (count + 1000) and not stop[0]:
        if batch <= edge:
            ahead = edge + max(LEAST_BATCH, vertices // 4)
            while ahead < count and level[ahead] == level[edge]:
                batch = ahead = ahead + 1
        if batch > edge:
            batch_work -= game.counters[WORK]
            add_batch(game, tail, head, capacity, (edge, batch), unit, level[edge], stop)
            batch_work += game.counters[WORK]
            edge = batch
            continue
        first, second = find(game.parent, tail[edge]), find(game.parent, head[edge])
        if first == second:
            capacity[edge] = 0
        elif capacity[edge] > 0:
            capacity[edge] = add_edge(game, edge, first, second, capacity[edge], unit, level[edge])
        edge += 1
    return edge, game.parent, game.above, game.turn, game.merges[: game.counters[MERGES]], game.counters[WORK]
