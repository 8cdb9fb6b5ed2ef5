#!/usr/bin/env python3
"""Has Open CASCADE read the STEP files that `locule build` writes of real parts.

    written.py LOCULE FOLDER... [--every N] [--only NAME...] [--timeout SECONDS] [--need PER_CENT]

A FOLDER holds .step or .step.xz files. Each file with a single solid that builds is written again,
and Open CASCADE must find the volume that Locule reports, to 1e-3, within the time limit. Where its
quadrature disagrees, two finer ones are tried in turn.
"""

import argparse
import json
import lzma
import multiprocessing
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader

RELATIVE_ERROR = 1e-3


def limit_time(seconds: int) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))


def locule(args: argparse.Namespace, *words: str | Path) -> Any:
    """The command's report, or None if it gives none."""
    command = [args.locule, *words, "--json"]
    done = subprocess.run(command, capture_output=True, check=False, preexec_fn=lambda: limit_time(args.timeout))
    return None if done.returncode else json.loads(done.stdout)


def send_volume(path: Path, wanted: float, seconds: int, pipe: Connection) -> None:
    limit_time(seconds)
    reader, measures = STEPControl_Reader(), GProp_GProps()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    shape = reader.OneShape()
    # The quick rules take no notice of knots, and can be off by a few per cent on a spline.
    BRepGProp.VolumeProperties_s(shape, measures)
    if abs(measures.Mass() - wanted) > RELATIVE_ERROR * wanted:
        measures = GProp_GProps()
        BRepGProp.VolumeProperties_s(shape, measures, 1e-6)
    if abs(measures.Mass() - wanted) > RELATIVE_ERROR * wanted:
        measures = GProp_GProps()
        BRepGProp.VolumePropertiesGK_s(shape, measures, 1e-4, False, True)
    pipe.send(measures.Mass())


def their_volume(path: Path, wanted: float, seconds: int) -> float | None:
    """Open CASCADE's volume, from a process of its own, or None if that crashes or runs out of time."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=send_volume, args=(path, wanted, seconds, theirs))
    process.start()
    theirs.close()
    try:
        return float(ours.recv())
    except EOFError:
        return None
    finally:
        process.join()


def verdict(args: argparse.Namespace, file: Path, folder: Path) -> tuple[str, str]:
    source, written = folder / "source.step", folder / "written.step"
    source.write_bytes(lzma.decompress(file.read_bytes()) if file.suffix == ".xz" else file.read_bytes())
    info = locule(args, "info", source)
    if not info or info["solids"] != 1:
        return "no single solid", ""
    if not (report := locule(args, "build", source, "--summary", "-o", written)):
        if locule(args, "build", source, "--summary"):
            return "fails", "it builds, and is not written"
        return "does not build", ""
    wanted = report["material"]["volume"]
    volume = their_volume(written, wanted, args.timeout)
    if volume is None:
        return "fails", f"Open CASCADE gives no answer in {args.timeout} s"
    if not abs(volume - wanted) <= RELATIVE_ERROR * wanted:
        return "fails", f"Open CASCADE finds {volume:.7g} mm³, not {wanted:.7g}"
    return "passes", ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("locule")
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--timeout", type=int, default=20, help="processor seconds for each step")
    parser.add_argument("--need", type=float, default=99)
    args = parser.parse_args()
    files = [file for folder in args.folders for file in sorted([*folder.glob("*.step"), *folder.glob("*.step.xz")])]
    tally: Counter[str] = Counter()
    for file in files[:: args.every]:
        name = file.name.split(".step")[0]
        if args.only and name not in args.only:
            continue
        with tempfile.TemporaryDirectory() as folder:
            outcome, why = verdict(args, file, Path(folder))
        tally[outcome] += 1
        if why:
            print(f"{name}: {why}", flush=True)
    tried = tally["passes"] + tally["fails"]
    print(f"Open CASCADE reads {tally['passes']} of {tried}: {dict(tally)}")
    return int(not tried or 100 * tally["passes"] < args.need * tried)


if __name__ == "__main__":
    sys.exit(main())
