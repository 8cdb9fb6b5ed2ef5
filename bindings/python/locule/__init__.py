"""Locule, a cellular geometric kernel: every solid, face, edge and vertex of some features, each with its owners.

The API is what this module lists. Lengths are millimetres, and angles degrees.
"""

from . import _native
from .arrays import Graph, Hits, Mesh, Sparse, Table
from .assemblies import Assembly, Contradiction, Joint, Mobility, Replacement, Stack, assembly, replacement, stack
from .batches import Batch, batch
from .cells import Cell, Mass, Selection
from .changes import Explanation, Name, Outcome, Reason, quote
from .database import Database, Record, Version
from .errors import (
    Error,
    FormatError,
    InternalError,
    InvalidError,
    NotFoundError,
    PlanningError,
    RefusedError,
    StaleError,
    UnboundError,
    UnresolvedError,
    Violation,
)
from .knowledge import Impact, ProductGraph, Reached
from .model import Change, Effect, Interaction, Model
from .planning import DEFAULT_SHOP, Cut, Operation, Plan, Revision, Setup, plan
from .product import Comparison, Draft, Product, Thing
from .recognition import CLASSES, Instance, Labelled, Reading, Recognition, face_graph, generate, recognize
from .shapes import Feature, Shape, circle, spline
from .step import Component, Skipped, SkippedWarning, StepFile

__version__: str = _native.VERSION

__all__ = [
    "Assembly",
    "Batch",
    "CLASSES",
    "Cell",
    "Change",
    "Comparison",
    "Component",
    "Contradiction",
    "Cut",
    "DEFAULT_SHOP",
    "Database",
    "Draft",
    "Effect",
    "Error",
    "Explanation",
    "Feature",
    "FormatError",
    "Graph",
    "Hits",
    "Impact",
    "Instance",
    "Interaction",
    "InternalError",
    "InvalidError",
    "Joint",
    "Labelled",
    "Mass",
    "Mesh",
    "Mobility",
    "Model",
    "Name",
    "NotFoundError",
    "Operation",
    "Outcome",
    "Plan",
    "PlanningError",
    "Product",
    "ProductGraph",
    "Reached",
    "Reading",
    "Reason",
    "Recognition",
    "Record",
    "RefusedError",
    "Replacement",
    "Revision",
    "Selection",
    "Setup",
    "Shape",
    "Skipped",
    "SkippedWarning",
    "Sparse",
    "Stack",
    "StaleError",
    "StepFile",
    "Table",
    "Thing",
    "UnboundError",
    "UnresolvedError",
    "Version",
    "Violation",
    "assembly",
    "batch",
    "circle",
    "spline",
    "face_graph",
    "generate",
    "plan",
    "quote",
    "recognize",
    "replacement",
    "set_threads",
    "stack",
]


def set_threads(count: int | None) -> None:
    """Sets how many threads the kernel works on. The default, `None`, is one for each core."""
    _native.set_threads(count or 0)
