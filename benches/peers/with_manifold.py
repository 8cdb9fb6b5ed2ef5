"""Manifold's mesh booleans, which give the material only."""

import math
import time
from typing import Any

from manifold3d import CrossSection, Manifold, OpType
from scenes import Feature, along_arc, axes, sides

SEGMENTS = 64


def section(loop: list[list[float]]) -> object:
    points = []
    for start, end, bulge in sides(loop):
        steps = math.ceil(SEGMENTS * 4 * math.atan(abs(bulge)) / math.tau)
        points += [start, *(along_arc(start, end, bulge, step / steps) for step in range(1, steps))]
    return CrossSection.even_odd([points])


def mesh(feature: Feature) -> object:
    local: Any
    match feature["shape"]:
        case {"type": "box", "size": size}:
            local = Manifold.cube(size)
        case {"type": "cylinder", "radius": radius, "height": height}:
            local = Manifold.cylinder(height, radius, radius, SEGMENTS)
        case {"type": "sphere", "radius": radius}:
            local = Manifold.sphere(radius, SEGMENTS)
        case {"type": "extrude", "profile": [loop], "height": height}:
            local = Manifold.extrude(section(loop), height)
        case {"type": "revolve", "profile": [loop], "angle": angle}:
            local = Manifold.revolve(section(loop), SEGMENTS, angle)
        case _:
            raise ValueError(f"{feature['name']}: no workload has such a shape")
    placed = local.transform(list(zip(*axes(feature), feature.get("origin", (0, 0, 0)), strict=True)))
    placed.num_tri()  # Manifold is lazy, and meshing is not to be timed.
    return placed


def run(features: list[Feature]) -> dict[str, float]:
    """Times the booleans alone. Every workload adds before it removes."""
    added, removed = ([mesh(f) for f in features if f["nature"] == nature] for nature in ("add", "remove"))
    start = time.perf_counter()
    material = Manifold.batch_boolean([Manifold.batch_boolean(added, OpType.Add), *removed], OpType.Subtract)
    material.num_tri()
    return {"seconds": time.perf_counter() - start, "volume": material.volume()}
