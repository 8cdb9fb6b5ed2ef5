"""Joints and mobility from shared cells, stacks of tolerances, and replacement."""

from __future__ import annotations

from dataclasses import dataclass, field

from . import _native
from ._records import AnyPath, Point, record
from .cells import Selection
from .errors import InvalidError
from .model import Model
from .product import Product
from .step import StepFile


@dataclass(frozen=True)
class Joint:
    """All that is between two parts."""

    parts: tuple[str, str]
    kind: str
    freedoms: int
    axis: Point | None
    fit: str | None
    area: float
    interference: float
    contact: Selection = field(repr=False)
    overlap: Selection = field(repr=False)


@dataclass(frozen=True)
class Mobility:
    """How parts can move against each other. Those in one group cannot."""

    freedoms: int
    redundant: int
    groups: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Contradiction:
    """A declared joint that the geometry does not bear out."""

    joint: str
    blocked: int
    loose: int
    problem: str


@dataclass(frozen=True)
class Assembly:
    """Some parts, and the joints that their geometry makes."""

    parts: tuple[str, ...]
    joints: tuple[Joint, ...]
    mobility: Mobility
    declared_mobility: Mobility = field(repr=False)
    contradictions: tuple[Contradiction, ...]


def assembly(source: AnyPath | StepFile | Model | Product, *, within: str | None = None) -> Assembly:
    """The assembly of a STEP file's parts, a model's features, or a product's artifacts or those `within` one."""
    if not isinstance(source, Model | Product):
        file = source if isinstance(source, StepFile) else StepFile(source)
        source = Model(file.parts() if len(file.parts()) > 1 else file.solids())
    if isinstance(source, Model) and within is not None:
        raise InvalidError("only a product has artifacts to look within")
    model = source if isinstance(source, Model) else source.model
    plain = _native.assembly(source._store, within, source is model)
    joints = (
        record(Joint, one, contact=model.select(one["contact"]), overlap=model.select(one["overlap"]))
        for one in plain["joints"]
    )
    return record(Assembly, plain, joints=tuple(joints))


@dataclass(frozen=True)
class Stack:
    """A chain of faces, and the least and the most distance from its first to its last."""

    chain: tuple[str, ...]
    worst_case: tuple[float, float]
    statistical: tuple[float, float]


def stack(product: Product, start: str, end: str) -> Stack:
    """The tolerances that add up between two faces such as "housing.top"."""
    return record(Stack, _native.stack(product._store, start, end))


@dataclass(frozen=True)
class Replacement:
    """What keeps a candidate from replacing a part."""

    #: The solids to take off, each lump with the parts and the ports that it is in the way of.
    rework: tuple[tuple[tuple[str, ...], Selection], ...]
    #: The neighbours that would hold it in other ways even then.
    loosened: tuple[str, ...]
    #: The functions and the ports that it lacks.
    lacks: tuple[str, ...]

    @property
    def is_ready(self) -> bool:
        """Whether nothing does."""
        return not (self.rework or self.loosened or self.lacks)


def replacement(product: Product, part: str, candidate: str) -> Replacement:
    """Tries one artifact in the place of another."""
    plain, store = _native.replacement(product._store, part, candidate)
    model = Model._of(store)
    return record(Replacement, plain, rework=tuple((tuple(names), model.select(ids)) for names, ids in plain["rework"]))
