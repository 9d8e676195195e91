"""Campaigns on real processes. Models are local functions, so that they travel by value."""

import os
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest

import uq
from uq.campaign import generator, reruns, workers

ROOT = Path(__file__).parents[3]


def first_numbers(count):
    return np.array([generator(0, draw).random() for draw in range(count)])


def stored(folder):
    with suppress(sqlite3.Error), closing(sqlite3.connect(folder / "samples.sqlite")) as database:
        return database.execute("SELECT count(*) FROM samples").fetchone()[0]
    return 0


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def test_one_worker_two_workers_and_threads_give_identical_results():
    def model(rng, *, shift):
        matrix = rng.standard_normal((60, 60))
        return np.linalg.eigvalsh(matrix @ matrix.T)[-1] + shift

    fuzzy = partial(model, shift=uq.Triangular(0, 10, 50))
    with ThreadPoolExecutor(3) as threads:
        first, *others = (
            uq.fuzzy_analysis(fuzzy, samples=60, campaign=uq.Campaign(progress=False, **where))
            for where in ({"workers": 1}, {"workers": 2}, {"executor": threads})
        )
    for other in others:
        np.testing.assert_array_equal(other.samples.values, first.samples.values)
        assert (other.mean, other.quantile_05) == (first.mean, first.quantile_05)


def test_a_worker_unpacks_the_model_once_and_uses_one_thread():
    class Counter:
        calls = 0

        def __call__(self, rng):
            from threadpoolctl import threadpool_info

            assert {library["num_threads"] for library in threadpool_info()} == {1}
            self.calls += 1
            return self.calls

    result = uq.monte_carlo(Counter(), samples=4, campaign=uq.Campaign(workers=1, progress=False))
    assert list(result.values) == [1, 2, 3, 4]


def test_a_crashed_and_a_hung_worker_cost_one_failure_each():
    numbers = first_numbers(12)

    def model(rng):
        value = rng.random()
        if value == numbers[3]:
            os._exit(3)
        if value == numbers[1]:
            time.sleep(3600)
        return value

    campaign = uq.Campaign(workers=2, timeout=3, progress=False)
    with pytest.warns(uq.SamplingWarning, match="2 of 12 samples failed"):
        samples = uq.monte_carlo(model, samples=12, campaign=campaign).samples
    assert "hung" in samples.failures[1]
    assert "crashed" in samples.failures[3]
    np.testing.assert_array_equal(np.delete(samples.values, [1, 3]), np.delete(numbers, [1, 3]))


@pytest.mark.slow
def test_a_hung_worker_is_noticed_without_a_timeout(monkeypatch):
    monkeypatch.setattr(workers, "MIN_TIMEOUT", 2.0)
    last = first_numbers(3)[2]

    def model(rng):
        return time.sleep(3600) if rng.random() == last else 1.0

    with pytest.warns(uq.SamplingWarning, match="1 of 3 samples failed.*hung"):
        uq.monte_carlo(model, samples=3, campaign=uq.Campaign(workers=1, progress=False))


SCRIPT = """
import os, signal, sys, time, uq

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"

def model(rng):
    value = rng.random()
    with open("calls.txt", "a") as log:
        print(value, file=log)
    while value > 0.9 and os.path.exists("hold"):
        time.sleep(0.01)
    return value

try:
    result = uq.monte_carlo(model, samples=40, campaign=uq.Campaign("study", workers=2))
except KeyboardInterrupt:
    sys.exit(130)
print(*result.samples.values)
"""


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
@pytest.mark.slow
@pytest.mark.parametrize("how", ["kill", "ctrl-c"])
def test_a_script_without_a_main_guard_resumes_after_being_stopped(tmp_path, how):
    numbers = first_numbers(40)
    before_hold = np.flatnonzero(numbers > 0.9)[1] - 1  # then both workers wait in a sample
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "hold").touch()
    command = [sys.executable, "script.py"]
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(ROOT)}, "text": True}
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        try:
            wait_for(lambda: stored(tmp_path / "study") == before_hold)
            children = psutil.Process(process.pid).children(recursive=True)
            if how == "kill":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGINT)
            assert process.wait(60) == (-signal.SIGKILL if how == "kill" else 130)
        finally:
            process.kill()
    assert len(children) >= 2
    wait_for(lambda: not any(map(is_working, children)))

    (tmp_path / "hold").unlink()
    (tmp_path / "calls.txt").unlink()
    second = subprocess.run(command, capture_output=True, check=True, **options)
    assert f"Resuming: {before_hold} samples" in second.stderr
    np.testing.assert_array_equal(np.array(second.stdout.split(), dtype=float), numbers)
    assert len((tmp_path / "calls.txt").read_text().split()) == 40 - before_hold + reruns.FEW


def is_working(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_the_worker_count_respects_memory(monkeypatch):
    monkeypatch.setattr(workers, "available_memory", lambda: 7e9)
    monkeypatch.setattr(workers.loky, "cpu_count", lambda: 16)
    assert workers.worker_count(None, 0) == 16
    assert workers.worker_count(None, 2e9) == 3
    assert workers.worker_count(None, 9e9) == 1

    def model(rng):
        return os.getpid()

    model.memory_needed = 5e9
    with pytest.warns(RuntimeWarning, match="using 1 workers instead of 2"):
        result = uq.monte_carlo(model, samples=9, campaign=uq.Campaign(workers=2, progress=False))
    assert len(set(result.values)) == 1


def test_a_model_that_cannot_travel_is_named():
    lock = threading.Lock()
    with pytest.raises(uq.CampaignError, match=r"cannot be sent to a worker.*workers=0"):
        uq.monte_carlo(lambda rng: lock.locked(), samples=2)


def test_a_broken_executor_stops_the_campaign_but_fails_no_sample(tmp_path):
    def model(rng):
        return rng.random()

    class Breaking(ThreadPoolExecutor):
        def submit(self, function, task):
            return super().submit(function if task.index < 5 else self.lose_contact, task)

        def lose_contact(self, task):
            raise ConnectionError("the cluster is gone")

    with Breaking(1) as executor, pytest.raises(uq.CampaignError, match="cluster is gone"):
        uq.monte_carlo(model, samples=9, campaign=uq.Campaign(tmp_path, executor=executor))
    assert stored(tmp_path) == 5
    result = uq.monte_carlo(model, samples=9, campaign=uq.Campaign(tmp_path, workers=0))
    np.testing.assert_array_equal(result.samples.values, first_numbers(9))


@pytest.fixture
def cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    import dask

    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 1}),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            local_directory=str(tmp_path),
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_dask_loses_nothing_when_a_worker_is_killed(cluster, tmp_path):
    numbers, victim = first_numbers(40), tmp_path / "victim"

    def model(rng):
        value = rng.random()
        if value == numbers[20] and not victim.exists():
            victim.write_text(f"{os.getpid()}\n")
            time.sleep(3600)
        return value

    campaign = uq.Campaign(tmp_path, executor=cluster.get_executor(pure=False), progress=False)
    with ThreadPoolExecutor(1) as background:
        running = background.submit(uq.monte_carlo, model, samples=40, campaign=campaign)
        wait_for(lambda: victim.exists() and victim.read_text().endswith("\n"))
        psutil.Process(int(victim.read_text())).kill()
        np.testing.assert_array_equal(running.result(120).samples.values, numbers)
    assert stored(tmp_path) == 40


@pytest.mark.slow
def test_on_dask_a_sample_that_kills_every_worker_is_one_failure(cluster):
    numbers = first_numbers(30)

    def model(rng):
        value = rng.random()
        return os._exit(1) if value == numbers[4] else value

    campaign = uq.Campaign(executor=cluster.get_executor(pure=False), progress=False)
    with pytest.warns(uq.SamplingWarning, match="1 of 30 samples failed.*every worker"):
        result = uq.monte_carlo(model, samples=30, campaign=campaign)
    np.testing.assert_array_equal(result.values, np.delete(numbers, 4))


def test_importing_uq_stays_light():
    code = "import sys, uq; print({'matplotlib', 'numba', 'shellfem'} & set(sys.modules))"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout == "set()\n"
