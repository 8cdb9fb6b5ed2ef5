"""Compares what cargo-semver-checks does not: re-exports from other crates, types and cargo features.

Usage: signatures.py RELEASED_SOURCE RELEASED_JSON PRESENT_SOURCE PRESENT_JSON

Each JSON folder holds the rustdoc JSON of a workspace. Every public path of the release must still be public,
with the same description. Names of parameters, and the way that a type is imported, are no part of it.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomllib

Item = dict[str, Any]
Entries = Iterator[tuple[str, str]]


def is_public(item: Item) -> bool:
    # Variants, their fields and the members of traits have the visibility of their parent.
    return item["visibility"] in ("public", "default") and "doc(hidden)" not in json.dumps(item["attrs"])


class Crate:
    """The rustdoc JSON of one crate."""

    def __init__(self, file: Path) -> None:
        data = json.loads(file.read_text())
        self.items = {int(key): item for key, item in data["index"].items()}
        self.paths = {int(key): entry["path"] for key, entry in data["paths"].items()}
        self.root = self.items[data["root"]]

    def entries(self, path: str, item: Item, owner: str = "") -> Entries:
        """The path and the description of an item, and of everything public within it."""
        ((kind, inner),) = item["inner"].items()
        if kind in ("struct", "enum", "union", "trait"):
            owner = item["name"]
        yield path, f"{kind} {self.describe(self.signature(kind, inner), owner)}".strip()
        for member in self.members(kind, inner):
            if "use" in member["inner"]:
                yield from self.re_exported(path, member["inner"]["use"])
            else:
                # A field and a method may have the same name.
                separator = "." if "struct_field" in member["inner"] else "::"
                yield from self.entries(path + separator + member["name"], member, owner)

    def re_exported(self, module: str, use: Item) -> Entries:
        path = module if use["is_glob"] else f"{module}::{use['name']}"
        target = self.items.get(use["id"])
        if target is None:
            # The item is of another crate, whose own JSON describes it. Its module there is private.
            home = self.paths[use["id"]]
            yield path + ("::*" if use["is_glob"] else ""), f"re-export of {home[0]}::{home[-1]}"
        elif is_public(target):
            yield from self.entries(path, target)

    def members(self, kind: str, inner: Any) -> list[Item]:
        """The public items, fields, variants and inherent methods of an item."""
        if kind not in ("module", "struct", "enum", "union", "variant", "trait"):
            return []
        ids = [*inner.get("items", []), *inner.get("variants", []), *inner.get("fields", [])]
        if isinstance(inner.get("kind"), dict):
            (layout,) = inner["kind"].values()
            ids += layout["fields"] if isinstance(layout, dict) else layout
        for key in inner.get("impls", []):
            block = self.items[key]
            if block["inner"]["impl"]["trait"] is None and is_public(block):
                ids += block["inner"]["impl"]["items"]
        found = [self.items[key] for key in ids if key in self.items]
        return [item for item in found if item["name"] or "use" in item["inner"] if is_public(item)]

    @staticmethod
    def signature(kind: str, inner: Any) -> Any:
        """The types that a user of the item depends on."""
        if kind == "function":
            inputs = [parameter for _name, parameter in inner["sig"]["inputs"]]
            return {"takes": inputs, "returns": inner["sig"]["output"], "generics": inner["generics"]}
        if kind == "struct_field":
            return inner
        if kind in ("constant", "static", "assoc_const", "type_alias"):
            return inner["type"]
        return None

    def describe(self, node: Any, owner: str) -> str:
        """A type as text that is the same in two builds: ids become names, and `Self` the name of the owner."""
        if isinstance(node, list):
            return ", ".join(self.describe(part, owner) for part in node)
        if not isinstance(node, dict):
            return "" if node in (None, False) else str(node)
        if node == {"generic": "Self"}:
            return owner
        if "resolved_path" in node:
            return self.describe(node["resolved_path"], owner)
        if "id" in node and "path" in node:
            name = self.paths.get(node["id"], node["path"].split("::"))[-1]
            arguments = self.describe(node["args"], owner)
            return f"{name}<{arguments}>" if arguments else name
        parts = []
        for key, value in node.items():
            text = self.describe(value, owner)
            # A named lifetime shows among the generics. The name of an `impl Trait` is its spelling.
            is_spelling = text == "'_" or (key == "name" and text.startswith("impl "))
            if text and not is_spelling:
                parts.append(text if key in ("angle_bracketed", "args", "primitive", "type") else f"{key}({text})")
        return " ".join(parts)


def public_api(source: Path, descriptions: Path) -> dict[str, str]:
    """The description of each public path and each cargo feature of a workspace."""
    api: dict[str, str] = {}
    for file in sorted(descriptions.glob("*.json")):
        crate = Crate(file)
        api.update(crate.entries(file.stem, crate.root))
    for pattern in tomllib.loads((source / "Cargo.toml").read_text())["workspace"]["members"]:
        for file in source.glob(f"{pattern}/Cargo.toml"):
            manifest = tomllib.loads(file.read_text())
            for feature, enabled in manifest.get("features", {}).items():
                path = f"{manifest['package']['name']}/{feature}"
                api[path] = "cargo feature"
                api.update({f"{path} enables {other}": "cargo feature" for other in enabled if ":" not in other})
    return api


def main() -> int:
    released_source, released_json, present_source, present_json = map(Path, sys.argv[1:])
    released, present = public_api(released_source, released_json), public_api(present_source, present_json)
    broken = [path for path in released if present.get(path) != released[path]]
    for path in broken:
        if path in present:
            print(f"changed: {path}\n  released: {released[path]}\n  present:  {present[path]}")
        else:
            print(f"removed: {path}")
    print(f"{len(broken)} of {len(released)} released paths are removed or changed")
    return 1 if broken or not released else 0


if __name__ == "__main__":
    sys.exit(main())
