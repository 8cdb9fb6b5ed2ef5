"""Open CASCADE's parallel General Fuse, which keeps every solid but gives no owners or measures."""

import math
import time
from typing import Any

from OCP.BOPAlgo import BOPAlgo_Builder
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Transform,
)
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakePrism,
    BRepPrimAPI_MakeRevol,
    BRepPrimAPI_MakeSphere,
)
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax1, gp_Ax2, gp_Ax3, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from scenes import Feature, Pair, Triple, along_arc, axes, sides


def face(loop: list[list[float]], origin: Triple, first: Triple, second: Triple) -> object:
    def place(spot: Pair) -> object:
        return gp_Pnt(*(o + spot[0] * a + spot[1] * b for o, a, b in zip(origin, first, second, strict=True)))

    wire = BRepBuilderAPI_MakeWire()
    for start, end, bulge in sides(loop):
        ends = [place(start), place(end)]
        if bulge:
            ends = [GC_MakeArcOfCircle(ends[0], place(along_arc(start, end, bulge, 0.5)), ends[1]).Value()]
        wire.Add(BRepBuilderAPI_MakeEdge(*ends).Edge())
    return BRepBuilderAPI_MakeFace(wire.Wire(), True).Face()


def solid(feature: Feature) -> object:
    origin, (x, y, z), shape = feature.get("origin", (0, 0, 0)), axes(feature), feature["shape"]
    frame = gp_Ax2(gp_Pnt(*origin), gp_Dir(*z), gp_Dir(*x))
    maker: Any
    match shape:
        case {"type": "box", "size": size}:
            maker = BRepPrimAPI_MakeBox(frame, *size)
        case {"type": "cylinder", "radius": radius, "height": height}:
            maker = BRepPrimAPI_MakeCylinder(frame, radius, height)
        case {"type": "sphere", "radius": radius}:
            maker = BRepPrimAPI_MakeSphere(frame, radius)
        case {"type": "extrude", "profile": [loop], "height": height}:
            maker = BRepPrimAPI_MakePrism(face(loop, origin, x, y), gp_Vec(*z).Multiplied(height))
        case {"type": "revolve", "profile": [loop], "angle": angle}:
            axis = gp_Ax1(gp_Pnt(*origin), gp_Dir(*z))
            maker = BRepPrimAPI_MakeRevol(face(loop, origin, x, z), axis, math.radians(angle))
        case {"type": "step", "file": file}:
            reader, motion = STEPControl_Reader(), gp_Trsf()
            reader.ReadFile(file)
            reader.TransferRoots()
            motion.SetDisplacement(gp_Ax3(), gp_Ax3(frame))
            maker = BRepBuilderAPI_Transform(reader.OneShape(), motion, True)
        case _:
            raise ValueError(f"{feature['name']}: no workload has such a shape")
    return maker.Shape()


def run(features: list[Feature]) -> dict[str, float]:
    """Times the fuse alone."""
    builder = BOPAlgo_Builder()
    for feature in features:
        builder.AddArgument(solid(feature))
    builder.SetRunParallel(True)
    builder.SetCheckInverted(False)
    start = time.perf_counter()
    builder.Perform()
    seconds = time.perf_counter() - start
    solids, explorer = 0, TopExp_Explorer(builder.Shape(), TopAbs_SOLID)
    while explorer.More():
        solids += 1
        explorer.Next()
    return {"seconds": seconds, "solids": solids}
