#!/usr/bin/env python3
"""Times Locule, Open CASCADE and Manifold on the same scenes, in one run.

Needs `cargo build --release` and `pip install -r benches/peers/requirements.txt`.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from scenes import Feature

WORKLOADS = ["plate", "pallet", "drilled", "rooms", "rubble", "pores", "truss"]
Peer = Callable[[list[Feature]], dict[str, float]]


def peers() -> dict[str, Peer]:
    try:
        import with_manifold
        import with_occt
    except ImportError as error:
        sys.exit(f"{error}; run pip install -r {Path(__file__).with_name('requirements.txt')}")
    return {"Open CASCADE": with_occt.run, "Manifold": with_manifold.run}


def bench(locule: Path, name: str, size: int, *flags: str) -> str:
    return subprocess.check_output([locule, "bench", name, "--features", str(size), *flags], text=True)


def agrees(ours: dict[str, Any], theirs: dict[str, float]) -> bool:
    """Whether a peer solved the same problem, to the 1% that a 64-sided mesh allows."""
    return all(abs(theirs[key] / ours[key] - 1) <= 0.01 for key in ("solids", "volume") if key in theirs)


def race(name: str, options: argparse.Namespace) -> list[dict[str, Any]]:
    rows, running = [], peers()
    for size in options.features:
        [ours] = json.loads(bench(options.locule, name, size, "--json", "--runs", "5" if size < 5000 else "1"))
        row = {"workload": name, "features": ours["features"], "Locule": ours}
        line = f"{name:8}{ours['features']:7}  Locule {ours['seconds']:8.4f} s"
        for peer, run in list(running.items()):
            theirs = row[peer] = run(json.loads(bench(options.locule, name, size, "--scene"))["features"])
            line += f"  {peer} {theirs['seconds']:8.3f} s ({theirs['seconds'] / ours['seconds']:.1f}x)"
            line += "" if agrees(ours, theirs) else " DISAGREES"
            if theirs["seconds"] > options.patience:
                del running[peer]
        print(line, flush=True)
        rows.append(row)
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", default=WORKLOADS)
    parser.add_argument("--locule", type=Path, default=Path(__file__).parents[2] / "target/release/locule")
    parser.add_argument("--features", type=int, nargs="+", default=[100, 400, 1600, 6400])
    parser.add_argument("--patience", type=float, default=2, help="seconds after which a peer skips larger sizes")
    parser.add_argument("--plot", type=Path, help="write a picture of time against size")
    options = parser.parse_args()
    if not options.locule.exists():
        sys.exit(f"{options.locule} does not exist; run cargo build --release")
    rows = [row for name in options.workloads for row in race(name, options)]
    if options.plot:
        import plot

        plot.draw(rows, options.plot)


if __name__ == "__main__":
    main()
