"""Maps work over many inputs, on any executor, into Parquet shards."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import os
import re
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ._records import AnyPath
from .errors import InvalidError
from .recognition import generate, recognize

if TYPE_CHECKING:
    from ._shards import Done

Work: TypeAlias = Callable[[Any], object]
_Chunk: TypeAlias = Sequence[tuple[str, object]]


def _recognised(path: AnyPath, **options: Any) -> dict[str, Any]:
    report = recognize(path, **options).report()
    return {**report, "volume": report["part"]["volume"], "stock": report["stock"]["shape"]}


def _generated(seed: int, **options: Any) -> dict[str, Any]:
    return vars(generate(seed, **options))


def _schema(work: str) -> Any:
    import pyarrow as pa

    text, number = pa.string(), pa.float64()
    feature = [("class", text), ("faces", pa.list_(text)), ("volume", number)]
    if work == "generate":
        pairs = pa.list_(pa.struct([("instances", pa.list_(pa.int64())), ("relation", text)]))
        columns = {"step": pa.large_string(), "faces": pa.map_(text, text), "instances": pa.list_(pa.struct(feature))}
        return pa.schema({**columns, "interactions": pairs})
    more = [("parameters", pa.map_(text, number)), ("origin", pa.list_(number)), ("axis", pa.list_(number))]
    features = pa.list_(pa.struct([("name", text), *feature, *more]))
    pairs = pa.list_(pa.struct([("features", pa.list_(text)), ("relation", text)]))
    return pa.schema({"volume": number, "stock": text, "misfit": number, "features": features, "interactions": pairs})


def _printable(text: str) -> str:
    """The name of a file need not be valid Unicode."""
    return text.encode(errors="backslashreplace").decode()


def _key(item: object) -> str:
    text = os.fsdecode(item) if isinstance(item, os.PathLike) else str(item)
    if not isinstance(item, str | os.PathLike) and re.search(r" at 0x|^<", text):
        raise InvalidError(f"the input {text} has no name that lasts; give `key`")
    return text


def _name(work: object) -> str:
    if isinstance(work, functools.partial):
        arguments = [*map(repr, work.args), *(f"{name}={value!r}" for name, value in sorted(work.keywords.items()))]
        return re.sub(r" at 0x\w+", "", f"{_name(work.func)}({', '.join(arguments)})")
    return str(getattr(work, "__qualname__", type(work).__qualname__))


def _rows(result: object) -> list[dict[str, Any]]:
    if dataclasses.is_dataclass(result) and not isinstance(result, type):
        result = dataclasses.asdict(result)
    if isinstance(result, Mapping):
        if "input" in result:
            raise InvalidError("a row cannot have a column `input`, which is the batch's own")
        return [dict(result)]
    if isinstance(result, list | Iterator):
        return [row for item in result for row in _rows(item)]
    return [] if result is None else [{"result": result}]


def _run(work: Work, chunk: _Chunk, stop: threading.Event | None) -> list[Done]:
    from ._shards import Done

    done = []
    for key, item in chunk:
        if stop is not None and stop.is_set():
            break
        try:
            done.append(Done(key, _rows(work(item)), None))
        except Exception as error:
            done.append(Done(key, [], _printable(f"{type(error).__name__}: {error}")))
    return done


class Batch:
    """The results in the folder of a batch, whether or not it has ended."""

    def __init__(self, folder: AnyPath) -> None:
        from ._shards import Shards

        self.folder = Path(folder)
        self._shards = Shards(self.folder)
        self._shards.work()

    def _outcomes(self) -> dict[str, str | None]:
        outcomes: dict[str, str | None] = {}
        for key, error in self._shards.entries():
            outcomes[key] = error and outcomes.get(key, error)
        return outcomes

    @property
    def errors(self) -> dict[str, str]:
        """Why each input that failed did."""
        return {key: error for key, error in self._outcomes().items() if error}

    @property
    def shards(self) -> list[Path]:
        """The Parquet files, for a reader that takes them one by one."""
        return self._shards.parts()

    def table(self) -> Any:
        """All rows as one `pyarrow.Table`, in no order. Its column `input` says where each came from."""
        return self._shards.table()

    def __len__(self) -> int:
        return len(self._outcomes())

    def __repr__(self) -> str:
        return f"<Batch: {len(self)} inputs, of which {len(self.errors)} failed, in {self.folder}>"


def batch(
    work: Literal["recognize", "generate"] | Work,
    inputs: Iterable[Any],
    folder: AnyPath,
    *,
    executor: Executor | None = None,
    options: Mapping[str, Any] | None = None,
    key: Callable[[Any], str] = _key,
    schema: Any = None,
    shard_size: int = 200,
    tasks: int = 64,
    retry: bool = False,
) -> Batch:
    """Calls `work(input, **options)` for each input that `folder` has no result for yet.

    `work` is "recognize" for STEP files, "generate" for seeds, or a function. That returns a row as a dict or a
    dataclass, a list of rows, or one value. An exception is recorded, and `retry` tries those inputs again.

    An input is known by its `key`, by default its text. `shard_size` inputs make one task and one file, and `tasks`
    of them are with the `executor` at once; by default that is a thread for each core. `schema` is the
    `pyarrow.Schema` of the rows, which is otherwise inferred. Only the calling process writes to `folder`.
    """
    from ._shards import Done, Shards

    if isinstance(inputs, str | os.PathLike) or min(shard_size, tasks) < 1:
        raise InvalidError("`inputs` has to be several, and `shard_size` and `tasks` at least 1")
    if isinstance(work, str):
        if work not in ("recognize", "generate"):
            raise InvalidError(f"there is no work {work!r}; give recognize, generate or a function")
        schema, work = _schema(work), _recognised if work == "recognize" else _generated
    work, shards = functools.partial(work, **options or {}), Shards(Path(folder))
    shards.open(_name(work))
    seen = {name for name, error in shards.entries() if not (error and retry)}

    def fresh() -> Iterator[tuple[str, object]]:
        for item in inputs:
            if (name := _printable(key(item))) not in seen:
                seen.add(name)
                yield name, item

    stop, waiting = None if executor else threading.Event(), fresh()
    pool = executor or ThreadPoolExecutor(os.cpu_count())
    running: dict[Future[list[Done]], _Chunk] = {}
    halves: list[_Chunk] = []
    try:
        # Work that cannot reach the workers at all is the caller's mistake, and no fault of any input.
        pool.submit(_run, work, [], stop).result()
        while True:
            while len(running) < tasks and (
                chunk := halves.pop() if halves else list(itertools.islice(waiting, shard_size))
            ):
                running[pool.submit(_run, work, chunk, stop)] = chunk
            if not running:
                return Batch(folder)
            for future in sorted(wait(running, return_when=FIRST_COMPLETED).done, key=_has_failed):
                chunk, error = running.pop(future), future.exception()
                if error is None:
                    shards.write(future.result(), schema)
                elif isinstance(error, BrokenExecutor) or not isinstance(error, Exception):
                    raise error
                elif len(chunk) > 1:
                    # One of these kills its worker, or cannot be sent. Halving finds it.
                    halves += [chunk[: len(chunk) // 2], chunk[len(chunk) // 2 :]]
                else:
                    shards.write([Done(chunk[0][0], [], _printable(f"{type(error).__name__}: {error}"))], schema)
    finally:
        for future in running:
            future.cancel()
        if stop is not None:
            stop.set()
            pool.shutdown(wait=False)


def _has_failed(future: Future[Any]) -> bool:
    return future.cancelled() or future.exception() is not None
