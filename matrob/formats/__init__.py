"""Reading instances from the files that people have, and writing them."""

from matrob.formats.loading import FORMATS, load
from matrob.formats.saving import dumps, save

__all__ = ["FORMATS", "dumps", "load", "save"]
