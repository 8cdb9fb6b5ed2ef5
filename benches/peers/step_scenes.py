#!/usr/bin/env python3
"""Times Locule and Open CASCADE on scenes of STEP parts, one scene to a line. A refusal counts with its time."""

import argparse
import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

import with_occt


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", type=Path)
    parser.add_argument("--root", type=Path, default=Path(), help="the folder that the files' paths start at")
    parser.add_argument("--locule", default="target/release/locule")
    args = parser.parse_args()
    rows: list[tuple[float, float, float]] = []
    print(f"{'seconds':28}{'Locule':>10}{'read, fuse':>12}{'fuse':>10}")
    for scene in map(json.loads, args.scenes.read_text().splitlines()):
        features = scene["features"]
        for shape in (feature["shape"] for feature in features if "file" in feature["shape"]):
            shape["file"] = str((args.root / shape["file"]).resolve())
        command, text = [args.locule, "build", "-", "--json", "--summary"], json.dumps({"features": features})
        start = time.perf_counter()
        done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
        middle = time.perf_counter()
        fuse = with_occt.run(features)["seconds"]
        rows.append((middle - start, time.perf_counter() - middle, fuse))
        print("{:28}{:10.3f}{:12.3f}{:10.3f}".format(scene["name"], *rows[-1]), "refused" if done.returncode else "")
    for column, name in [(1, "reading and fusing"), (2, "the fuse alone")]:
        total = sum(row[column] for row in rows) / sum(row[0] for row in rows)
        mean = statistics.geometric_mean(row[column] / row[0] for row in rows)
        print(f"Against {name}: {total:.1f} times in all, {mean:.1f} in the geometric mean")
    return 0


if __name__ == "__main__":
    sys.exit(main())
