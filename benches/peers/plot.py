"""Draws time against size, one panel for each workload."""

from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

COLOURS = {"Locule": "#0072b2", "Open CASCADE": "#d55e00", "Manifold": "#009e73"}


def draw(rows: list[dict[str, Any]], path: Path) -> None:
    names = list(dict.fromkeys(row["workload"] for row in rows))
    figure, grid = plt.subplots(
        len(names) // 4 + 1, 4, figsize=(11, 6), sharey=True, layout="constrained", squeeze=False
    )
    for panel in grid.flat[len(names) :]:
        panel.axis("off")
    for panel, name in zip(grid.flat, names, strict=False):
        for (kernel, colour), marker in zip(COLOURS.items(), "os^", strict=True):
            timed = [row for row in rows if row["workload"] == name and kernel in row]
            sizes, seconds = [row["features"] for row in timed], [row[kernel]["seconds"] for row in timed]
            panel.loglog(sizes, seconds, marker=marker, color=colour, label=kernel)
        panel.set(title=name, xlabel="features")
        panel.tick_params(which="minor", labelbottom=False)
        panel.grid(alpha=0.3)
    for panel in grid[:, 0]:
        panel.set_ylabel("seconds")
    grid.flat[len(names)].legend(*grid.flat[0].get_legend_handles_labels(), loc="center", frameon=False)
    figure.savefig(path, dpi=90)
