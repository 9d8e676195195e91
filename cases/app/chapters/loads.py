"""The mesh error of the single loads that a chapter shows."""

from collections.abc import Callable
from typing import Any

import shellfem as sf
from uq.buckling import ImperfectShell

FINEST = 3.0  # times the unknowns: room for two further orders, and a bound on a report's time


def mesh_error_of(shell: ImperfectShell, state: sf.State) -> float | None:
    """Of the load in a state that `shell.path` ends in."""
    return estimated_error(lambda model: shell.path(model)[-1], state.model, state, shell.load)


def estimated_error(
    analysis: Callable[[sf.Model], Any],
    model: sf.Model,
    result: Any,
    quantity: Callable[[Any], Any],
    finest: float = FINEST,
) -> float | None:
    """Of a `quantity` in the model's `result`, from finer meshes. As in a study, order 1 gets no
    estimate; nor does a model whose finer mesh fails."""
    if model.mesh.order == 1:
        return None
    most = round(finest * 5 * len(model.mesh.points))  # five unknowns to a node
    try:
        found = sf.with_mesh_error(
            analysis, model, result=result, quantity=quantity, max_unknowns=most
        )
    except sf.NotConvergedError as error:  # its estimate is less sharp, but errs on the safe side
        found = error.result
    except (sf.AnalysisError, sf.ModelError):
        return None
    return found.mesh_error
