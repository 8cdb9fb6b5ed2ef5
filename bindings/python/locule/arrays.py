"""Bulk data, as NumPy arrays."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ids: TypeAlias = NDArray[np.uint64]
Places: TypeAlias = NDArray[np.int64]
Numbers: TypeAlias = NDArray[np.float64]


def dims_of(ids: Ids) -> NDArray[np.uint8]:
    """The dimension of each cell, which is the two highest bits of its id."""
    return (ids >> np.uint64(62)).astype(np.uint8)


@dataclass(frozen=True, eq=False)
class Sparse:
    """A matrix of zeros and ones by rows: the ones of row `k` are at `indices[indptr[k] : indptr[k + 1]]`."""

    indptr: Places
    indices: Places
    shape: tuple[int, int]

    def __getitem__(self, row: int) -> Places:
        row = range(self.shape[0])[row]
        return self.indices[self.indptr[row] : self.indptr[row + 1]]

    @property
    def edge_index(self) -> Places:
        """The row and the column of each one, with the shape (2, ones)."""
        return np.stack([np.repeat(np.arange(self.shape[0], dtype=np.int64), np.diff(self.indptr)), self.indices])

    def to_scipy(self) -> Any:
        """It as a `scipy.sparse.csr_array`."""
        import scipy.sparse

        return scipy.sparse.csr_array((np.ones(len(self.indices), np.int32), self.indices, self.indptr), self.shape)

    def __repr__(self) -> str:
        return f"<Sparse: {self.shape[0]} × {self.shape[1]}, {len(self.indices)} ones>"


@dataclass(frozen=True, eq=False)
class Table:
    """Some cells, in the order of their ids, with an entry for each in every array."""

    ids: Ids
    dims: NDArray[np.uint8]
    measures: Numbers
    material: NDArray[np.bool_]
    #: Cells by the cells in their boundary.
    boundaries: Sparse
    #: Cells by the features that own them.
    owners: Sparse
    #: The names of the columns of `owners`.
    features: list[str]

    def __repr__(self) -> str:
        return f"<Table: {len(self.ids)} cells, {len(self.features)} features>"


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles. Neighbouring faces share their points exactly."""

    #: With the shape (points, 3).
    points: Numbers
    #: Places among the points, with the shape (triangles, 3).
    triangles: Places
    #: The id of each triangle's face.
    faces: Ids

    def __repr__(self) -> str:
        return f"<Mesh: {len(self.points)} points, {len(self.triangles)} triangles>"


@dataclass(frozen=True, eq=False)
class Hits:
    """Where some rays first meet a face. The arrays have an entry for each ray."""

    #: Infinite for a ray that meets nothing.
    distances: Numbers
    #: The id of the face, or zero.
    faces: Ids


@dataclass(frozen=True, eq=False)
class Graph:
    """An undirected graph, with an array for each attribute of its nodes and of its links."""

    nodes: dict[str, NDArray[Any]]
    #: The two ends of each link, with the shape (2, links).
    edge_index: Places
    links: dict[str, NDArray[Any]]

    def __len__(self) -> int:
        return len(next(iter(self.nodes.values())))

    def both_ways(self) -> "Graph":
        """It with each link followed later by its reverse, as PyTorch Geometric wants an undirected graph."""
        links = {name: np.concatenate([values, values]) for name, values in self.links.items()}
        return Graph(self.nodes, np.concatenate([self.edge_index, self.edge_index[::-1]], axis=1), links)

    def to_networkx(self) -> Any:
        """It as a `networkx.MultiGraph`, since two faces can meet in several edges."""
        import networkx

        def rows(columns: dict[str, NDArray[Any]]) -> list[dict[str, Any]]:
            lists = [values.tolist() for values in columns.values()]
            return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]

        graph = networkx.MultiGraph()
        graph.add_nodes_from(enumerate(rows(self.nodes)))
        graph.add_edges_from(zip(*self.edge_index.tolist(), rows(self.links), strict=True))
        return graph

    def __repr__(self) -> str:
        links = f"{self.edge_index.shape[1]} links with {', '.join(self.links)}"
        return f"<Graph: {len(self)} nodes with {', '.join(self.nodes)}; {links}>"


def _graph(nodes: dict[str, Any], links: dict[str, Any]) -> Graph:
    ends = np.array([links.pop("source"), links.pop("target")], np.int64).reshape(2, -1)
    return Graph(
        {name: np.asarray(nodes[name]) for name in nodes}, ends, {name: np.asarray(links[name]) for name in links}
    )
