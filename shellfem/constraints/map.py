"""Supports and prescribed displacements as axes at each node, of which some are free.

Every node has six *slots*: three axes of translation and three of rotation, chosen so that each is
wholly free or wholly held. At a smooth node one rotation slot is spent on the normal.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from meshes.geometry import unit
from shellfem import values
from shellfem.constraints.nodes import Nodes
from shellfem.errors import ModelError
from shellfem.model.frames import axes_at
from shellfem.model.loads import Displacement
from shellfem.model.supports import DOFS, Support, Symmetry, dof_numbers

Condition = Support | Symmetry | Displacement
_HALFWAY = np.sqrt(0.5)  # the cosine at which an axis is as near the normal as the surface


@dataclass(frozen=True)
class _Hold:
    """On each of `nodes`, the translation (kind 0) or rotation (1) along an axis has a value."""

    source: Condition
    kind: int
    nodes: np.ndarray
    axes: np.ndarray
    values: np.ndarray | float = 0.0

    @property
    def constant(self) -> bool | None:
        """None for a support, which holds under both kinds of load."""
        return self.source.constant if isinstance(self.source, Displacement) else None


class Constraints:
    def __init__(self, nodes: Nodes, normals: np.ndarray, conditions: Sequence[Condition]) -> None:
        count = len(nodes.points)
        holds = [hold for condition in conditions for hold in _holds(condition, nodes)]
        self.axes = np.tile(np.eye(3), (count, 2, 1))  #: (n, 6, 3)
        self.free = np.repeat(nodes.used[:, None], 6, axis=1)
        for kind, slots in enumerate([slice(0, 3), slice(3, 6)]):
            touched, spans = _spans(count, [hold for hold in holds if hold.kind == kind])
            strength, axes = np.linalg.eigh(spans)
            self.axes[touched, slots] = axes.mT
            self.free[touched, slots] &= strength < 1e-8
        self.swivels = self._drop_drilling(nodes.smooth, normals)  #: free to tilt either way
        self.axes[self.swivels, 3:] = tangent_axes(normals[self.swivels])

        self.linked = np.zeros_like(self.free)  #: slots that follow a reference node
        self.linked[nodes.tied, :3], self.linked[nodes.clamped, 3:] = True, True
        self.free &= ~self.linked
        self.axes[nodes.clamped, 3:] = self.axes[nodes.master[nodes.clamped], 3:]
        for hold in holds:
            self._check(hold, nodes)
        _require_separable(holds, nodes)

        #: The slots' values (n, 6) under the growing (False) and the constant (True) loads.
        self.prescribed = {
            constant: self._prescribed(
                [hold for hold in holds if hold.constant in (constant, None)], nodes
            )
            for constant in (False, True)
        }

    def _drop_drilling(self, smooth: np.ndarray, normals: np.ndarray) -> np.ndarray:
        """Leave smooth nodes only rotations that tilt the normal. Free axes come first."""
        axes, free = self.axes[:, 3:], self.free[:, 3:]
        choices = np.where(smooth, free.sum(axis=1), 0)
        near_normal = np.abs(np.einsum("nai,ni->na", axes, normals)) > _HALFWAY
        free[(choices == 1) & near_normal[:, 0]] = False
        hinged = (choices == 2) & ~near_normal[:, 2]
        axes[hinged, 0] = unit(np.cross(axes[hinged, 2], normals[hinged]))
        axes[hinged, 1] = np.cross(axes[hinged, 2], axes[hinged, 0])
        free[hinged] = True, False, False
        swivels = (choices >= 2) & ~hinged
        free[swivels] = True, True, False
        return np.flatnonzero(swivels)

    def _check(self, hold: _Hold, nodes: Nodes) -> None:
        if (tied := hold.nodes[self.linked[hold.nodes, 3 * hold.kind]]).size:
            raise ModelError(
                f"{_name(hold)} holds {nodes.name(tied)} of a rigid body. Leave them out "
                "of the set, and hold the body's reference node instead."
            )
        if not nodes.used[hold.nodes].any():
            raise ModelError(f"{_name(hold)} holds only nodes that belong to no element.")
        drilled = np.isin(hold.nodes, self.swivels) & (hold.values != 0)
        if hold.kind == 1 and drilled.any():
            raise ModelError(
                f"{_name(hold)} turns {nodes.name(hold.nodes[drilled])} about the normal, "
                "which does not move a shell. Prescribe translations, or use a RigidBody."
            )

    def _prescribed(self, holds: list[_Hold], nodes: Nodes) -> np.ndarray:
        count = len(self.free)
        motion = np.zeros((count, 2, 3))
        for kind in range(2):
            own = [hold for hold in holds if hold.kind == kind]
            for hold in own:
                motion[hold.nodes, kind] += hold.axes * np.reshape(hold.values, (-1, 1))
            touched, spans = _spans(count, own)
            inverse = np.linalg.pinv(spans, rtol=1e-8, hermitian=True)
            motion[touched, kind] = np.einsum("nij,nj->ni", inverse, motion[touched, kind])
            largest = max((np.abs(hold.values).max() for hold in own), default=0.0)
            for hold in reversed(own):
                misfit = np.abs(np.sum(motion[hold.nodes, kind] * hold.axes, axis=1) - hold.values)
                if (faulty := hold.nodes[misfit > 1e-8 * largest]).size:
                    raise ModelError(
                        f"{_name(hold)} contradicts another support or displacement on "
                        f"{nodes.name(faulty)}. Give each direction one condition."
                    )
        slots = np.einsum("nkai,nki->nka", self.axes.reshape(count, 2, 3, 3), motion)
        return np.where(self.free, 0.0, slots.reshape(count, 6))


def tangent_axes(normals: np.ndarray) -> np.ndarray:
    """Right-handed axes (k, 3, 3) whose last is the normal."""
    first = unit(np.cross(np.eye(3)[np.abs(normals).argmin(axis=1)], normals))
    return np.stack([first, np.cross(normals, first), normals], axis=1)


def _require_separable(holds: list[_Hold], nodes: Nodes) -> None:
    """Constant and growing displacements are added, which needs parallel or orthogonal axes."""
    moved = [hold for hold in holds if isinstance(hold.source, Displacement)]
    for one, other in combinations(moved, 2):
        if one.kind == other.kind and one.constant != other.constant:
            shared, i, j = np.intersect1d(one.nodes, other.nodes, return_indices=True)
            overlap = np.sum(one.axes[i] * other.axes[j], axis=1) ** 2
            if (skew := shared[overlap * (1 - overlap) > 1e-10]).size:
                raise ModelError(
                    f"{_name(one)} and {_name(other)}, of which one is constant, are neither "
                    f"parallel nor at right angles on {nodes.name(skew)}. Use one frame."
                )


def _name(hold: _Hold) -> str:
    return f"{type(hold.source).__name__} on {hold.source.set!r}"


def _spans(count: int, holds: list[_Hold]) -> tuple[np.ndarray, np.ndarray]:
    """The nodes that are held, and for each Σ axis ⊗ axis: its range is what is held."""
    spans = np.zeros((count, 3, 3))
    for hold in holds:
        spans[hold.nodes] += hold.axes[:, :, None] * hold.axes[:, None, :]
    touched = np.flatnonzero(spans.any(axis=(1, 2)))
    return touched, spans[touched]


def _holds(condition: Condition, nodes: Nodes) -> Iterator[_Hold]:
    members = nodes.of(condition.set)
    points = nodes.points[members]
    if isinstance(condition, Symmetry):
        normal = values.direction("normal", condition.normal)
        if np.ptp(points @ normal) > 1e-4 * np.ptp(nodes.points, axis=0).max():
            raise ModelError(
                f"Symmetry on {condition.set!r}: the nodes do not lie in one plane with the "
                f"normal {condition.normal!r}."
            )
        for kind, axis in zip((1, 1, 0), tangent_axes(normal[None])[0], strict=True):
            yield _Hold(condition, kind, members, np.broadcast_to(axis, points.shape))
        return
    axes = axes_at(condition.frame, points)
    if isinstance(condition, Support):
        for dof in dof_numbers(condition.dofs):
            yield _Hold(condition, dof // 3, members, axes[:, dof % 3])
        return
    for dof, name in enumerate(DOFS):
        if (field := getattr(condition, name)) is not None:
            given = values.at_points(f"{name} on {condition.set!r}", field, points)
            yield _Hold(condition, dof // 3, members, axes[:, dof % 3], given)
