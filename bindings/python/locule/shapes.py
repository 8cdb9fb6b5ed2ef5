"""Shapes and features. Lengths are millimetres, and angles degrees."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._plain import PlainFeature
from ._records import PICKLE, AnyPath, Point, check_pickle
from .errors import InvalidError

Nature: TypeAlias = Literal["add", "remove", "none"]

#: A corner at which a spline starts. `spline` makes one.
SplineCorner: TypeAlias = tuple[tuple[float, float], str, tuple[tuple[float, float], ...]]

#: Corners `(x, y)`, or `(x, y, bulge)` where an arc starts. The bulge is the tangent of a quarter of its angle.
Loop: TypeAlias = Iterable[Sequence[float] | SplineCorner]


def _corner(corner: Any) -> Any:
    if len(corner) not in (2, 3):
        raise InvalidError("a corner is (x, y), (x, y, bulge) or spline(...)")
    return corner if isinstance(corner[1], str) else (float(corner[0]), float(corner[1]), float(sum(corner[2:])))


def _loop(loop: Loop) -> tuple[Point, ...]:
    return tuple(map(_corner, loop))


def _profile(outline: Loop, holes: Iterable[Loop]) -> tuple[tuple[Point, ...], ...]:
    return tuple(map(_loop, [outline, *holes]))


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list | tuple) else value


def circle(radius: float, x: float = 0, y: float = 0) -> list[Point]:
    """The loop of a circle."""
    return [(x + radius, y, 1), (x - radius, y, 1)]


def spline(
    at: Sequence[float], *, through: Iterable[Sequence[float]] = (), controls: Iterable[Sequence[float]] = ()
) -> SplineCorner:
    """A corner whose side is a spline: `through` some points, or with these `controls` between its ends.

    Alone in a loop, it is smooth and closed.
    """
    passed, guides = list(through), list(controls)
    if bool(passed) == bool(guides) or any(len(point) != 2 for point in [at, *passed, *guides]):
        raise InvalidError("a spline has either `through` or `controls`, and its points are (x, y)")
    first, *rest = ((float(x), float(y)) for x, y in [at, *passed, *guides])
    return first, "through" if passed else "controls", tuple(rest)


class Imported:
    """Solids that were made elsewhere. Those of a `StepFile` pickle with it, and any others as STEP of their own."""

    def __init__(self, solid: _native.Solid, source: tuple[object, str | None] | None = None) -> None:
        self._solid, self._source = solid, source

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Imported) and self._solid == other._solid

    def __hash__(self) -> int:
        return 0

    def __repr__(self) -> str:
        return "<solids>"

    def __reduce__(self) -> tuple[object, ...]:
        from .step import StepFile

        return _imported, (PICKLE, *(self._source or (StepFile.parse(self._solid.to_step()), None)))


def _imported(version: int, file: Any, part: str | None) -> object:
    check_pickle(version)
    return file.shape(part).arguments[0]


class Shape(NamedTuple):
    """A shape in its own coordinates. Make one with the methods here; it is checked when it enters a model."""

    kind: str
    arguments: tuple[Any, ...]

    def __repr__(self) -> str:
        return f"Shape.{self.kind}({', '.join(map(repr, self.arguments))})"

    @staticmethod
    def cuboid(x: float, y: float, z: float) -> Shape:
        """A box from the origin to (x, y, z)."""
        return Shape("cuboid", (x, y, z))

    @staticmethod
    def cylinder(radius: float, height: float) -> Shape:
        """A cylinder that stands on the origin, along z."""
        return Shape("cylinder", (radius, height))

    @staticmethod
    def cone(radius: float, top_radius: float, height: float) -> Shape:
        """A cone that stands on the origin, along z. One radius may be 0."""
        return Shape("cone", (radius, top_radius, height))

    @staticmethod
    def sphere(radius: float) -> Shape:
        """A ball about the origin."""
        return Shape("sphere", (radius,))

    @staticmethod
    def torus(major_radius: float, minor_radius: float) -> Shape:
        """A ring about z."""
        return Shape("torus", (major_radius, minor_radius))

    @staticmethod
    def extrude(outline: Loop, height: float, *, holes: Iterable[Loop] = ()) -> Shape:
        """An outline in the xy plane, drawn along z."""
        return Shape("extrude", (_profile(outline, holes), height))

    @staticmethod
    def revolve(outline: Loop, angle: float = 360, *, holes: Iterable[Loop] = ()) -> Shape:
        """An outline of radii and heights, turned about z."""
        return Shape("revolve", (_profile(outline, holes), angle))

    @staticmethod
    def polyhedron(points: Iterable[Sequence[float]], faces: Iterable[Sequence[int]]) -> Shape:
        """A solid with flat faces, each of which lists the places of its points."""
        return Shape("polyhedron", (tuple(map(tuple, points)), tuple((tuple(face),) for face in faces)))

    @staticmethod
    def sheet(outline: Loop, *, holes: Iterable[Loop] = ()) -> Shape:
        """A flat face in the xy plane."""
        return Shape("sheet", (_profile(outline, holes),))

    @staticmethod
    def wall(path: Loop, height: float) -> Shape:
        """A face that stands on an open path."""
        return Shape("wall", (_loop(path), height))

    @staticmethod
    def wire(points: Iterable[Sequence[float]]) -> Shape:
        """Straight lines through points in space."""
        return Shape("wire", (tuple(map(tuple, points)),))

    @staticmethod
    def point() -> Shape:
        """The origin alone."""
        return Shape("point", ())

    @staticmethod
    def read(path: AnyPath, part: str | None = None, *, keep_going: bool = False, surfaces: bool = False) -> Shape:
        """The solids of a STEP file, or of one part of its assembly. What is left out is a `SkippedWarning`."""
        from .step import StepFile, _warn

        file = StepFile(path, keep_going=keep_going, surfaces=surfaces)
        start, end = file._step.skipped_range(part)
        _warn(path, file.skipped[start:end])
        return file.shape(part)

    @staticmethod
    def from_cad(solid: object) -> Shape:
        """A shape, a workplane or a builder of CadQuery or build123d."""
        from ._cad import to_step
        from .step import StepFile

        return StepFile.parse(to_step(solid)).shape()


class Feature(NamedTuple):
    """A named shape, with its origin `at` a point and its axes along `z` and `x`. `_replace` gives a changed copy."""

    name: str
    nature: Nature
    shape: Shape
    at: Sequence[float] = (0, 0, 0)
    z: Sequence[float] = (0, 0, 1)
    x: Sequence[float] | None = None

    @staticmethod
    def add(
        name: str,
        shape: Shape,
        at: Sequence[float] = (0, 0, 0),
        z: Sequence[float] = (0, 0, 1),
        x: Sequence[float] | None = None,
    ) -> Feature:
        """A feature that adds material."""
        return Feature(name, "add", shape, at, z, x)

    @staticmethod
    def remove(
        name: str,
        shape: Shape,
        at: Sequence[float] = (0, 0, 0),
        z: Sequence[float] = (0, 0, 1),
        x: Sequence[float] | None = None,
    ) -> Feature:
        """A feature that removes material."""
        return Feature(name, "remove", shape, at, z, x)

    @staticmethod
    def neutral(
        name: str,
        shape: Shape,
        at: Sequence[float] = (0, 0, 0),
        z: Sequence[float] = (0, 0, 1),
        x: Sequence[float] | None = None,
    ) -> Feature:
        """A feature that owns cells, and leaves the material alone."""
        return Feature(name, "none", shape, at, z, x)


def _feature(plain: PlainFeature) -> Feature:
    name, nature, (kind, arguments), at, z, x = plain
    shape = Shape(kind, (Imported(arguments[0]),) if kind == "imported" else _tuples(arguments))
    return Feature(name, nature, shape, at, z, x)
