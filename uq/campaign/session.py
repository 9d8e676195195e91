"""One run of a campaign: hand out the tasks that are missing, and store what comes back."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import islice
from queue import SimpleQueue

import numpy as np
from threadpoolctl import threadpool_limits

from ..errors import CampaignError, ParameterError
from ..variables.parameters import Model, fuzzy_parameters
from .identity import describe
from .job import Job, Outcome, Task, evaluate
from .progress import Meter
from .samples import Samples
from .settings import Campaign
from .store import Store
from .workers import LocalWorkers, worker_count

IN_FLIGHT = 1024  # tasks handed out at a time: enough for a cluster, and no burden on memory
HOPELESS = 16  # give up when this many samples have failed and none has succeeded


@contextmanager
def open_session(
    model: Model, campaign: Campaign, *, method: str, arrays: bool = False
) -> Iterator["Session"]:
    """Open the store of the study that `model`, `method` and the seed make up. Unless the method
    takes `arrays`, the model must return one number."""
    if not callable(model):
        raise ParameterError("a model is a callable that takes a NumPy random generator")
    study = {"method": method, "seed": str(campaign.seed)}
    if campaign.folder is not None:
        study |= describe(model)
    with ExitStack() as resources:
        store = resources.enter_context(closing(Store(campaign.folder, study)))
        meter = resources.enter_context(closing(Meter(visible=campaign.progress)))
        resources.enter_context(threadpool_limits(limits=1))
        yield Session(model, campaign, store, meter, resources, arrays)


class Session:
    """An open campaign. Workers start with the first task that is not in the store."""

    def __init__(
        self,
        model: Model,
        campaign: Campaign,
        store: Store,
        meter: Meter,
        resources: ExitStack,
        arrays: bool,
    ) -> None:
        self._model, self._campaign, self._arrays = model, campaign, arrays
        self._store, self._meter, self._resources = store, meter, resources
        self._outcomes = store.read()
        self._n_failed = sum(bool(each.failure) for each in self._outcomes.values())
        if self._outcomes:
            meter.say(f"Resuming: {len(self._outcomes):,} samples are in {campaign.folder}")

    @property
    def outcomes(self) -> Mapping[int, Outcome]:
        """All that is finished, by index."""
        return self._outcomes

    def has(self, count: int) -> bool:
        """Whether the first `count` samples are all finished."""
        return all(index in self._outcomes for index in range(count))

    def samples(self, count: int) -> Samples:
        """The first `count` samples, of which at least two must have succeeded."""
        outcomes = [self._outcomes[index] for index in range(count)]
        if sum(not each.failure for each in outcomes) < 2:
            raise _too_many_failed(outcomes)
        self._check_shapes(outcomes)
        names = list(fuzzy_parameters(self._model))
        return Samples.of(outcomes, seed=self._campaign.seed, names=names)

    def run(self, tasks: Iterable[Task], *, expected: int = 0) -> None:
        """Finish the tasks. `expected` is the likely size of the whole study, if more follow."""
        missing = [task for task in tasks if task.index not in self._outcomes]
        if not missing:
            return
        total = max(expected, len(self._outcomes) + len(missing))
        self._meter.show(done=len(self._outcomes), failed=self._n_failed, total=total)
        for outcomes in self._finished(missing):
            self._store.add(outcomes)
            self._check_shapes(outcomes)
            for each in outcomes:  # without their arguments, which may be large
                task = Task(each.task.index, each.task.draw, each.task.record)
                self._outcomes[task.index] = replace(each, task=task)
            self._n_failed += sum(bool(each.failure) for each in outcomes)
            self._meter.show(done=len(self._outcomes), failed=self._n_failed, total=total)
            if self._n_failed == len(self._outcomes) >= HOPELESS:
                raise _too_many_failed(list(self._outcomes.values()))

    def _check_shapes(self, outcomes: list[Outcome]) -> None:
        if not self._arrays and any(np.ndim(each.value) for each in outcomes):
            raise ParameterError(
                "this method needs a model that returns one number, not an array; "
                "uq.sample and uq.evaluate take arrays"
            )

    def _finished(self, tasks: list[Task]) -> Iterator[list[Outcome]]:
        """The outcomes as they arrive; those that arrive together share one commit."""
        if self._campaign.workers == 0:
            yield from ([evaluate(self._model, self._campaign.seed, task)] for task in tasks)
            return
        suspects = yield from self._dispatch(tasks)
        for task in suspects:  # Dask also blames the tasks that were queued beside a deadly one
            if (yield from self._dispatch([task])):
                yield [Outcome(task, failure="every worker that ran this sample crashed")]

    def _dispatch(self, tasks: list[Task]) -> Generator[list[Outcome], None, list[Task]]:
        """Yield outcomes, and return the tasks that a cluster gave up because workers died.

        Any other error around the model is no property of the sample, so it is not stored.
        """
        waiting = iter(tasks)
        suspects: list[Task] = []
        pending: dict[Future[Outcome], Task] = {}
        arrived: SimpleQueue[Future[Outcome]] = SimpleQueue()
        try:
            while True:
                for task in islice(waiting, IN_FLIGHT - len(pending)):
                    future = self._submit(task)
                    pending[future] = task
                    future.add_done_callback(arrived.put)
                if not pending:
                    return suspects
                batch = [arrived.get(), *(arrived.get() for _ in range(arrived.qsize()))]
                yield [future.result() for future in batch if _error(future) is None]
                for future in batch:
                    task, error = pending.pop(future), _error(future)
                    if type(error).__name__ == "KilledWorker":
                        suspects.append(task)
                    elif error is not None:
                        raise _interrupted(error) from error
        finally:
            for future in pending:
                future.cancel()

    def _submit(self, task: Task) -> Future[Outcome]:
        submit = self._submitter
        try:
            return submit(task)
        except Exception as error:
            raise _interrupted(error) from error

    @cached_property
    def _submitter(self) -> Callable[[Task], Future[Outcome]]:
        campaign = self._campaign
        job = Job.pack(self._model, campaign.seed)
        if (executor := campaign.executor) is not None:
            return lambda task: executor.submit(job.run, task)
        count = worker_count(campaign.workers, getattr(self._model, "memory_needed", 0))
        workers = LocalWorkers(job, count=count, timeout=campaign.timeout)
        return self._resources.enter_context(closing(workers)).submit


def _error(future: Future[Outcome]) -> BaseException | None:
    return CancelledError("a task was cancelled") if future.cancelled() else future.exception()


def _interrupted(error: BaseException) -> CampaignError:
    return CampaignError(
        f"the workers cannot run the model ({type(error).__name__}: {error}). "
        "Samples already in the folder are kept; run the study again to resume"
    )


def _too_many_failed(outcomes: list[Outcome]) -> CampaignError:
    failed = [each for each in outcomes if each.failure]
    first = min(failed, key=lambda each: each.task.index)
    return CampaignError(
        f"{len(failed)} of {len(outcomes)} samples failed, so there is nothing to estimate from. "
        f"Sample {first.task.index}: {first.failure}"
    )
