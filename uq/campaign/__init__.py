"""Running a model many times: on workers, into a store, and on after an interruption."""

from .job import Outcome, Task, generator
from .samples import Samples, read_samples, stacked
from .session import CHOSEN_POINTS, Session, open_session
from .settings import Campaign
from .store import has_store, read_description

__all__ = [
    "CHOSEN_POINTS",
    "Campaign",
    "Outcome",
    "Samples",
    "Session",
    "Task",
    "generator",
    "has_store",
    "open_session",
    "read_description",
    "read_samples",
    "stacked",
]
