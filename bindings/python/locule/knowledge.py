"""The product graph, and the impact of a change."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _native
from ._records import AnyPath, record
from .product import Product


@dataclass(frozen=True)
class Reached:
    """One node that a change reaches."""

    name: str
    kind: str
    effect: str
    #: Each link from the start, with the node that it leads to.
    path: tuple[tuple[str, str], ...]
    #: The ids of a feature's solids and faces in the product's model.
    cells: tuple[int, ...] = field(repr=False)


@dataclass(frozen=True)
class Impact:
    """All that one change reaches, the nearest first, and the names of the parts among that."""

    parts: tuple[str, ...]
    reached: tuple[Reached, ...] = field(repr=False)


class ProductGraph:
    """The things of a product and their links. The parts in `plan` get their operations from the default shop."""

    def __init__(self, product: Product, *, plan: Iterable[str] = ()) -> None:
        self._index = _native.Index.of(product._store, [plan] if isinstance(plan, str) else list(plan))

    @staticmethod
    def from_json(text: str | bytes) -> ProductGraph:
        """The graph in some JSON."""
        graph = object.__new__(ProductGraph)
        graph._index = _native.Index.parse(text.encode() if isinstance(text, str) else text)
        return graph

    def to_json(self) -> str:
        """It as JSON."""
        return self._index.to_json()

    def to_product(self, folder: AnyPath = ".") -> Product:
        """The product that its nodes state. The names of files start at `folder`."""
        return Product._of(self._index.to_product(Path(folder)))

    @property
    def nodes(self) -> dict[str, dict[str, Any]]:
        """Its nodes by name, as its JSON has them."""
        return {node["name"]: node for node in json.loads(self.to_json())["nodes"]}

    @property
    def links(self) -> list[tuple[str, str, str]]:
        """The two ends and the kind of each link."""
        return [(link["from"], link["to"], link["kind"]) for link in json.loads(self.to_json())["links"]]

    def impact(self, name: str, *, backwards: bool = False) -> Impact:
        """What follows from a change to one node, or what that node follows from."""
        return record(Impact, self._index.impact(name, backwards))

    def __repr__(self) -> str:
        return f"<ProductGraph: {len(self.nodes)} nodes, {len(self.links)} links>"

    def __reduce__(self) -> tuple[object, ...]:
        return ProductGraph.from_json, (self.to_json(),)
