"""STEP files."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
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
    #: The factor by which it is larger than its product.
    scale: float = 1.0
    #: Whether it is the mirror image of its product.
    is_mirrored: bool = False
    #: The paths of its own sheets.
    sheets: tuple[str, ...] = ()


@dataclass(frozen=True)
class Skipped:
    """A body or a product of a STEP file that was not read."""

    #: The file that has its entity, unless that was content from no file.
    file: str | None
    #: The path of the component that lacks it.
    path: str
    name: str | None
    #: The number and the type of its entity.
    entity: int
    kind: str
    reason: str

    def __str__(self) -> str:
        return f"#{self.entity} {self.kind} in {self.path!r}: {self.reason}"


class SkippedWarning(UserWarning):
    """A call that gives no `StepFile` left something out of one."""

    skipped: tuple[Skipped, ...] = ()


def _warn(path: AnyPath, skipped: Sequence[Skipped]) -> None:
    """Warns the caller's caller of what was left out, if anything was."""
    if skipped:
        more = f"; and {len(skipped) - 1} more" if len(skipped) > 1 else ""
        warning = SkippedWarning(f"{path}: skipped {skipped[0]}{more}")
        warning.skipped = tuple(skipped)
        warnings.warn(warning, stacklevel=3)


class StepFile:
    """The solids and the assembly of a STEP file, in millimetres.

    With `keep_going`, a solid or a product that cannot be read is listed in `skipped`, and does not refuse the file.
    With `surfaces`, surfaces are read beside solids; in a file with no solid they always are.
    In order to pickle, it keeps the content of the file and of those that the file refers to.
    """

    schema: str
    unit: str
    volume: float
    area: float
    #: The area of its sheets, of which one side counts.
    sheet_area: float
    #: How far its edges are off its faces.
    gap: float
    #: How many faces lie on each kind of surface.
    surfaces: dict[str, int]
    assembly: tuple[Component, ...]
    #: The bodies and the products that were not read.
    skipped: tuple[Skipped, ...]
    _content: bytes
    _step: _native.Step

    def __init__(self, path: AnyPath, *, keep_going: bool = False, surfaces: bool = False) -> None:
        try:
            self._load(_native.read_bytes(Path(path)), Path(path), keep_going, surfaces)
            if self._step.has_references():
                self._content = _native.Step.self_contained(Path(path))
        except FormatError as error:
            raise FormatError(f"{path}: {error}") from None

    @staticmethod
    def parse(content: bytes | str, *, keep_going: bool = False, surfaces: bool = False) -> StepFile:
        """The file with this content."""
        file = object.__new__(StepFile)
        file._load(content.encode() if isinstance(content, str) else content, Path("-"), keep_going, surfaces)
        return file

    def _load(self, content: bytes, path: Path, keep_going: bool, surfaces: bool) -> None:
        self._content = content
        self._options = (keep_going, surfaces)
        self._step = _native.Step.parse(content, path, keep_going, surfaces)
        facts = self._step.describe()
        self.skipped = tuple(record(Skipped, one) for one in facts.pop("skipped"))
        self._count, self.assembly = facts.pop("solids"), tuple(record(Component, one) for one in facts.pop("assembly"))
        vars(self).update(facts)

    def shape(self, part: str | None = None) -> Shape:
        """All its solids, or those at one path of its assembly."""
        return Shape("imported", (Imported(self._step.solid(part), (self, part)),))

    def _features(self, solids: bool) -> list[Feature]:
        return [one._replace(shape=self.shape(one.name)) for one in map(_feature, self._step.features(solids))]

    def parts(self) -> list[Feature]:
        """A feature for each part, named by its path, and then one for each sheet."""
        return self._features(False)

    def solids(self) -> list[Feature]:
        """A feature for each solid."""
        return self._features(True)

    def sheets(self) -> list[Feature]:
        """A feature for each sheet. It neither adds material nor removes any."""
        return [one._replace(shape=self.shape(one.name)) for one in map(_feature, self._step.sheets())]

    def __repr__(self) -> str:
        return f"<StepFile: {self._count} solids, {self.volume:.6g} mm³>"

    def __reduce__(self) -> tuple[object, ...]:
        return _file, (PICKLE, self._content, *self._options) if any(self._options) else (PICKLE, self._content)


def _file(version: int, content: bytes, keep_going: bool = False, surfaces: bool = False) -> StepFile:
    check_pickle(version)
    return StepFile.parse(content, keep_going=keep_going, surfaces=surfaces)
