"""Local worker processes, kept apart so that one can crash or hang without harming the rest."""

import os
import signal
import threading
import time
import warnings
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import loky
import psutil
from loky.backend import get_context

from ..errors import CampaignError
from .job import Job, Outcome, Task

INTERPRETER_BYTES = 200e6  # Python with NumPy, SciPy and compiled kernels, before any work
TIMEOUT_FACTOR = 20  # a sample counts as hung after this many times the slowest one so far,
MIN_TIMEOUT = 300.0  # but not before this many seconds, in which a solver can compile
POLL_SECONDS = 0.1  # between looks at a busy worker: too short to notice after Ctrl-C
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def worker_count(wanted: int | None, bytes_each: float) -> int:
    """As many workers as wanted (by default one for each core), if memory holds them."""
    free = available_memory()
    fitting = max(1, int(free // (bytes_each + INTERPRETER_BYTES)))
    if wanted is not None and wanted > fitting:
        warnings.warn(
            f"using {fitting} workers instead of {wanted}: each needs "
            f"{(bytes_each + INTERPRETER_BYTES) / 1e9:.1f} GB, and {free / 1e9:.1f} GB are free",
            RuntimeWarning,
            stacklevel=2,
        )
    return min(wanted or loky.cpu_count(), fitting)


def available_memory() -> float:
    """Free bytes, within the limit of the container if there is one."""
    free = psutil.virtual_memory().available
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            allowed = int(Path("/sys/fs/cgroup", limit).read_text())
            free = min(free, allowed - psutil.Process().memory_info().rss)
    return free


class LocalWorkers:
    """A pool in which each thread supervises one process, and replaces it when it dies or hangs.

    The pools of loky and of the standard library fail every task when one worker dies, and loky's
    restarts a worker whose memory grows, which would throw the model's caches away.
    """

    def __init__(self, job: Job, *, count: int, timeout: float | None) -> None:
        self._job = job
        self._timeout = timeout
        self._slowest: float | None = None
        self._threads = ThreadPoolExecutor(count)
        self._workers: dict[int, Worker] = {}  # by the id of their thread
        self._starting = threading.Lock()
        self._closed = threading.Event()

    def submit(self, task: Task) -> Future[Outcome]:
        return self._threads.submit(self._run, task)

    def close(self) -> None:
        self._closed.set()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.end()

    def _run(self, task: Task) -> Outcome:
        worker, start = self._worker(), time.monotonic()
        try:
            worker.pipe.send(task)
            outcome: Outcome = self._answer(worker, timed=True)
        except (EOFError, OSError) as error:
            status = self._workers.pop(threading.get_ident()).end()
            hung = isinstance(error, TimeoutError)
            failure = str(error) if hung else f"the worker crashed or was killed (status {status})"
            return Outcome(task, failure=failure, seconds=time.monotonic() - start)
        if not outcome.failure:
            self._slowest = max(self._slowest or 0.0, outcome.seconds)
        return outcome

    def _worker(self) -> "Worker":
        """This thread's process, with the model unpacked."""
        thread = threading.get_ident()
        if thread not in self._workers:
            with self._starting:
                worker = self._workers[thread] = Worker()
            try:
                worker.pipe.send(self._job)
                problem = self._answer(worker, timed=False)
            except (EOFError, OSError):
                problem = "it ended before its first sample"
            if problem:
                self._workers.pop(thread).end()
                raise CampaignError(f"a worker could not load the model: {problem}")
        return self._workers[thread]

    def _answer(self, worker: "Worker", *, timed: bool) -> Any:
        """Counts polls, not the clock, so that a suspended run does not look hung."""
        waited = 0.0
        while not worker.pipe.poll(POLL_SECONDS):
            waited += POLL_SECONDS
            if self._closed.is_set():
                raise CampaignError("the campaign has ended")
            if timed and waited > (limit := self._time_limit()):
                raise TimeoutError(f"the worker hung: no result after {limit:.3g} s")
        return worker.pipe.recv()

    def _time_limit(self) -> float:
        if self._timeout is not None:
            return self._timeout
        if self._slowest is None:
            return float("inf")
        return max(MIN_TIMEOUT, TIMEOUT_FACTOR * self._slowest)


class Worker:
    """A fresh interpreter. It is not forked, and it does not run the user's script again."""

    def __init__(self) -> None:
        context = get_context("loky")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, os.getpid()), env=ONE_THREAD)
        self._process.start()
        far_end.close()

    def end(self) -> int:
        """Kill the process and whatever the model started from it; return its exit status."""
        with suppress(psutil.Error):
            process = psutil.Process(self._process.pid)
            for member in [*process.children(recursive=True), process]:
                with suppress(psutil.Error):
                    member.kill()
        self._process.join()
        self.pipe.close()
        return self._process.exitcode


def _serve(pipe: Connection, parent_id: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=_exit_with, args=(parent_id,), daemon=True).start()
    with suppress(EOFError, OSError):
        job = pipe.recv()
        try:
            job.unpack()
        except Exception as error:
            return pipe.send(f"{type(error).__name__}: {error}")
        pipe.send("")
        while True:
            pipe.send(job.run(pipe.recv()))


def _exit_with(parent_id: int) -> None:
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(parent_id)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)
