"""Process plans for a three-axis machining centre and a vice."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from . import _native
from ._plain import Asked, Finish, Shopping
from ._records import PICKLE, AnyPath, Point, check_pickle, record
from .cells import Selection, frame
from .changes import Changeable, Explanation
from .errors import InvalidError
from .model import Model
from .product import Product
from .recognition import Part, shape_of
from .shapes import Feature

#: The default machines, cutters, materials and rules, as TOML. A file of your own need hold only what differs.
DEFAULT_SHOP: str = _native.default_shop()

_Source: TypeAlias = tuple[Product, str] | tuple[list[Feature], list[str], list[Finish]]


@dataclass(frozen=True)
class Cut:
    """One volume that a cutter takes, with its settings."""

    name: str
    volume: float
    depth: float
    passes: int
    speed: float
    rpm: float
    feed: float
    force: float
    time: float


@dataclass(frozen=True)
class Operation:
    """Neighbouring faces that one cutter machines by one method."""

    number: int
    method: str
    cutter: str
    diameter: float
    faces: tuple[dict[str, str], ...] = field(repr=False)
    cuts: tuple[Cut, ...] = field(repr=False)
    volume: float
    time: float


@dataclass(frozen=True)
class Setup:
    """What is cut from one direction, in one fixture."""

    direction: Point
    machine: str
    fixture: dict[str, Any] = field(repr=False)
    operations: tuple[Operation, ...]
    time: float


@dataclass(frozen=True)
class Revision:
    """What a change of the design did to its plan."""

    replanned: tuple[str, ...]
    added: tuple[str, ...]
    removed: tuple[str, ...]
    changed: tuple[str, ...]
    fixtures: tuple[str, ...]


class Plan(Changeable[Revision]):
    """A process plan. That of a product takes changes to its own copy of the product, and follows or refuses them.

    It pickles as its design and its shop, and is planned again.
    """

    def __init__(self, source: _Source, shop: Shopping) -> None:
        self._source, self._shop = source, shop
        self._pads: dict[int, str] = {}
        if len(source) == 2:
            self._store = _native.plan_product(source[0]._store, source[1], shop)
        else:
            self._store = _native.plan_features(source[0], shop, source[1], source[2])

    def _apply(self, asked: list[Asked]) -> Revision:
        return record(Revision, _native.plan_apply(self._store, asked))

    def product(self) -> Product:
        """A copy of the product that it is for, as that is now."""
        return Product._of(_native.product_copy(self._store))

    def report(self) -> dict[str, Any]:
        """All of it as plain data, with the keys of `locule plan --json`."""
        return _native.plan_report(self._store)

    @property
    def setups(self) -> list[Setup]:
        """Its setups, in order."""
        return [record(Setup, one) for one in self.report()["setups"]]

    @property
    def operations(self) -> list[Operation]:
        """Those of all setups, in order."""
        return [operation for setup in self.setups for operation in setup.operations]

    @property
    def model(self) -> Model:
        """The part, the blank, the cuts and the pads in one complex."""
        return Model._of(self._store, self)

    def workpiece(self, cuts: int) -> Selection:
        """The solids that are left after so many cuts."""
        return Selection(self.model, _native.plan_workpiece(self._store, cuts))

    def place(self, setup: int, pads: Iterable[Mapping[str, Any]]) -> None:
        """Checks and uses your own pads, each with `role`, `corners` and `push`, for a setup counted from 0."""
        text = json.dumps(list(pads))
        _native.plan_place(self._store, setup, text)
        self._pads[setup] = text

    def explain(self, subject: str) -> Explanation:
        """Why a face's route, a cut, "operation 3", "setup 2" or "setup 2 fixture" is as it is."""
        return record(Explanation, _native.plan_explain(self._store, subject))

    def write(self, path: AnyPath) -> None:
        """Writes a .html page that steps through the setups, or the last workpiece in any other format."""
        _native.plan_write(self._store, Path(path))

    def __repr__(self) -> str:
        return f"<Plan: {len(self.setups)} setups, {len(self.operations)} operations>"

    def _repr_html_(self) -> str:
        with tempfile.TemporaryDirectory() as folder:
            self.write(page := Path(folder, "plan.html"))
            return frame(page.read_bytes())

    def __reduce__(self) -> tuple[object, ...]:
        source = (self.product(), self._source[1]) if len(self._source) == 2 else self._source
        return _plan, (PICKLE, source, self._shop, self._pads)


def _plan(version: int, source: _Source, shop: Shopping, pads: dict[int, str]) -> Plan:
    check_pickle(version)
    made = Plan(source, shop)
    for setup, text in pads.items():
        made.place(setup, json.loads(text))
    return made


def plan(
    part: Part | Product,
    *,
    view: str = "design",
    shop: AnyPath | None = None,
    material: str | None = None,
    allowance: float | None = None,
    raw: Iterable[str] = (),
    grades: Mapping[str, int] | None = None,
    roughness: Mapping[str, float] | None = None,
) -> Plan:
    """Plans one view of a product, a model, a shape or a STEP file. `shop` is a file like `DEFAULT_SHOP`.

    A product states its own finishes. For any other part, `raw` lists the faces that stay as the blank has them, and
    `grades` and `roughness` (Ra in µm) are by face, as "bore.wall" or "#17".
    """
    shopping = (None if shop is None else _native.read_text(Path(shop)), material, allowance)
    grades, roughness, raw = grades or {}, roughness or {}, [raw] if isinstance(raw, str) else list(raw)
    finishes = [(face, grades.get(face), roughness.get(face)) for face in {**grades, **roughness}]
    if not isinstance(part, Product):
        features = part.features if isinstance(part, Model) else [Feature.add("part", shape_of(part))]
        return Plan((features, raw, finishes), shopping)
    if raw or finishes:
        raise InvalidError("a product states its own raw faces, grades and roughness")
    return Plan((part, view), shopping)
