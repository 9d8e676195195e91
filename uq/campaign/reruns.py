"""Which stored samples to run again on resuming, and whether their answers still hold."""

from collections.abc import Sequence

import numpy as np

from .inspection import ROUNDING
from .job import Outcome

FEW = 6  # the first, the last, the lowest, the highest, and two that lie far from those
# After an edit in the model's reach more are run again, for as long as the greater of these:
THOROUGH_SECONDS = 10.0  # what nobody minds,
THOROUGH_SHARE = 0.05  # or a share of the study's cost that does not matter.
MOST = 1000  # the round trip to a worker is not in a sample's seconds, and must not add up
NOISE = 1e-14  # the share of an array's largest entry that is left where a sum should be zero


def choose(stored: Sequence[Outcome], *, thorough: bool) -> list[Outcome]:
    """Samples spread over the time of the run, the parameters and the outputs, so that an edit is
    likely to show even if it acts in a part of their range only. `stored` must be successes."""
    if len(stored) <= FEW:
        return list(stored)
    outputs = [float(np.mean(each.value)) for each in stored]
    by_output = np.argsort(outputs, kind="stable")
    places = dict.fromkeys([0, len(stored) - 1, by_output[0], by_output[-1]])

    names = [name for name, value in stored[0].task.point.items() if not isinstance(value, str)]
    columns = [[each.task.point.get(name, 0.0) for each in stored] for name in names]
    ranks = np.column_stack([_ranks(each) for each in (range(len(stored)), outputs, *columns)])
    while len(places) < FEW:
        distances = [np.linalg.norm(ranks - ranks[place], axis=1) for place in places]
        places[np.min(distances, axis=0).argmax()] = None

    if thorough:
        cost = max(sum(each.seconds for each in stored), THOROUGH_SECONDS)
        share = max(THOROUGH_SECONDS / cost, THOROUGH_SHARE)
        count = min(int(share * len(stored)), MOST)
        if count > FEW:
            places |= dict.fromkeys(by_output[np.linspace(0, len(stored) - 1, count, dtype=int)])
    return [stored[place] for place in places]


def _ranks(values: Sequence[float]) -> np.ndarray:
    """From 0 to 1, and the same for equal values."""
    ranks = np.unique(values, return_inverse=True)[1]
    return ranks / max(ranks.max(), 1)


def difference(old: Outcome, new: Outcome, peers: Sequence[Outcome], tolerance: float) -> str:
    """In words, how a stored success has changed; empty if it has not.

    Each entry of an array is measured by its own size. Near zero that says nothing, so the
    entry's usual size among the `peers` counts as well. A model that iterates does not resolve
    what lies far below its largest entry, such as a vibration that has died away.
    """
    sample, shape = f"sample {old.task.index}", np.shape(old.value)
    if new.failure:
        return f"{sample} had a value, and now fails with {new.failure}"
    if np.shape(new.value) != shape:
        return f"{sample} had the shape {shape}, and now has {np.shape(new.value)}"
    before, after = np.ravel(old.value), np.ravel(new.value)
    if np.array_equal(before, after):
        return ""
    table = np.array([np.ravel(each.value) for each in peers if np.shape(each.value) == shape])
    usual = np.ma.median(np.ma.masked_equal(np.abs(table), 0), axis=0).filled(0)
    allowed = tolerance * np.maximum(np.abs(before), usual)
    about_zero = (table.min(axis=0) <= 0) & (table.max(axis=0) >= 0)
    noise = ROUNDING if tolerance > ROUNDING else about_zero * NOISE
    allowed += noise * np.abs(before).max()
    for entry in np.flatnonzero(np.abs(after - before) > allowed):
        place = f"entry {entry} of {sample}" if shape else sample
        return f"{place} was {before[entry]:.12g}, and is now {after[entry]:.12g}"
    return ""
