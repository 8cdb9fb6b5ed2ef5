"""Models and their edits."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._records import PICKLE, AnyPath, check_pickle, record
from .arrays import Graph, Ids, Table
from .cells import NOUNS, Cell, Selection, table
from .errors import NotFoundError
from .shapes import Feature, Shape, _feature


@dataclass(frozen=True, eq=False)
class Change:
    """What an edit did, by the ids of cells. `Model.select` takes those that are still there."""

    created: Ids
    deleted: Ids
    #: Those that stayed, and became material or ceased to be.
    flipped: Ids
    split: list[tuple[int, Ids]]
    merged: list[tuple[Ids, int]]
    #: The features that are still there, and whose cells changed.
    features: list[str]

    def __repr__(self) -> str:
        return f"<Change: {len(self.created)} cells created, {len(self.deleted)} deleted, {len(self.flipped)} flipped>"


@dataclass(frozen=True)
class Interaction:
    """How two features meet. What they share is `model[a] & model[b]`."""

    features: tuple[str, str]
    relation: Literal["overlap", "adjacent", "touch", "disjoint"]
    #: The highest dimension that they share, and the total measure in that.
    dim: int | None
    measure: float
    #: Those of the two that are wholly in the other, are split by it, and have a whole face on it.
    inside: tuple[str, ...]
    split: tuple[str, ...]
    completely_adjacent: tuple[str, ...]


@dataclass(frozen=True)
class Effect:
    """What one feature does to the material."""

    #: The material is the same without it.
    absorbed: bool
    #: The space that it leaves has no way out.
    closed: bool
    #: The material is in more lumps with it than without it.
    disconnects: bool


class Model:
    """Features, and every cell that they make. `model["name"]` is the cells of one feature.

    An edit that fails or is interrupted changes nothing. Any number of threads can read a model at once.
    """

    def __init__(self, features: Iterable[Feature] = (), *, tolerance: float | None = None) -> None:
        self._adopt(_native.model_new(tolerance), None)
        self.extend(features)

    def _adopt(self, store: _native.Store, owner: object) -> Model:
        self._store, self._owner = store, owner
        # These know which file they came from, which the kernel's own copies do not.
        self._imported: dict[str, list[Shape]] = {}
        return self

    @staticmethod
    def _of(store: _native.Store, owner: object = None) -> Model:
        return object.__new__(Model)._adopt(store, owner)

    def _noted(self, features: Iterable[Feature]) -> list[Feature]:
        listed = list(features)
        for feature in listed:
            if not isinstance(feature, Feature) or not isinstance(feature.shape, Shape):
                raise TypeError(f"{feature!r} is not a Feature with a Shape")
            if feature.shape.kind == "imported" and feature.shape not in self._imported.get(feature.name, ()):
                self._imported.setdefault(feature.name, []).append(feature.shape)
        return listed

    @staticmethod
    def read(path: AnyPath, *, keep_going: bool = False, surfaces: bool = False) -> Model:
        """The model of a scene, or of a STEP file with a feature for each part. It warns of what is left out."""
        from .step import Skipped, StepFile, _warn

        if _native.Step.is_named(Path(path)):
            file = StepFile(path, keep_going=keep_going, surfaces=surfaces)
            _warn(path, file.skipped)
            return Model(file.parts())
        store, skipped = _native.model_read(Path(path), keep_going, surfaces)
        _warn(path, [record(Skipped, one) for one in skipped])
        return Model._of(store)

    def write(self, path: AnyPath) -> None:
        """Saves its features as a scene. To write geometry, use `model.material.write`."""
        _native.model_write(self._store, Path(path))

    def copy(self) -> Model:
        """A model of its own with the same cells and ids."""
        copy = Model._of(_native.model_copy(self._store))
        copy._imported = {name: list(shapes) for name, shapes in self._imported.items()}
        return copy

    __copy__ = copy

    def extend(self, features: Iterable[Feature]) -> None:
        """Appends many features at once, in parallel."""
        if listed := self._noted(features):
            _native.model_extend(self._store, listed)

    def apply(
        self, *, remove: Iterable[str] = (), replace: Iterable[Feature] = (), insert: Iterable[Feature] = ()
    ) -> Change:
        """Makes several edits as one, in this order."""
        names = [remove] if isinstance(remove, str) else list(remove)
        return Change(*_native.model_apply(self._store, names, self._noted(replace), self._noted(insert), []))

    def insert(self, feature: Feature) -> Change:
        """Appends a feature."""
        return self.apply(insert=[feature])

    def replace(self, feature: Feature) -> Change:
        """Puts a feature in the place of the one of its name."""
        return self.apply(replace=[feature])

    def remove(self, name: str) -> Change:
        """Removes a feature, and merges the cells that only it divided."""
        return self.apply(remove=[name])

    def reorder(self, name: str, *, before: str | None = None) -> Change:
        """Moves a feature before another, or last."""
        return Change(*_native.model_apply(self._store, [], [], [], [(name, before)]))

    def undo(self) -> Change | None:
        """Takes back the last of up to 100 edits, if there is one."""
        change = _native.model_travel(self._store, True)
        return None if change is None else Change(*change)

    def redo(self) -> Change | None:
        """Makes again the edit that was last taken back, if there is one."""
        change = _native.model_travel(self._store, False)
        return None if change is None else Change(*change)

    @contextlib.contextmanager
    def transaction(self) -> Iterator[Model]:
        """Makes the edits in a `with` block one step, and rolls them back if it raises."""
        _native.model_begin(self._store)
        try:
            yield self
        except BaseException:
            _native.model_end(self._store, False)
            raise
        _native.model_end(self._store, True)

    def _features(self, name: str | None) -> list[Feature]:
        def known(feature: Feature) -> Feature:
            same = (shape for shape in self._imported.get(feature.name, ()) if shape == feature.shape)
            return feature._replace(shape=next(same, feature.shape))

        return [known(_feature(plain)) for plain in _native.model_features(self._store, name)]

    @property
    def features(self) -> list[Feature]:
        """Its features, in order."""
        return self._features(None)

    def feature(self, name: str) -> Feature:
        """The feature of this name."""
        return self._features(name)[0]

    def face_names(self, name: str) -> list[str]:
        """The names of a feature's faces."""
        return _native.model_faces(self._store, name)

    def effect(self, name: str) -> Effect:
        """What a feature does to the material."""
        return record(Effect, _native.model_effect(self._store, name))

    def __len__(self) -> int:
        return _native.model_summary(self._store)[0]

    def __iter__(self) -> Iterator[str]:
        return iter(_native.model_names(self._store))

    def __contains__(self, name: str) -> bool:
        try:
            return bool(_native.model_features(self._store, name))
        except NotFoundError:
            return False

    def __getitem__(self, name: str) -> Selection:
        return Selection(self, _native.cells_named(self._store, [(name, None)]))

    def face(self, feature: str, face: str) -> Selection:
        """The cells of one face of a feature. Unlike an id, such a name lasts through every edit."""
        return Selection(self, _native.cells_named(self._store, [(feature, face)]))

    def meeting(self, *places: str | tuple[str, str]) -> Selection:
        """Where features, and faces given as `(feature, face)`, meet: the edge between two faces, for one."""
        named = [(place, None) if isinstance(place, str) else place for place in places]
        return Selection(self, _native.cells_named(self._store, named))

    def select(self, ids: ArrayLike) -> Selection:
        """The cells with these ids."""
        return Selection(self, np.unique(np.asarray(ids, np.uint64)))._derived("")[0]

    def cell_at(self, point: Sequence[float]) -> Cell | None:
        """The cell that holds a point, unless no feature does."""
        (found,) = _native.cells_at(self._store, [point])
        return None if found is None else Cell(self, found)

    @property
    def cells(self) -> Selection:
        """All its cells."""
        return Selection(self, _native.cells_all(self._store, "cells"))

    @property
    def vertices(self) -> Selection:
        """All its vertices."""
        return Selection(self, _native.cells_all(self._store, "vertices"))

    @property
    def edges(self) -> Selection:
        """All its edges."""
        return Selection(self, _native.cells_all(self._store, "edges"))

    @property
    def faces(self) -> Selection:
        """All its faces."""
        return Selection(self, _native.cells_all(self._store, "faces"))

    @property
    def solids(self) -> Selection:
        """All its solids."""
        return Selection(self, _native.cells_all(self._store, "solids"))

    @property
    def material(self) -> Selection:
        """The solids whose last owner that adds or removes, adds."""
        return Selection(self, _native.cells_all(self._store, "material"))

    @property
    def tolerance(self) -> float:
        """How near two things have to be to meet."""
        return _native.model_summary(self._store)[2]

    def table(self) -> Table:
        """The measures, incidence and owners of all its cells."""
        return table(self._store, None)

    def voids(self) -> list[tuple[float, Selection]]:
        """The volume and the faces of each enclosed space that no feature owns."""
        return [(volume, Selection(self, ids)) for volume, ids in _native.model_voids(self._store)]

    def interactions(self, of: str | None = None) -> list[Interaction]:
        """Each pair of features that own a cell together, or those that one feature is in."""
        found = _native.model_interactions(self._store, [] if of is None else [of])
        return [record(Interaction, one) for one in found]

    def interaction(self, first: str, second: str) -> Interaction:
        """How two features meet, if at all."""
        return record(Interaction, _native.model_interactions(self._store, [first, second])[0])

    def interaction_graph(self) -> Graph:
        """Its features, linked by their interactions."""
        ends, relations, dims, measures = _native.model_pairs(self._store)
        links = {"relation": np.array(["overlap", "adjacent", "touch"])[relations], "dim": dims, "measure": measures}
        return Graph({"name": np.array(list(self))}, np.ascontiguousarray(ends.reshape(-1, 2).T), links)

    def defects(self) -> list[str]:
        """What the full validator finds wrong with the complex, which should be nothing."""
        return _native.model_defects(self._store)

    def __repr__(self) -> str:
        count, counts, _ = _native.model_summary(self._store)
        return f"<Model: {count} features; {', '.join(f'{counts[dim]} {NOUNS[dim]}' for dim in (3, 2, 1, 0))}>"

    def _repr_html_(self) -> str | None:
        return self.cells._repr_html_()

    def __reduce__(self) -> tuple[object, ...]:
        if self._owner is not None:
            return getattr, (self._owner, "model")
        return _model, (PICKLE, self.features, self.tolerance)


def _model(version: int, features: list[Feature], tolerance: float) -> Model:
    check_pickle(version)
    return Model(features, tolerance=tolerance)
