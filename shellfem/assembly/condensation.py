"""Rigid bodies: the stiffness of tied nodes passes to their reference node."""

import numpy as np
from scipy.sparse import coo_array

from shellfem.assembly.kinematics import Chart, Shape


def condense(chart: Chart, shape: Shape, values: np.ndarray) -> np.ndarray:
    """Gᵀ K G, where G gives the motion of every assembled slot from that of the unknowns."""
    layout = chart.structure.layout
    nodes, assembled, unknowns = layout.nodes, layout.assembled, layout.unknowns
    tied, masters = nodes.tied, nodes.master[nodes.tied]

    blocks = np.zeros((len(tied), 6, 6))  # tied slot, reference node's slot
    blocks[:, :3, :3] = chart.axes[masters, :3].mT
    blocks[:, :3, 3:] = shape.director_rates[chart.structure.arms].mT
    blocks[nodes.clamped[tied], 3:, 3:] = np.eye(3)
    rows, columns = np.broadcast_arrays(
        assembled.equations[tied][:, :, None], unknowns.equations[masters][:, None, :]
    )
    present = (blocks != 0) & (columns >= 0)
    count = len(unknowns.slots)
    entries = np.r_[np.ones(count), blocks[present]]
    rows = np.r_[assembled.equations.ravel()[unknowns.slots], rows[present]]
    columns = np.r_[np.arange(count), columns[present]]
    motion = coo_array((entries, (rows, columns)), (len(assembled.slots), count)).tocsc()
    return unknowns.pattern.from_scipy(motion.T @ assembled.pattern.to_scipy(values) @ motion)
