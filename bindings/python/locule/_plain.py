"""The tuples that the native module takes and gives."""

from typing import Any, Literal, TypeAlias

from ._records import Point

#: A verb and its two arguments.
Asked: TypeAlias = tuple[str, str, str | None]
#: A face, its grade and its roughness.
Finish: TypeAlias = tuple[str, int | None, float | None]
#: The text of a shop, a material and an allowance.
Shopping: TypeAlias = tuple[str | None, str | None, float | None]
#: The text of a product, the rules that fired, its files and its foreign types.
Stored: TypeAlias = tuple[str, list[tuple[str, str]], list[tuple[str, bytes]], str]
PlainFeature: TypeAlias = tuple[str, Literal["add", "remove", "none"], tuple[str, Any], Point, Point, Point | None]
