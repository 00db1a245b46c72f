"""GraphML, through expat. (networkx's reader would round the decimals, expand entities, and name no line.)"""

from __future__ import annotations

from typing import Any
from xml.parsers import expat

from combinatorial.problem import Instance
from matrob.formats import limits
from matrob.formats.readers.attributed import Item, attributed_instance
from matrob.formats.source import Source
from matrob.formats.tables.arcs import Listing
from matrob.formats.tables.table import quoted

_MOST_DEFAULTS = 100


def read(source: Source) -> Instance:
    """The one graph in the file. The vertices of graphs nested in it are its own."""
    reader = _Reader(source)
    reader.parse()
    if not reader.graphs:
        raise source.error(source.last_line, "there is no <graph>; export the network again")
    listing: Listing = "arcs" if reader.directions == {True} else "named" if True in reader.directions else "edges"
    return attributed_instance(source, reader.items["node"], reader.items["edge"], listing)


class _Reader:
    """``path`` has the open elements, each with its attributes and the vertex or edge that it is or lies in."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.parser = expat.ParserCreate("utf-8")
        self.path: list[tuple[str, dict[str, str], Item | None]] = []
        self.text: list[str] = []
        self.key_names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.items: dict[str, list[Item]] = {"node": [], "edge": []}
        self.graphs = 0
        self.is_directed = False
        self.directions: set[bool] = set()

    def parse(self) -> None:
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self.parser.AttlistDeclHandler = self._refuse_declaration
        data = self.source.data.lstrip()
        self.skipped = self.source.data.count(b"\n", 0, len(self.source.data) - len(data))
        try:
            self.parser.Parse(data, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            remedy = "correct it or, if the file is truncated, fetch it again"
            raise self.source.error(error.lineno + self.skipped, f"the XML is broken ({cause}); {remedy}") from None

    @property
    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped

    def _refuse_declaration(self, *_: Any) -> None:
        raise self.source.error(self._line, "XML entities and other declarations are not read; delete the DOCTYPE")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if len(self.path) >= limits.MAX_DEPTH:
            raise limits.too_deep(self.source.place(self._line))
        if not self.path and tag != "graphml":
            raise self.source.error(
                self._line, f"this XML is {quoted(tag)}, not GraphML; export it as GraphML, GML or CSV"
            )
        parent, _, item = self.path[-1] if self.path else ("", {}, None)
        if tag == "graph" and parent == "graphml":
            self.graphs += 1
            self.is_directed = attributes.get("edgedefault") == "directed"
            if self.graphs > 1:
                raise self.source.error(self._line, "a second graph starts here; give a file with one")
        elif tag == "hyperedge":
            raise self.source.error(self._line, "a hyperedge is not an edge of a graph; replace it by edges")
        elif tag == "key" and parent == "graphml":
            self.key_names[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", ""))
        elif tag in self.items and parent == "graph":
            ends = attributes.get("source"), attributes.get("target")
            item = Item(self._line, attributes.get("id"), dict(self.defaults[tag]), ends)
            self.items[tag].append(item)
            if tag == "edge":
                self.directions.add(attributes.get("directed", str(self.is_directed)).lower() in ("true", "1"))
        elif tag == "Geometry" and item is not None:  # yEd's
            item.attributes |= {axis: attributes[axis] for axis in "xy" if axis in attributes}
        self.path.append((tag, attributes, item))
        self.text.clear()

    def _end(self, _: str) -> None:
        tag, attributes, item = self.path.pop()
        parent, parent_attributes, _item = self.path[-1] if self.path else ("", {}, None)
        text = "".join(self.text).strip()
        self.text.clear()
        if tag == "data" and parent in self.items and item is not None:
            key = attributes.get("key", "")
            item.attributes[self.key_names.get(key, key)] = text
        elif tag == "NodeLabel" and item is not None and text:  # yEd's
            item.attributes.setdefault("label", text)
        elif tag == "default" and parent == "key":
            key = parent_attributes.get("id", "")
            for kind, defaults in self.defaults.items():
                if parent_attributes.get("for", "all") in (kind, "all"):
                    defaults[self.key_names.get(key, key)] = text
                    limits.check(self.source.place(self._line), len(defaults), _MOST_DEFAULTS, "default values")
