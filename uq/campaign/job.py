"""What a worker is sent, what it does with it, and what it sends back."""

import hashlib
import math
import pickle
import threading
import time
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import cloudpickle
import numpy as np
from threadpoolctl import ThreadpoolController

from ..errors import CampaignError
from ..variables.parameters import Model, fix

NAMESAKE = " (fuzzy)"  # tells a fuzzy parameter from an argument of the same name


@dataclass(frozen=True)
class Task:
    """Sample number `index`: the model at `point`, with the random numbers of stream `draw`, or
    for a `Problem` with the given `arguments` in place of random ones."""

    index: int
    draw: int
    point: dict[str, float]
    arguments: dict[str, Any] | None = None

    @property
    def record(self) -> dict[str, Any]:
        """Where the model is called, as the store keeps it. An array is known by its digest."""
        given = (self.arguments or {}).items()
        record = {name: _digest(v) if np.ndim(v) else float(v) for name, v in given}
        for name, value in self.point.items():
            record[name if record.get(name, value) == value else name + NAMESAKE] = value
        return record

    def restored(self, arguments: Iterable[str], parameters: Iterable[str]) -> "Task | None":
        """The task whose `record` is this one's `point`, unless that lacks one of its values."""
        given: dict[str, Any] = {name: self.point.get(name) for name in arguments}
        point: dict[str, Any] = {
            name: self.point.get(name + NAMESAKE, self.point.get(name)) for name in parameters
        }
        if not all(isinstance(value, float) for value in (*given.values(), *point.values())):
            return None
        return Task(self.index, self.draw, point, {k: np.float64(v) for k, v in given.items()})


def _digest(array: np.ndarray) -> str:
    return hashlib.sha256(np.asarray(array, dtype="<f8").tobytes()).hexdigest()[:32]


@dataclass(frozen=True)
class Outcome:
    """A finished task. If it failed, `value` is NaN and `failure` says why."""

    task: Task
    value: float | np.ndarray = math.nan
    failure: str = ""
    seconds: float = 0.0
    cpu_seconds: float = 0.0


def generator(seed: int, draw: int) -> np.random.Generator:
    """The random numbers of one draw, which depend on nothing but the two arguments."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(draw,)))


def evaluate(model: Model, seed: int, task: Task) -> Outcome:
    """Run one task. Whatever goes wrong in the model is an outcome, not an exception."""
    start, cpu_start = time.perf_counter(), time.thread_time()
    try:
        fixed: Any = fix(model, task.point) if task.point else model
        if task.arguments is None:
            value, failure = _checked(fixed(generator(seed, task.draw)))
        else:
            value, failure = _checked(fixed.function(**task.arguments))
    except (Exception, SystemExit) as error:
        value, failure = math.nan, f"{type(error).__name__}: {error}"
    seconds, cpu_seconds = time.perf_counter() - start, time.thread_time() - cpu_start
    return Outcome(task, value, failure, seconds, cpu_seconds)


def _checked(returned: Any) -> tuple[float | np.ndarray, str]:
    values = np.asarray(returned)
    if values.dtype.kind not in "biuf" or not values.size:
        return math.nan, f"the model returned {returned!r:.40}, which is no number or array"
    if not (finite := np.isfinite(values)).all():
        return math.nan, f"the model returned {values[~finite][0]}"
    return values.astype(float) if values.ndim else float(values), ""


_unpacked = threading.local()


@dataclass(frozen=True)
class Job:
    """A model packed for travel. Each worker unpacks it once, and so keeps its caches."""

    payload: bytes = field(repr=False)
    seed: int
    token: str = field(default_factory=lambda: uuid.uuid4().hex)

    @classmethod
    def pack(cls, model: Model, seed: int) -> "Job":
        try:
            return cls(cloudpickle.dumps(model), seed)
        except (pickle.PicklingError, TypeError) as error:
            raise CampaignError(
                f"the model cannot be sent to a worker ({error}); "
                "remove that part from it, or run it in this process with workers=0"
            ) from error

    def unpack(self) -> None:
        if getattr(_unpacked, "token", None) != self.token:
            _unpacked.model = pickle.loads(self.payload)
            _unpacked.libraries = ThreadpoolController()
            _unpacked.token = self.token

    def run(self, task: Task) -> Outcome:
        """Evaluate on one thread, so that sums are taken in the same order everywhere."""
        self.unpack()
        with _unpacked.libraries.limit(limits=1):
            return evaluate(_unpacked.model, self.seed, task)
