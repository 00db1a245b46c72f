"""The generators' families and parameters, on the command line."""

from __future__ import annotations

from combinatorial.problem import InputError
from matrob.cli.terminal import print_table, say
from verification.generators import FAMILIES

__all__ = ["parse_parameters", "print_families"]


def parse_parameters(words: list[str]) -> dict[str, str]:
    """The values of words like ``NAME=VALUE``, ``--NAME=VALUE`` and ``--NAME VALUE``."""
    parameters: dict[str, str] = {}
    remaining = iter(words)
    for word in remaining:
        name, equals, given = word.removeprefix("--").partition("=")
        value = given if equals else next(remaining, None) if word.startswith("--") else None
        if value is None:
            raise InputError(f"{word!r} has no name or no value; write NAME=VALUE, and see `matrob generate`")
        if name in parameters or name in ("family", "seed"):
            remedy = "use --seed N" if name == "seed" else "give it once"
            raise InputError(f"{name} cannot be given here; {remedy}")
        parameters[name] = value
    return parameters


def print_families() -> None:
    """Each family with its parameters and their defaults, and then what the parameters mean."""
    say("matrob generate FAMILY [NAME=VALUE]... [--seed N] [-o OUT]")
    rows = []
    for family in FAMILIES.values():
        defaults = " ".join(f"{p.name}={p.default}" for p in family.parameters if p.default is not None)
        rows += [[family.name, family.description], ["", f"  {defaults}"]]
    meanings = {(p.name, p.description) for family in FAMILIES.values() for p in family.parameters}
    print_table(["family", "what it is, and its defaults"], rows, "<<")
    print_table(["parameter", "meaning"], sorted(meanings), "<<")
