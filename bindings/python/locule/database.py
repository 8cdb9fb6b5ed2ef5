"""A product in a file that several processes work on, with its log and its versions."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import _native
from ._plain import Asked
from ._records import AnyPath, record
from .changes import Changeable, Outcome, _outcome
from .product import Draft, Product


@dataclass(frozen=True)
class Record:
    """A change in the log."""

    id: int
    time: str
    author: str
    message: str
    base: int
    status: str
    revision: int | None
    judge: str | None
    reason: str | None


@dataclass(frozen=True)
class Version:
    """The statements of an artifact at one time."""

    id: int
    artifact: str
    alternative: str
    view: str
    baseline: int
    revision: int
    parent: int | None
    source: int | None
    selected: bool
    note: str
    text: str = field(repr=False)

    def __str__(self) -> str:
        return f"{self.alternative}.{self.view}.{self.baseline}.{self.revision}"


class Database(Changeable[Outcome]):
    """Opens a product database, or with a `product` makes one. Each change is a commit.

    A commit is a `StaleError` if someone else has committed since the last `refresh`.
    """

    def __init__(self, path: AnyPath, product: Product | None = None, *, author: str = "") -> None:
        self.path, self._author = Path(path).absolute(), author
        self._connection = _native.Connection(self.path, None if product is None else product._store, author)

    def product(self, version: Version | None = None) -> Product:
        """A copy of the product as it is, or as it would be with one version in it."""
        return Product._of(self._connection.product(None if version is None else version.id))

    @property
    def revision(self) -> int:
        """The revision that was last read or written."""
        return self._connection.revision()

    def refresh(self) -> bool:
        """Reads what others have committed, and says whether there was anything."""
        return self._connection.refresh()

    def _apply(self, asked: list[Asked]) -> Outcome:
        return _outcome(self._connection.commit(asked, ""))

    @contextlib.contextmanager
    def transaction(self, message: str = "") -> Iterator[Draft]:
        """Gives a draft to change, and commits its steps as one change when the block ends without raising."""
        draft = Draft(self.product())
        yield draft
        draft.outcome = _outcome(self._connection.commit(draft._asked, message))

    def publish(self, draft: Draft, message: str = "") -> int:
        """Checks the steps of a draft, and leaves them for someone to accept or reject by the number returned."""
        return self._connection.publish(draft._asked, message)

    def accept(self, change: int, reason: str = "") -> Outcome:
        """Makes a published change."""
        return _outcome(self._connection.accept(change, reason))

    def reject(self, change: int, reason: str) -> None:
        """Turns a published change down."""
        self._connection.reject(change, reason)

    def history(self) -> list[Record]:
        """Every change, the oldest first."""
        return [record(Record, one) for one in self._connection.history()]

    def versions(self, artifact: str) -> list[Version]:
        """The versions of an artifact or a view, the oldest first."""
        return [record(Version, one) for one in self._connection.versions(artifact)]

    def baseline(self, artifact: str, note: str = "") -> Version:
        """Marks an artifact as it is with its next baseline."""
        return record(Version, self._connection.branch("baseline", artifact, note))

    def alternative(self, artifact: str, name: str) -> Version:
        """Starts an alternative from an artifact as it is."""
        return record(Version, self._connection.branch("alternative", artifact, name))

    def derive_view(self, artifact: str, name: str) -> Version:
        """Derives a view of an artifact for some purpose, such as analysis."""
        return record(Version, self._connection.branch("view", artifact, name))

    def stale_views(self) -> list[Version]:
        """The derived views whose design has changed since."""
        return [record(Version, one) for one in self._connection.versions(None)]

    def select(self, version: Version) -> Outcome:
        """Commits the change that puts a version back in the product."""
        return _outcome(self._connection.select(version.id))

    def __repr__(self) -> str:
        return f"<Database: {self.path}, revision {self.revision}>"

    def __reduce__(self) -> tuple[object, ...]:
        return _database, (self.path, self._author)


def _database(path: Path, author: str) -> Database:
    return Database(path, author=author)
