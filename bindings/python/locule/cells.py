"""Cells, and selections of them."""

from __future__ import annotations

import html
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _cad, _native
from ._records import PICKLE, AnyPath, check_pickle
from .arrays import Graph, Hits, Ids, Mesh, Numbers, Sparse, Table, _graph, dims_of
from .errors import InvalidError, StaleError
from .shapes import Imported, Shape

if TYPE_CHECKING:
    from .model import Model

NOUNS = ("vertices", "edges", "faces", "solids")


def frame(page: bytes) -> str:
    """A page, as an element of a notebook."""
    style = "width: 100%; height: 480px; border: 0"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page.decode())}"></iframe>'


def table(store: _native.Store, ids: Ids | None) -> Table:
    found, measures, material, boundaries, owners, features = _native.cells_table(store, ids)
    lower, owning = Sparse(*boundaries, (len(found), len(found))), Sparse(*owners, (len(found), len(features)))
    return Table(found, dims_of(found), measures, material, lower, owning, features)


@dataclass(frozen=True, eq=False)
class Mass:
    """The volume of some solids, their centroid, and their inertia about that at unit density."""

    volume: float
    centroid: Numbers
    inertia: Numbers


class Selection:
    """A set of cells of one model. `&`, `|`, `-` and `^` combine two.

    It holds ids, so using it after an edit has split, merged or deleted one of its cells is a `StaleError`.
    """

    def __init__(self, model: Model, ids: Ids) -> None:
        self.model = model
        #: Sorted, and so by dimension.
        self.ids = ids
        ids.flags.writeable = False

    def _with(self, ids: Ids) -> Selection:
        return Selection(self.model, ids)

    def _derived(self, how: str) -> list[Selection]:
        return list(map(self._with, _native.cells_derived(self.model._store, self.ids, how)))

    def _beside(self, other: Selection) -> Ids:
        if not isinstance(other, Selection):
            raise TypeError(f"a Selection cannot be combined with a {type(other).__name__}")
        if other.model._store is not self.model._store:
            raise InvalidError("the selections are of different models")
        return other.ids

    def __and__(self, other: Selection) -> Selection:
        return self._with(np.intersect1d(self.ids, self._beside(other), assume_unique=True))

    def __or__(self, other: Selection) -> Selection:
        return self._with(np.union1d(self.ids, self._beside(other)))

    def __sub__(self, other: Selection) -> Selection:
        return self._with(np.setdiff1d(self.ids, self._beside(other), assume_unique=True))

    def __xor__(self, other: Selection) -> Selection:
        return self._with(np.setxor1d(self.ids, self._beside(other), assume_unique=True))

    def __eq__(self, other: object) -> bool:
        same = isinstance(other, Selection) and other.model._store is self.model._store
        return isinstance(other, Selection) and same and np.array_equal(self.ids, other.ids)

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[Cell]:
        return (Cell(self.model, one) for one in self.ids.tolist())

    def __contains__(self, cell: Cell) -> bool:
        return bool(cell._alone() & self)

    def __getitem__(self, place: int) -> Cell:
        return Cell(self.model, int(self.ids[place]))

    def pick(self, which: ArrayLike | slice) -> Selection:
        """The cells at some places, or where a mask is true."""
        return self._with(np.unique(self.ids[which if isinstance(which, slice) else np.asarray(which)]))

    def of_dim(self, dim: int) -> Selection:
        """Its cells of one dimension."""
        return self._with(self.ids[dims_of(self.ids) == dim])

    @property
    def vertices(self) -> Selection:
        """Its vertices."""
        return self.of_dim(0)

    @property
    def edges(self) -> Selection:
        """Its edges."""
        return self.of_dim(1)

    @property
    def faces(self) -> Selection:
        """Its faces."""
        return self.of_dim(2)

    @property
    def solids(self) -> Selection:
        """Its solids."""
        return self.of_dim(3)

    def material(self) -> Selection:
        """Its cells that are, bound or lie in material."""
        return self._derived("material")[0]

    def air(self) -> Selection:
        """Its cells that are not material."""
        return self._derived("air")[0]

    def closure(self) -> Selection:
        """It, with all that bounds its cells."""
        return self._derived("closure")[0]

    def regularized(self) -> Selection:
        """Its solids and what bounds them, without any lone faces, edges or vertices."""
        return self._derived("regularized")[0]

    def boundary(self) -> Selection:
        """The faces between its solids and the rest of space."""
        return self._derived("boundary")[0]

    def owned_by(self, *features: str) -> Selection:
        """Its cells that all these features own."""
        return self._with(_native.cells_owned(self.model._store, self.ids, features, "all"))

    def not_owned_by(self, *features: str) -> Selection:
        """Its cells that none of these features owns."""
        return self._with(_native.cells_owned(self.model._store, self.ids, features, "none"))

    def owned_exactly_by(self, *features: str) -> Selection:
        """Its cells that these features own, and no other."""
        return self._with(_native.cells_owned(self.model._store, self.ids, features, "exactly"))

    @property
    def volume(self) -> float:
        """That of its solids."""
        return _native.cells_measure(self.model._store, self.ids, 3)

    @property
    def area(self) -> float:
        """That of its faces."""
        return _native.cells_measure(self.model._store, self.ids, 2)

    @property
    def length(self) -> float:
        """That of its edges."""
        return _native.cells_measure(self.model._store, self.ids, 1)

    @property
    def bounds(self) -> Numbers:
        """The lowest and the highest corner of the box around it, with the shape (2, 3)."""
        return _native.cells_bounds(self.model._store, self.ids).reshape(2, 3)

    def lumps(self) -> list[Selection]:
        """Its connected pieces."""
        return self._derived("lumps")

    def merged_faces(self) -> list[Selection]:
        """Its faces in the groups that a conventional kernel would merge."""
        return self._derived("merged_faces")

    def mass(self) -> Mass | None:
        """The moments of its solids, if it has any."""
        found = _native.cells_mass(self.model._store, self.ids)
        return None if found is None else Mass(found[0], found[1], found[2].reshape(3, 3))

    def clearance(self, other: Selection, *, chord: float | None = None) -> float:
        """The least distance to other cells, between meshes that are within `chord` of them."""
        return _native.cells_clearance(self.model._store, self.ids, self._beside(other), chord)

    def cast(self, origins: ArrayLike, directions: ArrayLike, *, chord: float | None = None) -> Hits:
        """Casts rays at a mesh that is within `chord` of it. The two arrays have the shape (..., 3), and broadcast."""
        try:
            starts, ways = np.asarray(origins, np.float64), np.asarray(directions, np.float64)
            if starts.shape[-1:] != (3,) or ways.shape[-1:] != (3,):
                raise ValueError(f"their shapes are {starts.shape} and {ways.shape}")
            rays = np.concatenate(np.broadcast_arrays(starts, ways), axis=-1)
        except ValueError as error:
            raise InvalidError(f"origins and directions need three numbers for each ray: {error}") from None
        if (bad := np.flatnonzero(~(np.isfinite(rays).all(axis=-1) & rays[..., 3:].any(axis=-1)))).size:
            raise InvalidError(f"ray {bad[0]} has no direction, or a number that is not finite")
        distances, faces = _native.cells_cast(self.model._store, self.ids, rays.ravel(), chord)
        return Hits(distances.reshape(rays.shape[:-1]), faces.reshape(rays.shape[:-1]))

    def points(self) -> Numbers:
        """A point inside each cell, with the shape (cells, 3)."""
        return _native.cells_points(self.model._store, self.ids).reshape(-1, 3)

    def table(self) -> Table:
        """The measures, incidence and owners of its cells."""
        return table(self.model._store, self.ids)

    def graph(self) -> Graph:
        """Its solids, linked where they share faces."""
        nodes, links = _native.cell_graph(self.model._store, self.ids)
        return _graph({"id": self.solids.ids, **nodes}, links)

    def mesh(self, *, chord: float | None = None, longest: float | None = None) -> Mesh:
        """Triangles within `chord` of the skin of its solids, anticlockwise from outside; or else of its faces."""
        points, corners, faces = _native.cells_mesh(self.model._store, self.ids, chord, longest)
        return Mesh(points.reshape(-1, 3), corners.reshape(-1, 3), faces)

    def write(
        self, path: AnyPath, *, cell_by_cell: bool = False, chord: float | None = None, longest: float | None = None
    ) -> None:
        """Writes .step, .stl, .obj, .glb, .vtu, .msh or .html, by the ending of `path`, whole or not at all."""
        _native.cells_write(self.model._store, self.ids, Path(path), cell_by_cell, chord, longest)

    def to_bytes(
        self, ending: str, *, cell_by_cell: bool = False, chord: float | None = None, longest: float | None = None
    ) -> bytes:
        """What `write` would put in a file with this ending."""
        return _native.cells_bytes(self.model._store, self.ids, ending, cell_by_cell, chord, longest)

    def to_shape(self) -> Shape:
        """A copy of its solids, for another feature or model."""
        return Shape("imported", (Imported(_native.cells_solid(self.model._store, self.ids)),))

    def to_cadquery(self) -> Any:
        """Its solids as a `cadquery.Workplane`."""
        import cadquery

        return _cad.from_step(self.to_bytes("step"), cadquery.importers.importStep)

    def to_build123d(self) -> Any:
        """Its solids as a shape of build123d."""
        import build123d

        return _cad.from_step(self.to_bytes("step"), build123d.import_step)

    def __repr__(self) -> str:
        counts = zip(np.bincount(dims_of(self.ids), minlength=4), NOUNS, strict=True)
        return f"<Selection: {', '.join([f'{count} {noun}' for count, noun in counts if count][::-1]) or 'empty'}>"

    def _repr_html_(self) -> str | None:
        return frame(self.to_bytes("html")) if self else None

    def __reduce__(self) -> tuple[object, ...]:
        # A model is built afresh from a pickle, so its cells have other ids there.
        return _selection, (PICKLE, self.model, self.points(), dims_of(self.ids))


def _selection(version: int, model: Model, points: Numbers, dims: ArrayLike) -> Selection:
    check_pickle(version)
    ids = np.array([one or 0 for one in _native.cells_at(model._store, points.tolist())], np.uint64)
    if not ids.all() or not np.array_equal(dims_of(ids), dims) or len(np.unique(ids)) < len(ids):
        raise StaleError("the pickled cells are not all in the model that was built again")
    return model.select(ids)


@dataclass(frozen=True)
class Cell:
    """One vertex, edge, face or solid. For many at once, use `Selection.table`."""

    model: Model
    id: int

    def _alone(self) -> Selection:
        return Selection(self.model, np.array([self.id], np.uint64))

    def _facts(self) -> dict[str, Any]:
        return _native.cell_describe(self.model._store, self.id)

    def _neighbours(self, how: str) -> Selection:
        return Selection(self.model, _native.cell_neighbours(self.model._store, self.id, how))

    @property
    def dim(self) -> int:
        """From 0 for a vertex to 3 for a solid."""
        return self.id >> 62

    @property
    def geometry(self) -> str:
        """What it lies on, such as `plane` or `circle`."""
        return str(self._facts()["geometry"])

    @property
    def measure(self) -> float:
        """Its length, area or volume."""
        return float(self._facts()["measure"])

    @property
    def is_material(self) -> bool:
        """Whether it is, bounds or lies in material."""
        return bool(self._facts()["material"])

    @property
    def owners(self) -> list[str]:
        """The features that own it, in order."""
        return list(self._facts()["owners"])

    @property
    def sources(self) -> list[tuple[str, str]]:
        """The features and their faces that it lies on."""
        return [(feature, face) for feature, face in self._facts()["sources"]]

    @property
    def point(self) -> Numbers:
        """A point inside it."""
        return self._alone().points().ravel()

    @property
    def bounds(self) -> Numbers:
        """The lowest and the highest corner of the box around it."""
        return self._alone().bounds

    def boundary(self) -> Selection:
        """The cells that bound it."""
        return self._neighbours("boundary")

    def coboundary(self) -> Selection:
        """The cells that it bounds."""
        return self._neighbours("coboundary")

    def adjacent(self) -> Selection:
        """The cells of its own dimension that share some of its boundary."""
        return self._neighbours("adjacent")

    def __repr__(self) -> str:
        noun = ("vertex", "edge", "face", "solid")[self.dim]
        try:
            return f"<Cell: {noun} of {', '.join(self.owners)}, measure {self.measure:.6g}>"
        except StaleError:
            return f"<Cell: a {noun} that is gone>"

    def __reduce__(self) -> tuple[object, ...]:
        return Selection.__getitem__, (self._alone(), 0)
