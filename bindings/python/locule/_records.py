"""Turns the plain data of the native module into records."""

import dataclasses
import functools
import os
import typing
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")

AnyPath: TypeAlias = str | os.PathLike[str]
Point: TypeAlias = tuple[float, float, float]

#: The version of what is pickled. It is the first argument of whatever rebuilds an object.
PICKLE = 1


def check_pickle(version: int) -> None:
    if version > PICKLE:
        from .errors import FormatError

        raise FormatError(f"the pickle is version {version}, and this Locule reads version {PICKLE} and earlier")


def _frozen(value: object) -> object:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _reader(hint: object) -> Callable[[Any], object]:
    item = next(iter(typing.get_args(hint)), None)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return functools.partial(record, hint)
    if isinstance(item, type) and dataclasses.is_dataclass(item):
        return lambda items: tuple(record(item, one) for one in items)
    return _frozen


@functools.cache
def _readers(kind: type) -> dict[str, Callable[[Any], object]]:
    return {name: _reader(hint) for name, hint in typing.get_type_hints(kind).items()}


def record(kind: type[T], data: Mapping[str, Any], **given: object) -> T:
    """The dataclass `kind`, with its fields from `given` or else from `data`. A key `class` is the field `kind`."""
    data = {"kind": data["class"], **data} if "class" in data else data
    readers = _readers(typing.cast(type, kind))
    return kind(**{name: given[name] if name in given else read(data[name]) for name, read in readers.items()})
