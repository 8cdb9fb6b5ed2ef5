#!/usr/bin/env python3
"""Checks recognition on real files.

    recognition.py LOCULE --labelled FOLDER ... --parts expected.tsv

In each labelled folder, a part that is turned, moved and renumbered must keep its labels, and 95% of the parts must be
rebuilt. Each analytic single part must get an answer, in which 99% of the whole round walls have their diameter.
"""

import argparse
import csv
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

TRIPLE = re.compile(r"(CARTESIAN_POINT|DIRECTION)\('[^']*',\(([^,()]+),([^,()]+),([^,()]+)\)\)")


def recognise(locule, path, *flags):
    done = subprocess.run([locule, "recognize", path, "--json", *flags], capture_output=True, check=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def disguise(text, rng):
    """The file in another pose, with its entities renumbered and shuffled; and the old number of each."""
    turn, _ = np.linalg.qr([[rng.gauss(0, 1) for _ in range(3)] for _ in range(3)])
    turn *= np.sign(np.linalg.det(turn))
    shift = np.array([rng.uniform(-100, 100) for _ in range(3)])

    def moved(match):
        place = turn @ [float(part) for part in match.groups()[1:]] + shift * (match[1] == "CARTESIAN_POINT")
        return f"{match[1]}('',({','.join(f'{part:.15E}' for part in place)}))"

    head, rest = text.split("DATA;")
    body, tail = rest.rsplit("ENDSEC;", 1)
    body = TRIPLE.sub(moved, re.sub(r"\s+", "", body))
    old = re.findall(r"(#\d+)=", body)
    new = dict(zip(old, rng.sample(old, len(old)), strict=True))
    entities = re.split(r"(?<=;)(?=#\d+=)", re.sub(r"#\d+", lambda match: new[match[0]], body))
    rng.shuffle(entities)
    return f"{head}DATA;\n" + "\n".join(entities) + f"\nENDSEC;{tail}", {b: a for a, b in new.items()}


def instances(report, names=None):
    return {(f["class"], frozenset(names[face] if names else face for face in f["faces"])) for f in report["features"]}


def check_labelled(locule, folder):
    reports, rng, names = recognise(locule, folder), random.Random(1), {}
    with tempfile.TemporaryDirectory() as scratch:
        for report in reports:
            path = Path(report["file"])
            text, names[path.name] = disguise(path.read_text(), rng)
            Path(scratch, path.name).write_text(text)
        turned = recognise(locule, scratch)
    files = [Path(report["file"]).name for report in reports]
    pairs = zip(files, reports, turned, strict=True)
    changed = [name for name, a, b in pairs if instances(a) != instances(b, names[name])]
    rebuilt = sum(report["misfit"] <= 1e-6 * report["part"]["volume"] for report in reports)
    print(f"{folder}: {rebuilt} of {len(reports)} rebuilt; {len(changed)} changed in disguise", *changed)
    return not changed and rebuilt >= 0.95 * len(reports)


def round_walls(graph):
    """A face and the diameter of each hollow cylinder that goes all the way around, from the samples alone."""
    walls = defaultdict(list)
    for node in graph["nodes"]:
        if node["surface"] == "cylinder" and node["hollow"]:
            grid = np.array(node["samples"])
            axis = grid[1, :3] - grid[0, :3]
            axis /= np.linalg.norm(axis)
            bend = np.linalg.norm(grid[0, 3:6] - grid[4, 3:6])
            radius = np.linalg.norm(grid[0, :3] - grid[4, :3]) / bend
            middle = (grid[:, :3] + radius * grid[:, 3:6]).mean(axis=0)
            key = tuple(np.round([*middle, *abs(axis), radius], 2) + 0.0)
            walls[key].append((node["face"], 2 * radius, 8 * np.arcsin(min(1, bend / 2))))
    return [pieces[0][:2] for pieces in walls.values() if sum(piece[2] for piece in pieces) > 1.9 * np.pi]


def check_parts(locule, table):
    with table.open(newline="") as lines:
        rows = [row for row in csv.DictReader(lines, delimiter="\t") if row["surfaces"] == "analytic"]
    files, found, shares = [row["file"] for row in rows if row["solids"] == "1"], [], []
    for name in files:
        (report,) = recognise(locule, table.parent / name, "--graphs", "--samples", "4")
        given = {face: f["parameters"].get("diameter", 0) for f in report["features"] for face in f["faces"]}
        found += [abs(given.get(face, 0) - diameter) < 1e-4 for face, diameter in round_walls(report["face_graph"])]
        shares.append(report["misfit"] / (report["stock"]["volume"] - report["part"]["volume"]))
    whole = sum(share < 1e-3 for share in shares)
    print(f"{len(files)} parts, {whole} with 99.9% of the removal recognised; {sum(found)} of {len(found)} diameters")
    return sum(found) >= 0.99 * len(found) > 0


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("locule")
    parser.add_argument("--labelled", type=Path, nargs="*", default=[])
    parser.add_argument("--parts", type=Path, nargs="*", default=[])
    args = parser.parse_args()
    passed = [check_labelled(args.locule, folder) for folder in args.labelled]
    return int(not all(passed + [check_parts(args.locule, table) for table in args.parts]))


if __name__ == "__main__":
    sys.exit(main())
