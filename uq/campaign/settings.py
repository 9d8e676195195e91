"""Where and how a study runs."""

from concurrent.futures import Executor
from dataclasses import KW_ONLY, dataclass
from pathlib import Path

from ..errors import ParameterError, require_count
from ..variables.fuzzy import require_positive


@dataclass(frozen=True)
class Campaign:
    """Where and how a study runs. Of these settings only `seed` changes its numbers.

    Each finished sample goes at once into `folder`, from where the same study resumes; without
    a folder nothing is kept. `workers` is the number of local processes: by default one for each
    core, as far as memory allows, and 0 for the calling process itself. An `executor` takes
    their place. A local sample that runs longer than `timeout` seconds counts as failed; by
    default that is 20 times the slowest so far, and at least five minutes.

    On resuming, a few stored samples are run again, and a changed model raises `StoreError`.
    `accept_changes` goes on all the same, and the results say so. `retry_failed` runs the stored
    failures again.
    """

    folder: str | Path | None = None
    _: KW_ONLY
    seed: int = 0
    workers: int | None = None
    executor: Executor | None = None
    timeout: float | None = None
    progress: bool = True
    accept_changes: bool = False
    retry_failed: bool = False

    def __post_init__(self) -> None:
        require_count("seed", self.seed, at_least=0)
        if self.workers is not None:
            require_count("workers", self.workers, at_least=0)
            if self.executor is not None:
                raise ParameterError("give workers or an executor, not both")
        if self.timeout is not None:
            require_positive("timeout", self.timeout)
            if self.executor is not None or self.workers == 0:
                raise ParameterError("a timeout needs local worker processes, which can be ended")
