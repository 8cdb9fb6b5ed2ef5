#!/usr/bin/env python3
"""Times Locule and Open CASCADE on the STEP files of a folder, and compares their volumes."""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader


def theirs(path: Path) -> tuple[float, float]:
    """The seconds that reading takes, without the measuring, and the volume."""
    start, reader, measures = time.perf_counter(), STEPControl_Reader(), GProp_GProps()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    shape, seconds = reader.OneShape(), time.perf_counter() - start
    BRepGProp.VolumeProperties_s(shape, measures, True)
    return seconds, measures.Mass()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--locule", default="target/release/locule")
    args = parser.parse_args()
    times: list[tuple[float, float]] = []
    for path in sorted(path for path in args.folder.iterdir() if path.suffix.lower() in (".step", ".stp")):
        start = time.perf_counter()
        done = subprocess.run([args.locule, "info", path, "--json"], capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode:
            print(done.stderr.strip())
            continue
        peer, volume = theirs(path)
        times.append((seconds, peer))
        # Open CASCADE's quick quadrature is up to 1% off on spline faces.
        if abs(json.loads(done.stdout)["volume"] - volume) > 1e-2 * abs(volume):
            print(f"{path.name}: the volumes differ")
    if not times:
        sys.exit("no file was read")
    ours, peer = (sum(column) for column in zip(*times, strict=True))
    least = min(b / a for a, b in times)
    print(f"{len(times)} files: {ours:.2f} s against {peer:.2f} s, {peer / ours:.1f} times; the least is {least:.1f}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
