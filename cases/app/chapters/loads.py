"""The mesh error of the single loads that a chapter shows."""

import shellfem as sf
from uq.buckling import ImperfectShell


def mesh_error_of(shell: ImperfectShell, state: sf.State) -> float | None:
    """Of the load in a state that `shell.path` ends in. As in a study, order 1 gets no estimate;
    nor does a shell whose finer mesh fails."""
    if state.model.mesh.order == 1:
        return None

    def analysis(model: sf.Model) -> sf.State:
        return shell.path(model)[-1]

    try:
        found = sf.with_mesh_error(analysis, state.model, result=state, quantity=shell.load)
    except (sf.AnalysisError, sf.ModelError):
        return None
    return found.mesh_error
