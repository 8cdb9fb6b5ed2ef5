"""Why a call was refused. Whatever it was called on is as it was. A file that cannot be opened is an `OSError`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ._records import record


@dataclass(frozen=True)
class Violation:
    """One thing that does not hold in a product."""

    cause: str
    severity: Literal["warning", "incomplete", "error"]
    subject: str
    view: str
    problem: str
    at_fault: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.subject}: {self.problem}"


class Error(Exception):
    """The base of Locule's errors."""


class InvalidError(Error, ValueError):
    """An argument or a statement makes no sense."""


class NotFoundError(Error, KeyError):
    """Nothing has that name."""

    __str__ = Error.__str__


class StaleError(Error):
    """A cell is gone since an edit, or someone else has committed to the database."""


class UnresolvedError(Error):
    """The kernel cannot tell how some features meet."""


class InternalError(Error):
    """Locule's own code panicked. That is a defect in Locule, and says nothing against the input."""


class FormatError(Error, ValueError):
    """A file cannot be understood, or something cannot be written in its format."""


class UnboundError(Error):
    """A value depends on one that is not decided yet."""


class RefusedError(Error):
    """A change would break a product, as its `violations` say."""

    def __init__(self, message: str, violations: Sequence[Violation] = ()) -> None:
        super().__init__(message)
        self.violations = tuple(violations)


class PlanningError(Error):
    """A part cannot be made without breaking one of some `rules`."""

    def __init__(self, message: str, rules: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.rules = tuple(rules)


def _make(name: str, message: str, more: Sequence[Any] | None) -> Error:
    if name == "RefusedError":
        return RefusedError(message, [record(Violation, violation) for violation in more or ()])
    kind: type[Error] = globals()[name]
    return kind(message) if more is None else kind(message, more)
