"""Runs the samples of the README and the docs, page by page. Cargo runs those in Rust.

Blocks marked `plain` are diagrams. Those marked `console` install, build or measure.
`tests/install.sh` runs those that install.
"""

import json
import re
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import locule
import pytest

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BASE = "block base { length = 80, width = 50, height = 30 }\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_samples_run(page, tmp_path, monkeypatch):
    for folder in ("examples", "tests/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, sample in re.findall(r"^```(\S*)\n(.*?)^```", page.read_text(), re.M | re.S):
        if language == "sh":
            command = f'locule() {{ "{sys.executable}" -m locule "$@"; }}\n' + sample.replace(
                "cargo run --release --", "locule"
            )
            subprocess.run(["bash", "-ec", command], check=True)
        elif language == "python":
            exec(sample, names)
        elif language == "text":
            assert len(locule.Product(BASE + sample).to_text()) > len(sample) / 2
        elif language == "sql":
            assert sqlite3.connect("mould.db").execute(sample).fetchall()
        elif language == "json" and "features" in json.loads(sample):
            Path("sample.json").write_text(sample)
            assert locule.Model.read("sample.json").material
        elif language == "json":
            plan = locule.plan(locule.Product(BASE))
            for setup, pads in json.loads(sample).items():
                plan.place(int(setup) - 1, pads)
        else:
            assert language in ("rust", "console", "plain")
