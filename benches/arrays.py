#!/usr/bin/env python3
"""Times 10,000 features built and read back as arrays, from Python and from Rust: arrays.py [WORKLOAD ...]

It needs the package installed. Python's time includes making each `Shape` and `Feature` from plain numbers.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from locule import Feature, Model, Shape

WORKLOADS = ["plate", "pallet", "drilled", "rooms", "rubble", "pores", "truss"]


def shape(given: dict[str, Any]) -> Shape:
    match given["type"]:
        case "box":
            return Shape.cuboid(*given["size"])
        case "cylinder":
            return Shape.cylinder(given["radius"], given["height"])
        case "cone":
            return Shape.cone(given["radius"], given["top_radius"], given["height"])
        case "sphere":
            return Shape.sphere(given["radius"])
        case "extrude":
            return Shape.extrude(given["profile"][0], given["height"])
        case _:
            return Shape.revolve(given["profile"][0], given.get("angle", 360))


def from_python(rows: list[dict[str, Any]]) -> float:
    start = time.perf_counter()
    model = Model(
        Feature(
            row["name"],
            row.get("nature", "add"),
            shape(row["shape"]),
            row.get("origin", (0, 0, 0)),
            row.get("z", (0, 0, 1)),
            row.get("x"),
        )
        for row in rows
    )
    _table = model.table()
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder, "scene.json")
        for name in sys.argv[1:] or WORKLOADS:
            scene.write_bytes(
                subprocess.check_output(
                    [sys.executable, "-m", "locule", "bench", name, "--features", "10000", "--scene"]
                )
            )
            rows, rust, python = json.loads(scene.read_bytes())["features"], [], []
            for _ in range(3):
                command = ["cargo", "bench", "--quiet", "--bench", "arrays"]
                rust.append(float(subprocess.check_output(command, env={**os.environ, "LOCULE_SCENE": str(scene)})))
                python += [from_python(rows) for _ in range(3)]
            print(
                f"{name:8} Rust {min(rust):.3f} s  Python {min(python):.3f} s  ratio {min(python) / min(rust):.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
