#!/usr/bin/env python3
"""Has other programs read what `locule build` writes.

    exports.py LOCULE SCENE... [--occt] [--gmsh]

A SCENE is a .json file, or a .jsonl file with one scene to a line. For each, the STL must be closed and hold the
material's volume, and `locule info` must find that volume in the STEP file. --occt also has Open CASCADE read the
STEP file, and passes if 99% are valid. --gmsh fills the .msh file with tetrahedra.
"""

import argparse
import json
import runpy
import struct
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path


def require(holds, message):
    if not holds:
        raise AssertionError(message)


def run(*command):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, timeout=120, check=False)
    require(done.returncode == 0, done.stderr.strip())
    return json.loads(done.stdout)


def signed_volume(a, b, c):
    return sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3)) / 6


def check_stl(folder, report, args):
    sides, volume, origin = Counter(), 0, None
    for numbers in struct.iter_unpack("<12f2x", (folder / "part.stl").read_bytes()[84:]):
        a, b, c = numbers[3:6], numbers[6:9], numbers[9:]
        origin = origin or a
        sides.update([(a, b), (b, c), (c, a)])
        volume += signed_volume(*([x - o for x, o in zip(corner, origin, strict=True)] for corner in (a, b, c)))
    require(all(sides[b, a] == count for (a, b), count in sides.items()), "it is open")
    material = report["material"]
    require(abs(volume - material["volume"]) <= args.chord * material["area"], f"volume {volume}, not {material}")


def check_own(folder, report, args):
    info, material = run(args.locule, "info", folder / "part.step", "--json"), report["material"]
    require(info["solids"] == material["lumps"], f"{info['solids']} solids, not {material['lumps']}")
    require(abs(info["volume"] / material["volume"] - 1) <= 1e-5, f"volume {info['volume']}, not {material}")


def check_occt(folder, report, _):
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps
    from OCP.STEPControl import STEPControl_Reader
    from OCP.TopAbs import TopAbs_SOLID
    from OCP.TopExp import TopExp_Explorer

    reader, measures, material = STEPControl_Reader(), GProp_GProps(), report["material"]
    reader.ReadFile(str(folder / "part.step"))
    reader.TransferRoots()
    shape = reader.OneShape()
    require(not shape.IsNull() and TopExp_Explorer(shape, TopAbs_SOLID).More(), "there is no solid")
    require(BRepCheck_Analyzer(shape).IsValid(), "it is not valid")
    BRepGProp.VolumeProperties_s(shape, measures, 1e-9)
    require(abs(measures.Mass() / material["volume"] - 1) <= 1e-5, f"volume {measures.Mass()}, not {material}")


def check_gmsh(folder, report, args):
    import gmsh

    run(
        args.locule,
        "build",
        folder / "scene.json",
        "--json",
        "--cells",
        "--chord",
        args.chord,
        "-o",
        folder / "all.msh",
    )
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.open(str(folder / "all.msh"))
        runpy.run_path(str(Path(__file__).parents[2] / "examples/fill.py"))["fill"]()
        tags, numbers, _ = gmsh.model.mesh.getNodes()
        places = dict(zip(tags, numbers.reshape(-1, 3), strict=True))
        areas = {cell["id"]: cell["measure"] for cell in report["cells"]}
        solids = [cell for cell in report["cells"] if cell["dim"] == 3]
        for (_, tag), solid in zip(gmsh.model.getEntities(3), solids, strict=True):
            corners = gmsh.model.mesh.getElementsByType(4, tag)[1].reshape(-1, 4)
            volume = sum(signed_volume(*(places[n] - places[four[0]] for n in four[1:])) for four in corners)
            slack = args.chord * sum(areas[face] for face in solid["boundary"])
            require(volume > 0 and abs(volume - solid["measure"]) <= slack, f"{solid['id']} has volume {volume}")
            # Conforming: the skin of each volume's tetrahedra is exactly the triangles that it shares with others.
            uses = Counter(frozenset(four) - {apex} for four in corners for apex in four)
            around = (
                gmsh.model.mesh.getElementsByType(2, abs(face))[1] for _, face in gmsh.model.getBoundary([(3, tag)])
            )
            given = {frozenset(three) for nodes in around for three in nodes.reshape(-1, 3)}
            require({three for three, count in uses.items() if count == 1} == given, f"{solid['id']} does not conform")
    finally:
        gmsh.finalize()


def scenes(paths):
    for path in paths:
        lines = path.read_text().splitlines() if path.suffix == ".jsonl" else [path.read_text()]
        for scene in map(json.loads, lines):
            yield scene.get("name", path.stem), {"features": scene["features"]}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("locule")
    parser.add_argument("scenes", nargs="+", type=Path)
    parser.add_argument("--occt", action="store_true")
    parser.add_argument("--gmsh", action="store_true")
    parser.add_argument("--chord", type=float, default=0.02)
    args = parser.parse_args()
    checks = {"stl": check_stl, "own": check_own, "occt": args.occt and check_occt, "gmsh": args.gmsh and check_gmsh}
    passed, total = Counter({name: 0 for name, check in checks.items() if check}), 0
    for name, scene in scenes(args.scenes):
        with tempfile.TemporaryDirectory() as temporary:
            folder = Path(temporary)
            (folder / "scene.json").write_text(json.dumps(scene))
            build = [args.locule, "build", folder / "scene.json", "--json"]
            if not run(*build, "--summary")["material"]["lumps"]:
                continue
            total += 1
            try:
                report = run(*build, "-o", folder / "part.step", "-o", folder / "part.stl", "--chord", args.chord)
            except AssertionError as error:
                print(f"{name}: {error}")
                continue
            for check in passed:
                try:
                    checks[check](folder, report, args)
                    passed[check] += 1
                except AssertionError as error:
                    print(f"{name}: {check}: {error}")
    print(f"Of {total} scenes with material, these pass: {dict(passed)}")
    return int(not total or any(count < total * (0.99 if check == "occt" else 1) for check, count in passed.items()))


if __name__ == "__main__":
    sys.exit(main())
