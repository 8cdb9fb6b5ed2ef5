"""Machining features from a bare solid, graphs of its faces, and labelled parts for learning."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from . import _native
from ._records import PICKLE, AnyPath, Point, check_pickle, record
from .arrays import Graph, _graph
from .cells import Selection, frame
from .model import Change, Model
from .shapes import Feature, Shape, _feature
from .step import StepFile

Part: TypeAlias = AnyPath | Shape | StepFile | Model | Selection
Stock: TypeAlias = Literal["auto", "box", "cylinder"] | Feature

#: The names of all classes of feature.
CLASSES: tuple[str, ...] = tuple(_native.classes())


def shape_of(part: Part) -> Shape:
    if isinstance(part, Model):
        part = part.material
    if isinstance(part, Selection):
        return part.to_shape()
    if isinstance(part, Shape):
        return part
    return (part if isinstance(part, StepFile) else StepFile(part)).shape()


@dataclass(frozen=True)
class Reading:
    """One class that a volume can be read as."""

    kind: str
    score: float
    parameters: dict[str, float]


@dataclass(frozen=True)
class Instance:
    """One machining feature. Its faces are named by their entities in the STEP file."""

    name: str
    kind: str
    faces: tuple[str, ...]
    parameters: dict[str, float]
    volume: float
    #: The ways out of the part, from which a tool can come.
    access: tuple[Point, ...] = field(repr=False)
    origin: Point | None = field(repr=False)
    axis: Point | None = field(repr=False)
    readings: tuple[Reading, ...] = field(repr=False)


class Recognition:
    """A part as stock and machining features. It pickles as its input and its edits, and is recognised again."""

    def __init__(self, shape: Shape, stock: Stock, allowance: float | None) -> None:
        fit, given = ("", stock) if isinstance(stock, Feature) else (stock, None)
        self._store = _native.recognize(shape, fit, given, allowance)
        self._input = (shape, stock, allowance)
        self._edits: list[tuple[str, tuple[str, float] | None]] = []

    def report(self) -> dict[str, Any]:
        """All of it as plain data, with the keys of `locule recognize --json`."""
        return {key: value for key, value in _native.recognition_report(self._store).items() if key != "file"}

    @property
    def features(self) -> list[Instance]:
        """What was found."""
        return [record(Instance, one) for one in self.report()["features"]]

    @property
    def labels(self) -> dict[str, str]:
        """The class of each face that a feature has."""
        return {face: instance.kind for instance in reversed(self.features) for face in instance.faces}

    @property
    def misfit(self) -> float:
        """The volume by which the stock less the features differs from the part."""
        return float(self.report()["misfit"])

    @property
    def model(self) -> Model:
        """The part, the stock and the features in one complex."""
        return Model._of(self._store, self)

    def _cells(self, which: int, name: str = "") -> Selection:
        return Selection(self.model, _native.recognition_cells(self._store, which, name))

    @property
    def stock(self) -> Selection:
        """The solids of the stock."""
        return self._cells(0)

    @property
    def part(self) -> Selection:
        """Those of the part."""
        return self._cells(1)

    @property
    def removal(self) -> Selection:
        """Those of the stock that are not in the part."""
        return self._cells(2)

    def cells(self, name: str) -> Selection:
        """The solids that one feature takes from the stock."""
        return self._cells(3, name)

    def _edit(self, name: str, size: tuple[str, float] | None) -> Change:
        change = Change(*_native.recognition_edit(self._store, name, size))
        self._edits.append((name, size))
        return change

    def resize(self, name: str, parameter: str, value: float) -> Change:
        """Gives one parameter of a feature another value."""
        return self._edit(name, (parameter, value))

    def remove(self, name: str) -> Change:
        """Takes a feature away, which fills its volume."""
        return self._edit(name, None)

    def __repr__(self) -> str:
        return f"<Recognition: {', '.join(instance.name for instance in self.features) or 'no features'}>"

    def _repr_html_(self) -> str:
        return frame(_native.recognition_page(self._store))

    def __reduce__(self) -> tuple[object, ...]:
        return _recognition, (PICKLE, self._input, self._edits)


def _recognition(version: int, given: tuple[Shape, Stock, float | None], edits: list[Any]) -> Recognition:
    check_pickle(version)
    found = Recognition(*given)
    for name, size in edits:
        found._edit(name, size)
    return found


def recognize(part: Part, *, stock: Stock = "auto", allowance: float | None = None) -> Recognition:
    """Finds the machining features of a STEP file, a shape, some cells or a model's material."""
    return Recognition(shape_of(part), stock, allowance)


def face_graph(part: Part, *, samples: int = 0) -> Graph:
    """A part's faces, linked by its edges. With `samples`, each face has a square grid of point, normal and mask."""
    (nodes, links), grids = _native.face_graph(shape_of(part), samples)
    return _graph({**nodes, "samples": grids.reshape(-1, samples, samples, 7)} if samples else nodes, links)


@dataclass(frozen=True)
class Labelled:
    """A generated part."""

    #: Its STEP text, which has no hint of the labels.
    step: str = field(repr=False)
    #: The class of each face, by its entity.
    faces: dict[str, str] = field(repr=False)
    #: Each with its `class`, `faces` and `volume`.
    instances: tuple[dict[str, Any], ...]
    #: Each with two `instances`, by their places, and their `relation`.
    interactions: tuple[dict[str, Any], ...] = field(repr=False)
    #: What it is built from.
    features: tuple[Feature, ...] = field(repr=False)


def generate(
    seed: int,
    *,
    classes: Iterable[str] | None = None,
    features: int | tuple[int, int] | None = None,
    turned: bool = False,
) -> Labelled:
    """A random part with a label for every face. `features` is how many it has, or the least and the most."""
    count = (features, features) if isinstance(features, int) else features
    step, labels, made = _native.generate(seed, None if classes is None else list(classes), count, turned)
    return record(Labelled, labels, step=step, features=tuple(map(_feature, made)))
