"""The argument and the flags that every command which reads an instance shares."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from combinatorial.problem import Instance

__all__ = ["reads_instance"]

_File = Annotated[str, typer.Argument(metavar="FILE", help="The instance; - is standard input.", show_default=False)]


@dataclass(frozen=True)
class ReadingFlags:
    """Each field is a flag, and the keyword of `matrob.load` of the same name."""

    weight: Annotated[str | None, typer.Option(metavar="NAME", help="The column or attribute of the weights.")] = None
    cost: Annotated[str | None, typer.Option(metavar="NAME", help="The column or attribute of the costs.")] = None
    format: Annotated[str | None, typer.Option(metavar="NAME", help="The file's format, if not detected.")] = None
    maximize: Annotated[bool, typer.Option("--maximize", help="The best base is the heaviest.")] = False
    rank: Annotated[int | None, typer.Option(metavar="N", help="How many to select, from a plain list.")] = None


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command whose first parameter is an instance into one that takes FILE and the reading flags."""
    flags = dataclasses.fields(ReadingFlags)
    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        inspect.Parameter("file", keyword, annotation=_File),
        *(parameter.replace(kind=keyword) for parameter in list(inspect.signature(command).parameters.values())[1:]),
        *(inspect.Parameter(flag.name, keyword, default=flag.default, annotation=flag.type) for flag in flags),
    ]

    @functools.wraps(command)
    def with_file(file: str, **arguments: Any) -> None:
        command(_read(file, {flag.name: arguments.pop(flag.name) for flag in flags}), **arguments)

    with_file.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_file.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_file


def _read(file: str, flags: dict[str, Any]) -> "Instance":
    """Load the instance, and say on standard error what was read."""
    from matrob.cli.terminal import note
    from matrob.formats import load

    instance = load(file, **flags)
    origin = instance.origin
    sense = "; maximising" if instance.sense == "max" else ""
    note(
        f"Read {origin.name or file}: {instance.matroid.describe()}; weight: {origin.weight}; cost: {origin.cost or 1}{sense}"
    )
    for text in origin.notes:
        note(f"Note: {text}")
    return instance
