"""The folder of a batch.

Each shard of rows, `part-ID.parquet`, is followed by `_inputs/ID.parquet`, which lists its inputs and their errors.
A shard counts only once that list is there. Readers of Parquet folders skip names that start with `_` or `.`.
"""

import json
import re
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from . import _native
from .errors import FormatError, InvalidError

VERSION = 1
LEDGER = pa.schema([("input", pa.string()), ("error", pa.string())])


class Done(NamedTuple):
    """What came of one input."""

    key: str
    rows: list[dict[str, Any]]
    error: str | None


def _write(path: Path, table: pa.Table) -> None:
    buffer = pa.BufferOutputStream()
    pq.write_table(table, buffer, compression="zstd")
    _native.write_whole(path, buffer.getvalue().to_pybytes())


def _unified(schemas: Sequence[pa.Schema]) -> pa.Schema:
    return pa.unify_schemas([pa.schema([("input", pa.string())]), *schemas], promote_options="permissive")


class Shards:
    def __init__(self, folder: Path) -> None:
        self.folder, self.ledgers, self.mark = folder, folder / "_inputs", folder / "_batch.json"
        self.known = _unified([])

    def work(self) -> str:
        """The name of the work that the folder is for."""
        try:
            mark = json.loads(_native.read_text(self.mark))
            version, work = int(mark["version"]), str(mark["work"])
        except (ValueError, KeyError, TypeError) as error:
            raise FormatError(f"{self.mark}: it is not the mark of a batch: {error}") from None
        if version > VERSION:
            raise FormatError(f"{self.mark}: it is version {version}, and this Locule reads version {VERSION}")
        return work

    def open(self, work: str) -> None:
        """Makes the folder ready for more of `work`, without any shard that an interruption left uncounted."""
        self.folder.mkdir(parents=True, exist_ok=True)
        if not self.mark.exists():
            if any(not path.name.startswith(".") for path in self.folder.iterdir()):
                raise InvalidError(f"{self.folder} is neither empty nor the folder of a batch")
            _native.write_whole(self.mark, json.dumps({"version": VERSION, "work": work}).encode())
        if self.work() != work:
            raise InvalidError(f"{self.folder} holds the results of {self.work()}, not of {work}")
        self.ledgers.mkdir(exist_ok=True)
        for path in set(self.folder.glob("part-*.parquet")) - set(self.parts()):
            if re.fullmatch(r"part-[0-9a-f]{32}", path.stem):
                path.unlink()
        self.known = _unified([pq.read_schema(path) for path in self.parts()])

    def _lists(self) -> list[Path]:
        return sorted(self.ledgers.glob("[!.]*.parquet"))

    def parts(self) -> list[Path]:
        return [path for path in (self.folder / f"part-{one.name}" for one in self._lists()) if path.exists()]

    def entries(self) -> Iterator[tuple[str, str | None]]:
        for path in self._lists():
            try:
                yield from zip(*pq.read_table(path, schema=LEDGER).to_pydict().values(), strict=True)
            except pa.ArrowException as error:
                raise FormatError(f"{path}: it is damaged: {error}") from None

    def table(self) -> pa.Table:
        tables = [_unified([]).empty_table(), *map(pq.read_table, self.parts())]
        return pa.concat_tables(tables, promote_options="permissive")

    def _tabled(self, batch: Sequence[Done], schema: pa.Schema | None) -> pa.Table:
        rows = [{**row, "input": done.key} for done in batch for row in done.rows]
        if schema is not None:
            return pa.Table.from_pylist(rows, _unified([schema]))
        names = dict.fromkeys(["input", *(name for row in rows for name in row)])
        table = pa.table({name: [row.get(name) for row in rows] for name in names})
        known = _unified([self.known, table.schema])
        table = pa.concat_tables([known.empty_table(), table], promote_options="permissive")
        pq.write_table(table.slice(0, 0), pa.BufferOutputStream())
        self.known = known
        return table

    def _fitted(self, done: Done, schema: pa.Schema | None) -> Done:
        try:
            self._tabled([done], schema)
        except (pa.ArrowException, TypeError, ValueError, OverflowError) as error:
            return Done(done.key, [], f"its rows do not fit the table: {error}")
        return done

    def write(self, batch: Sequence[Done], schema: pa.Schema | None) -> None:
        try:
            table = self._tabled(batch, schema)
        except (pa.ArrowException, TypeError, ValueError, OverflowError):
            batch = [self._fitted(done, schema) for done in batch]
            table = self._tabled(batch, schema)
        name = f"{uuid.uuid4().hex}.parquet"
        if len(table):
            _write(self.folder / f"part-{name}", table)
        _write(self.ledgers / name, pa.table([[one.key for one in batch], [one.error for one in batch]], schema=LEDGER))
