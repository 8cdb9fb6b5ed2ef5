"""The parts of the scene format that the workloads use."""

import math
from collections.abc import Iterator
from typing import Any

Feature = dict[str, Any]
Triple = tuple[float, float, float]
Pair = tuple[float, float]


def unit(vector: Triple) -> Triple:
    length = math.hypot(*vector)
    return vector[0] / length, vector[1] / length, vector[2] / length


def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def axes(feature: Feature) -> tuple[Triple, Triple, Triple]:
    """The feature's x, y and z in the world."""
    z = unit(feature.get("z", (0, 0, 1)))
    y = unit(cross(z, feature.get("x", (0, 1, 0) if abs(z[0]) > 0.9 else (1, 0, 0))))
    return cross(y, z), y, z


def sides(loop: list[list[float]]) -> Iterator[tuple[Pair, Pair, float]]:
    """The start, the end and the bulge of each side."""
    for start, end in zip(loop, loop[1:] + loop[:1], strict=True):
        yield (start[0], start[1]), (end[0], end[1]), start[2] if len(start) == 3 else 0.0


def along_arc(start: Pair, end: Pair, bulge: float, fraction: float) -> Pair:
    """The point a fraction of the way along a bulging side."""
    half = 2 * math.atan(bulge)
    chord = complex(*end) - complex(*start)
    turn = half * (fraction - 1)
    point = complex(*start) + chord * math.sin(half * fraction) / math.sin(half) * complex(
        math.cos(turn), math.sin(turn)
    )
    return point.real, point.imag
