"""Loads as functions of time."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from shellfem.errors import ModelError
from shellfem.model.loading import Loading
from shellfem.model.loads import Displacement
from shellfem.model.model import Model

Amplitude = Callable[[float], float]


class Schedule:
    """The constant loads, plus each group of growing loads times its history."""

    def __init__(self, model: Model, history: Amplitude | Sequence[Amplitude]) -> None:
        structure = model._structure
        growing = [load for load in model.loads if not load.constant]
        histories = list(history) if isinstance(history, Sequence) else [history] * len(growing)
        if len(histories) != len(growing) or not all(map(callable, histories)):
            raise ModelError(
                "history must be a function of time, or a list with one for each of the "
                f"{len(growing)} loads that are not constant."
            )
        self._constant, self._groups = structure.constant, []
        self._moving: Amplitude | None = None
        for own in dict.fromkeys(histories):
            loads = [load for load, its in zip(growing, histories, strict=True) if its == own]
            loading = structure.loading(loads)
            if not any(isinstance(load, Displacement) for load in loads):
                loading = replace(loading, prescribed=0 * loading.prescribed)
            elif self._moving is not None:
                raise ModelError("All growing Displacements must share one history function.")
            else:
                self._moving = own
            self._groups.append((own, loading))
        self._prescribed = structure.growing.prescribed

    def at(self, time: float) -> Loading:
        return sum((_value(own, time) * loading for own, loading in self._groups), self._constant)

    def factor(self, time: float) -> float:
        """That of the prescribed displacements, or else of the first growing load."""
        first = self._moving or next((own for own, _ in self._groups), None)
        return _value(first, time) if first else 0.0

    def held_rates(self, time: float, span: float) -> tuple[np.ndarray, np.ndarray]:
        """The velocity and acceleration (n, 6) of the prescribed freedoms, by differences. A
        recursion as for the free ones would ring for ever after a kink in the history."""
        if self._moving is None:
            return 0 * self._prescribed, 0 * self._prescribed
        centre = max(time, span)
        before, now, after = (_value(self._moving, centre + k * span) for k in (-1, 0, 1))
        bend = (before - 2 * now + after) / span**2
        slope = (after - before) / (2 * span) + (time - centre) * bend
        return slope * self._prescribed, bend * self._prescribed


def _value(history: Amplitude, time: float) -> float:
    if not np.isfinite(value := float(history(time))):
        raise ModelError(f"The load history gives {value} at the time {time:.6g}.")
    return value
