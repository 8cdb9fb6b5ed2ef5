#!/usr/bin/env python3
"""Drives the HTML page in headless Chromium: page.py LOCULE"""

import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
NAME = "</script><img src=x> /*data*/ 穴"


def use_page(locule, folder):
    scene = json.loads((HERE / "../../examples/pocketed-block.json").read_text())
    scene["features"][-1]["name"] = NAME
    page = folder / "cells.html"
    subprocess.run([locule, "build", "-", "-o", page], input=json.dumps(scene).encode(), check=True)
    script = f"<script>{{{(HERE / 'page.js').read_text()}}}</script></body>"
    page.write_text(page.read_text(encoding="utf-8").replace("</body>", script), encoding="utf-8")
    browser = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not browser:
        sys.exit("Chromium is not on the PATH")
    flags = ["--headless", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
    flags += ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--window-size=1000,700"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *flags, f"--user-data-dir={folder / 'profile'}", "--dump-dom", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, timeout=180, check=True).stdout.decode()
    return json.loads(html.unescape(re.search('<pre id="seen">(.*)</pre>', dom)[1]))


def main():
    with tempfile.TemporaryDirectory() as folder:
        seen = use_page(sys.argv[1], Path(folder))
    solid = seen["solid"]
    checks = {
        "names stay text": seen["names"][-1] == NAME and not seen["injected"],
        "it needs no network": seen["requests"] == 0,
        "it draws": seen["start"]["drawn"] > 50_000 and seen["start"]["marked"] == 0,
        "a click gives owners and measure": re.search(r"105229\.6 mm³\s+Owners: block\s+Face", seen["clicked"]),
        "a click beside the model clears that": seen["missed"] == "",
        "it explodes": seen["exploded"]["drawn"] < 0.8 * solid["drawn"],
        "a section shows the bore": solid["green"] < 50 < 1000 < seen["cut"]["green"],
        "it colours by nature": seen["nature"]["green"] < 50 and seen["nature"]["drawn"] > 50_000,
        "a feature hides": 0 < seen["hidden"]["drawn"] < 0.6 * solid["drawn"],
        "an interaction shows its cells": seen["interaction"]["marked"] > 5000,
        "an interaction gives its measure": re.search(
            r"block · pocket\s+overlap, [\d.]+ mm³", seen["interaction"]["text"]
        ),
        "it orbits, and comes back": seen["orbited"] != solid == seen["home"],
    }
    failed = [name for name, holds in checks.items() if not holds]
    print(f"Failed: {failed}\n{seen}" if failed else f"The page passes {len(checks)} checks.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
