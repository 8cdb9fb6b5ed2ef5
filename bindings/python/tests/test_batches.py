import multiprocessing
import os
import shutil
import signal
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from pathlib import Path

import locule
import pyarrow.parquet as pq
import pytest


def rows(batch):
    return sorted(batch.table().to_pylist(), key=lambda row: row["input"])


def test_generated_parts_are_recognised_and_a_bad_file_is_recorded(tmp_path):
    made = rows(locule.batch("generate", range(5), tmp_path / "made", options={"features": 1}, shard_size=2))
    for row in made:
        (tmp_path / f"{row['input']}.step").write_text(row["step"])
    (tmp_path / "bad.step").write_text("nothing")
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        found = locule.batch("recognize", tmp_path.glob("*.step"), tmp_path / "found", executor=pool, shard_size=1)
    assert [row["features"][0]["class"] for row in rows(found)] == [row["instances"][0]["class"] for row in made]
    assert (
        list(found.errors) == [str(tmp_path / "bad.step")] and "FormatError" in found.errors[str(tmp_path / "bad.step")]
    )
    assert pq.read_table(found.folder).num_rows == 5


def test_a_batch_resumes_and_does_each_input_once(tmp_path):
    calls, wrong = [], {7: KeyboardInterrupt, 2: OSError}

    def work(number):
        calls.append(number)
        if number in wrong:
            raise wrong.pop(number)
        return [{"square": number**2}] * (number % 3 != 1)

    with pytest.raises(KeyboardInterrupt):
        locule.batch(work, range(10), tmp_path, shard_size=3, tasks=1)
    shutil.copy(next(tmp_path.glob("part-*")), tmp_path / f"part-{'0' * 32}.parquet")
    assert list(locule.batch(work, [*range(10), 9], tmp_path).errors) == ["2"]
    done = locule.batch(work, range(10), tmp_path, retry=True)
    assert calls == [*range(8), 6, 7, 8, 9, 2] and not done.errors and len(done) == 10
    assert sorted(pq.read_table(tmp_path)["square"].to_pylist()) == [0, 4, 9, 25, 36, 64, 81]
    with pytest.raises(locule.InvalidError, match="holds the results of"):
        locule.batch(abs, [1], tmp_path)
    with pytest.raises(locule.InvalidError, match="neither empty"):
        locule.batch(abs, [1], tmp_path / "_inputs")


def test_rows_that_differ_are_unified_or_recorded(tmp_path):
    results = [{"a": 1}, {"a": 2.5, "b": []}, {"a": "three"}, {"b": ["x"]}, {"c": object()}, {"d": {}}]
    done = locule.batch(results.__getitem__, range(6), tmp_path, shard_size=2, tasks=1)
    assert sorted(done.errors) == ["2", "4", "5"]
    assert [(row["a"], row["b"]) for row in rows(done)] == [(1, None), (2.5, []), (None, ["x"])]


def test_a_folder_of_version_1_is_read_and_goes_on(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("batch-1"), tmp_path / "batch")
    done = locule.batch(float, ["1", "x", "3"], folder)
    assert [row["result"] for row in rows(done)] == [1, 3] and list(done.errors) == ["x"] and len(done.shards) == 2


def test_a_pool_that_cannot_work_blames_no_input(tmp_path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        with pytest.raises(Exception, match="local object"):
            locule.batch(lambda number: number, range(3), tmp_path / "a", executor=pool)
        with pytest.raises(BrokenExecutor):
            locule.batch(os._exit, range(3), tmp_path / "b", executor=pool)
    assert len(locule.Batch(tmp_path / "a")) == len(locule.Batch(tmp_path / "b")) == 0


def test_a_dask_cluster_loses_a_worker_and_no_result(tmp_path):
    from distributed import Client, LocalCluster

    def work(seed):
        # The worker that first gets this seed is killed in the middle of its task.
        if seed == 13 and not (tmp_path / "killed").exists():
            (tmp_path / "killed").write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return {"volume": locule.Model(locule.generate(seed).features).material.volume, "worker": os.getpid()}

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        done = locule.batch(work, range(40), tmp_path / "out", executor=client.get_executor(pure=False), shard_size=4)
    assert sorted(int(row["input"]) for row in rows(done)) == list(range(40)) and not done.errors
    assert rows(done)[5]["input"] == "13" and rows(done)[5]["worker"] != int((tmp_path / "killed").read_text())
    assert rows(done)[5]["volume"] == pytest.approx(work(13)["volume"])
