#!/usr/bin/env python3
"""Compares `locule info` with a table of STEP files, which are beside it: step_files.py LOCULE TABLE.tsv

A file whose `surfaces` are not analytic must be refused as freeform, or else match too.
"""

import csv
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path


def verdict(locule, path, row):
    done = subprocess.run([locule, "info", path, "--json"], capture_output=True, text=True, check=False)
    if done.returncode:
        return "refused" if row["surfaces"] != "analytic" and "is freeform" in done.stderr else done.stderr.strip()
    info = json.loads(done.stdout)
    errors = [info["volume"] / float(row["volume_mm3"]) - 1, info["area"] / float(row["area_mm2"]) - 1]
    matches = info["solids"] == int(row["solids"]) and max(map(abs, errors)) <= 2e-4
    return "match" if matches else f"{path.name}: {info['solids']} solids, relative errors {errors}"


def main():
    table = Path(sys.argv[2])
    rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t")
    verdicts = Counter(verdict(sys.argv[1], table.with_name(row["file"]), row) for row in rows)
    print(dict(verdicts))
    return int(not verdicts["match"] or bool(verdicts.keys() - {"match", "refused"}))


if __name__ == "__main__":
    sys.exit(main())
