#!/usr/bin/env python3
"""Checks `locule assembly` on the files of several solids in a table: assemblies.py LOCULE TABLE.tsv

Each contact and interference has to be what `locule build` finds between the same two solids, by another way.
"""

import csv
import json
import math
import subprocess
import sys
from pathlib import Path


def report(*command):
    return json.loads(subprocess.run([*command, "--json"], capture_output=True, check=True).stdout)


def main():
    locule, table = sys.argv[1], Path(sys.argv[2])
    rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t")
    files = [table.with_name(row["file"]) for row in rows if row["surfaces"] == "analytic" and int(row["solids"]) > 1]
    wrong = compared = 0
    for path in files:
        joints = report(locule, "assembly", path, "--solids")["joints"]
        found = {frozenset(joint["parts"]): joint for joint in joints}
        for pair in report(locule, "build", path, "--solids")["interactions"]:
            key = {2: "area", 3: "interference"}.get(pair["dim"])
            joint = found.get(frozenset(pair["features"]), {})
            compared += bool(key)
            if key and not math.isclose(joint.get(key, 0), pair["measure"], rel_tol=1e-6):
                wrong += 1
                print(path.name, pair, joint.get(key))
    print(f"{len(files)} assemblies, {compared} contacts and interferences, {wrong} wrong")
    return int(wrong > 0 or not compared)


if __name__ == "__main__":
    sys.exit(main())
