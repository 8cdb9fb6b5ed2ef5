"""Products: views, design features, constraints and rules on shared cells."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _native
from ._plain import Asked, Stored
from ._records import PICKLE, AnyPath, check_pickle, record
from .cells import Selection
from .changes import Changeable, Explanation, Outcome, _outcome, _value, _values
from .errors import Violation
from .model import Model


@dataclass(frozen=True)
class Thing:
    """A design feature, or a thing without geometry, as it was when it was asked for."""

    name: str
    kind: str
    view: str
    #: The rule that made it, if one did.
    rule: str | None
    fields: dict[str, Any]


@dataclass(frozen=True)
class Comparison:
    """What has to change to make one product into another."""

    values: dict[str, tuple[Any, Any]]
    added: tuple[str, ...]
    removed: tuple[str, ...]
    #: By view or artifact, in its own coordinates.
    gained: dict[str, Selection]
    lost: dict[str, Selection]


class Product(Changeable[Outcome]):
    """The product that some statements describe. `product["formula"]` is a value, in mm, N, s and degrees."""

    def __init__(self, statements: str = "") -> None:
        self._store = _native.product_parse(statements)

    @staticmethod
    def _of(store: _native.Store) -> Product:
        product = object.__new__(Product)
        product._store = store
        return product

    @staticmethod
    def read(path: AnyPath) -> Product:
        """The product in a text file."""
        return Product._of(_native.product_read(Path(path)))

    def to_text(self, artifact: str | None = None) -> str:
        """Its statements, or those of one artifact."""
        return _native.product_text(self._store, artifact)

    def write(self, path: AnyPath) -> None:
        """Writes its statements, whole or not at all."""
        _native.write_whole(Path(path), self.to_text().encode())

    def copy(self) -> Product:
        """A product of its own with the same statements."""
        return Product._of(_native.product_copy(self._store))

    __copy__ = copy

    def _apply(self, asked: list[Asked]) -> Outcome:
        return _outcome(_native.product_apply(self._store, asked, False))

    @contextlib.contextmanager
    def transaction(self) -> Iterator[Draft]:
        """Gives a draft to change, and makes its steps as one change when the block ends without raising."""
        draft = Draft(self)
        yield draft
        draft.outcome = self._apply(draft._asked)

    def undo(self) -> bool:
        """Takes back the last change, and says whether there was one."""
        return _native.product_undo(self._store)

    def __getitem__(self, formula: str) -> Any:
        return _value(_native.product_value(self._store, formula))

    def __iter__(self) -> Iterator[str]:
        return (thing.name for thing in self.features)

    def _things(self, name: str | None) -> list[Thing]:
        found = _native.product_features(self._store, name)
        return [
            record(Thing, one, fields={key: _value(value) for key, value in one["fields"].items()}) for one in found
        ]

    @property
    def features(self) -> list[Thing]:
        """The features of every view, in order."""
        return self._things(None)

    def feature(self, name: str) -> Thing:
        """The feature of this name."""
        return self._things(name)[0]

    @property
    def views(self) -> list[str]:
        """Its views and artifacts, in order."""
        return _native.product_views(self._store)

    @property
    def model(self) -> Model:
        """The cells that all views share. Every body is neutral there, as each view has its own material."""
        return Model._of(self._store, self)

    def cells(self, formula: str = "design") -> Selection:
        """The cells that a formula such as "base.top & bore.wall" names. A view stands for its material."""
        return Selection(self.model, _native.product_cells(self._store, formula))

    def to_model(self, view: str = "design") -> Model:
        """A model of one view's own features, with their natures."""
        return Model._of(_native.product_model(self._store, view))

    def facts(self, predicate: str) -> list[tuple[Any, ...]]:
        """The arguments of each believed fact of a predicate."""
        return [tuple(_value(fact)) for fact in _native.product_facts(self._store, predicate)]

    @property
    def violations(self) -> list[Violation]:
        """What is known not to hold, the gravest first."""
        return [record(Violation, one) for one in _native.product_violations(self._store, False)]

    @property
    def unbound(self) -> list[str]:
        """The paths of the values that are not decided yet."""
        return sorted({violation.subject for violation in self.violations if violation.cause == "unbound"})

    def check(self) -> list[Violation]:
        """As `violations`, but worked out again from scratch."""
        return [record(Violation, one) for one in _native.product_violations(self._store, True)]

    def explain(self, name: str) -> Explanation:
        """Why a feature, a value, a constraint or a fact is as it is."""
        return record(Explanation, _native.product_explain(self._store, name))

    def compare(self, new: Product) -> Comparison:
        """What differs in `new`."""
        plain, stores = _native.product_compare(self._store, new._store)
        parts = list(zip(plain["parts"], map(Model._of, stores), strict=True))
        gained, lost = ({part[0]: model.select(part[side]) for part, model in parts} for side in (1, 2))
        return record(Comparison, plain, values=_values(plain["values"]), gained=gained, lost=lost)

    def __repr__(self) -> str:
        return f"<Product: {len(self.features)} features in {', '.join(self.views)}>"

    def _repr_html_(self) -> str | None:
        return self.model._repr_html_()

    def __reduce__(self) -> tuple[object, ...]:
        return _product, (PICKLE, _native.product_store(self._store))


def _product(version: int, stored: Stored) -> Product:
    check_pickle(version)
    return Product._of(_native.product_restore(stored))


class Draft(Changeable[Outcome]):
    """A long edit. Its `product` shows the steps so far, and may be invalid between them."""

    def __init__(self, product: Product) -> None:
        self.product = product.copy()
        #: What the whole edit did, once it is made.
        self.outcome: Outcome | None = None
        self._asked: list[Asked] = []

    def _apply(self, asked: list[Asked]) -> Outcome:
        outcome = _outcome(_native.product_apply(self.product._store, asked, True))
        self._asked += asked
        return outcome

    def __repr__(self) -> str:
        return f"<Draft: {len(self._asked)} steps>"
