"""Running a model many times: on workers, into a store, and on after an interruption."""

from .job import Outcome, Task, generator
from .samples import Samples, stacked
from .session import Session, open_session
from .settings import Campaign
from .store import has_store

__all__ = [
    "Campaign",
    "Outcome",
    "Samples",
    "Session",
    "Task",
    "generator",
    "has_store",
    "open_session",
    "stacked",
]
