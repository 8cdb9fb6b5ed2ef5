"""Solids to and from CadQuery and build123d, which are imported only if they are in use."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .errors import InvalidError


def to_step(solid: Any) -> bytes:
    packages = {kind.__module__.partition(".")[0] for kind in type(solid).__mro__}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "solid.step")
        if "build123d" in packages:
            import build123d

            build123d.export_step(solid.part if isinstance(solid, build123d.BuildPart) else solid, path)
        elif "cadquery" in packages:
            import cadquery

            cadquery.exporters.export(solid.toCompound() if isinstance(solid, cadquery.Assembly) else solid, str(path))
        else:
            raise InvalidError(f"a {type(solid).__name__} is neither of CadQuery nor of build123d")
        return path.read_bytes()


def from_step(content: bytes, read: Callable[[str], object]) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "solid.step")
        path.write_bytes(content)
        return read(str(path))
