"""STEP files."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from . import _native
from ._records import PICKLE, AnyPath, Point, check_pickle, record
from .errors import FormatError
from .shapes import Feature, Imported, Shape, _feature


@dataclass(frozen=True)
class Component:
    """One item of an assembly, placed in the world."""

    name: str
    path: str
    origin: Point
    z: Point
    x: Point
    solids: tuple[str, ...]
    children: tuple[Component, ...]


class StepFile:
    """The solids and the assembly of a STEP file, in millimetres. It keeps the file's content, in order to pickle."""

    schema: str
    unit: str
    volume: float
    area: float
    #: How far its edges are off its faces.
    gap: float
    #: How many faces lie on each kind of surface.
    surfaces: dict[str, int]
    assembly: tuple[Component, ...]

    def __init__(self, path: AnyPath) -> None:
        try:
            self._load(_native.read_bytes(Path(path)), Path(path))
        except FormatError as error:
            raise FormatError(f"{path}: {error}") from None

    @staticmethod
    def parse(content: bytes | str) -> StepFile:
        """The file with this content."""
        file = object.__new__(StepFile)
        file._load(content.encode() if isinstance(content, str) else content, Path("-"))
        return file

    def _load(self, content: bytes, path: Path) -> None:
        self._content, self._step = content, _native.Step.parse(content, path)
        facts = self._step.describe()
        self._count, self.assembly = facts.pop("solids"), tuple(record(Component, one) for one in facts.pop("assembly"))
        vars(self).update(facts)

    def shape(self, part: str | None = None) -> Shape:
        """All its solids, or those at one path of its assembly."""
        return Shape("imported", (Imported(self._step.solid(part), (self, part)),))

    def _features(self, solids: bool) -> list[Feature]:
        return [one._replace(shape=self.shape(one.name)) for one in map(_feature, self._step.features(solids))]

    def parts(self) -> list[Feature]:
        """A feature for each part, named by its path."""
        return self._features(False)

    def solids(self) -> list[Feature]:
        """A feature for each solid."""
        return self._features(True)

    def __repr__(self) -> str:
        return f"<StepFile: {self._count} solids, {self.volume:.6g} mm³>"

    def __reduce__(self) -> tuple[object, ...]:
        return _file, (PICKLE, self._content)


def _file(version: int, content: bytes) -> StepFile:
    check_pickle(version)
    return StepFile.parse(content)
