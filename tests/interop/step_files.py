#!/usr/bin/env python3
"""Compares `locule info` with a table of STEP files, which are beside it: step_files.py LOCULE TABLE.tsv

The table has Open CASCADE's measures by its default quadrature. Where a volume differs, its adaptive one decides.
"""

import csv
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader


def adaptive_volume(path):
    reader, measures = STEPControl_Reader(), GProp_GProps()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    BRepGProp.VolumePropertiesGK_s(reader.OneShape(), measures, 1e-7, True, True)
    return measures.Mass()


def verdict(locule, path, row):
    done = subprocess.run([locule, "info", path, "--json"], capture_output=True, text=True, check=False)
    if done.returncode:
        return done.stderr.strip()
    info = json.loads(done.stdout)
    volume, area = info["volume"] / float(row["volume_mm3"]) - 1, info["area"] / float(row["area_mm2"]) - 1
    if info["solids"] == int(row["solids"]) and abs(area) <= 2e-4:
        if abs(volume) <= 2e-4:
            return "match"
        adaptive = adaptive_volume(path)
        print(f"{path.name}: {info['volume']} mm³; the table has {row['volume_mm3']}, adaptive quadrature {adaptive}")
        if abs(info["volume"] / adaptive - 1) <= 1e-6:
            return "the table is off"
    return f"{path.name}: {info['solids']} solids, relative errors {volume} and {area}"


def main():
    table = Path(sys.argv[2])
    rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t")
    verdicts = Counter(verdict(sys.argv[1], table.with_name(row["file"]), row) for row in rows)
    print(dict(verdicts))
    return int(not verdicts["match"] or bool(verdicts.keys() - {"match", "the table is off"}))


if __name__ == "__main__":
    sys.exit(main())
