"""Continuation steps strung together into a path, up to a goal."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shellfem.analyses import modes
from shellfem.errors import AnalysisError
from shellfem.model import Model
from shellfem.results import Path, StabilityPoint, State
from shellfem.solvers.corrector import Plane
from shellfem.solvers.equilibrium import Equilibrium
from shellfem.solvers.stepper import Continuation, Step


@dataclass(frozen=True)
class Goal:
    """Take the value of `control` to `target`, by way of `steps` equally spaced stations."""

    control: Plane
    target: float
    steps: int = 1
    turning_back: str | None = None  # why the path must end if that value turns back


def walk(
    model: Model,
    point: Equilibrium,
    goal: Goal,
    tolerance: float = 1e-3,
    max_steps: int = 1000,
    until: Callable[[State], bool] | None = None,
    onward: np.ndarray | None = None,
) -> tuple[Path, Equilibrium]:
    """`onward` is the direction of the unknowns in which an arc-length path sets out."""
    states, control = [point.state(model)], goal.control
    origin = control.value(point.u, point.factor)
    if goal.target == origin:
        return Path(tuple(states)), point
    if not point.distortion_rate:  # no load, a rigid shift, or all of it straight into supports
        end = point.at(point.u + (goal.target - origin) * point.slope, goal.target)
        return Path((*states, end.state(model))), end
    stations = list(np.linspace(goal.target, origin, goal.steps, endpoint=False))
    sense, stride = np.sign(goal.target - origin), abs(goal.target - origin) / goal.steps
    heading = sense * np.sign(control.value(point.slope, 1.0))
    if onward is not None and goal.turning_back is None:
        heading = np.sign((point.layout.metric**2 * onward) @ point.slope)
    stepper = Continuation(point, heading, tolerance)
    del point

    def failure(reason: str) -> AnalysisError:
        message = f"The path ends at the load factor {states[-1].factor:.6g}: {reason}."
        return AnalysisError(message, Path(tuple(states)))

    for _ in range(max_steps):
        step = stepper.advance(control, stations[-1], stride)
        if step is None:
            raise failure("no equilibrium was found beyond it, however short the step")
        if step.crossed:
            states[-1] = _stability_point(model, step, states[:-1])
        if (
            goal.turning_back
            and sense * stepper.heading * control.value(stepper.point.slope, 1.0) < 0
        ):
            raise failure(goal.turning_back)
        states.append(stepper.point.state(model))
        if step.landed:
            stations.pop()
        if not stations or (until is not None and until(states[-1])):
            return Path(tuple(states)), stepper.point
    raise failure(f"its target is not reached in max_steps={max_steps} steps")


def _stability_point(model: Model, step: Step, before: list[State]) -> StabilityPoint:
    start = step.start
    ends = [start.factor, step.end.factor, *([start.factor + step.predicted] * step.turned)]
    vector, mode, resolution = modes.describe(start.solution, step.mode)
    return StabilityPoint(
        model,
        start.factor,
        start.negative_pivots,
        start.solution,
        bracket=(min(ends), max(ends)),
        kind="limit" if step.turned else "bifurcation",
        mode=mode,
        elements_per_half_wave=resolution,
        _before=tuple(before),
        _vector=vector,
    )
