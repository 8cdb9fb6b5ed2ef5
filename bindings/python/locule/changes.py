"""The changes that can be asked of a product, and what comes of them."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeAlias, TypeVar

from ._plain import Asked
from ._records import AnyPath, record
from .errors import InvalidError, Violation

T = TypeVar("T")

#: A `str` is a formula such as "12 mm" or "base.top", so text needs `quote`. Anything else stands for itself.
Formula: TypeAlias = "str | float | bool | None | Iterable[Formula]"


class Name(str):
    """The name of a thing, a face or a meeting among the values of a product, as against text."""

    def __repr__(self) -> str:
        return f"Name({str(self)!r})"


def quote(text: str) -> str:
    """The formula whose value is `text`, whatever is in it."""
    return '"' + re.sub(r'["\\\x00-\x1f]', lambda found: f"\\u{{{ord(found[0]):x}}}", text) + '"'


def _formula(given: Formula) -> str:
    if isinstance(given, str):
        if re.search(r"[\r\n]", given):
            raise InvalidError(f"the formula {given!r} has more than one line")
        return given
    if given is None or isinstance(given, bool):
        return str(given).lower()
    if isinstance(given, numbers.Real | float | int):
        return repr(float(given))
    return f"[{', '.join(map(_formula, given))}]"


def _value(plain: Any) -> Any:
    if isinstance(plain, dict):
        return Name(plain["name"]) if "name" in plain else tuple(plain["range"])
    return list(map(_value, plain)) if isinstance(plain, list) else plain


def _values(plain: Mapping[str, Any]) -> dict[str, tuple[Any, Any]]:
    return {path: (_value(old), _value(new)) for path, (old, new) in plain.items()}


@dataclass(frozen=True)
class Outcome:
    """What a change did, in every view."""

    #: The old and the new value of each path that changed.
    values: dict[str, tuple[Any, Any]]
    added: tuple[str, ...]
    removed: tuple[str, ...]
    reshaped: tuple[str, ...]
    views: tuple[str, ...]
    warnings: tuple[Violation, ...]


def _outcome(plain: Mapping[str, Any]) -> Outcome:
    return record(Outcome, plain, values=_values(plain["values"]))


@dataclass(frozen=True)
class Reason:
    """One step of an explanation. Its grounds are places among the reasons."""

    kind: str
    subject: str
    says: str
    grounds: tuple[int, ...]


@dataclass(frozen=True)
class Explanation:
    """Why something holds. It prints as a tree, and `dot` is the same for Graphviz."""

    reasons: tuple[Reason, ...]
    text: str
    dot: str

    def __repr__(self) -> str:
        return self.text


class Changeable(Generic[T]):
    """What takes changes to a product. Each is carried to all that depends on it, or raises and changes nothing."""

    def _apply(self, asked: list[Asked]) -> T:
        raise NotImplementedError

    def add(self, statements: str) -> T:
        """Appends statements of the product language."""
        return self._apply([("add", statements, None)])

    def add_file(self, path: AnyPath) -> T:
        """Appends the statements in a file."""
        return self._apply([("read", str(Path(path)), None)])

    def create(self, kind: str, name: str, /, *, view: str = "design", **fields: Formula) -> T:
        """Appends a thing, as in `create("hole", "bore", on="base.top", diameter=8, through=True)`."""
        for word in (kind, name, view, *fields):
            if not word.isidentifier():
                raise InvalidError(f"{word!r} is not a name")
        lines = "".join(f"{field} = ({_formula(given)}), " for field, given in fields.items())
        return self.add(f"{kind} {name} in {view} {{ {lines} }}")

    def set(self, path: str, formula: Formula) -> T:
        """Gives a parameter or a field a value or a formula."""
        return self.update({path: formula})

    def update(self, formulas: Mapping[str, Formula]) -> T:
        """Sets several paths as one change."""
        return self._apply([("set", path, _formula(given)) for path, given in formulas.items()])

    def remove(self, *names: str) -> T:
        """Removes features, parameters, fields, constraints, rules or facts."""
        return self._apply([("remove", name, None) for name in names])

    def move(self, name: str, *, before: str | None = None) -> T:
        """Moves a feature or a rule before another, or last."""
        return self._apply([("move", name, before)])

    def copy_artifact(self, artifact: str, name: str) -> T:
        """Adds a copy of an artifact that does not follow it."""
        return self._apply([("copy", artifact, name)])
