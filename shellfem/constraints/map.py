"""The constraint map: which freedoms are free, which prescribed, and which follow others.

Every node has six freedoms, along three axes of translation and three of rotation. The axes are
chosen so that each freedom is wholly of one kind. A smooth node has no rotation about its normal.
"""

from collections.abc import Sequence

import numpy as np

from meshes.geometry import unit
from shellfem.constraints import single_point
from shellfem.constraints.multi_point import Links, MultiPoint
from shellfem.constraints.nodes import Nodes
from shellfem.constraints.single_point import ROTATION, SinglePoint
from shellfem.errors import ModelError

Constraint = SinglePoint | MultiPoint
_HALFWAY = np.sqrt(0.5)  # the cosine at which an axis is as near the normal as the surface


class ConstraintMap:
    """`normals` has one for each node. Dependent freedoms keep the global axes."""

    def __init__(
        self, nodes: Nodes, normals: np.ndarray, constraints: Sequence[Constraint]
    ) -> None:
        self.links = Links(nodes, [each for each in constraints if isinstance(each, MultiPoint)])
        held = [each for each in constraints if isinstance(each, SinglePoint)]
        self._axes, self.free = single_point.principal_axes(len(nodes), held)
        self.free &= nodes.used[:, None] & ~self.links.dependent
        #: The smooth nodes that may tilt either way, and those that may tilt about one axis.
        self.tilting, self._hinged = self._drop_drilling(nodes.smooth, normals)
        for each in held:
            self._check(each, nodes)
        single_point.require_separable(nodes, held)
        self._motions = {
            constant: single_point.prescribed_motion(
                nodes, [each for each in held if each.constant in (constant, None)]
            )
            for constant in (False, True)
        }

    def axes(self, normals: np.ndarray) -> np.ndarray:
        """(n, 6, 3): the axes of the freedoms, on a shell with these normals."""
        axes, hinged = self._axes.copy(), self._hinged
        axes[self.tilting, 3:] = tangent_axes(normals[self.tilting])
        axes[hinged, 3] = unit(np.cross(axes[hinged, 5], normals[hinged]))
        axes[hinged, 4] = np.cross(axes[hinged, 5], axes[hinged, 3])
        return axes

    def prescribed(self, axes: np.ndarray, *, constant: bool) -> np.ndarray:
        """(n, 6): the values of the freedoms under the constant or the growing loads."""
        values = np.einsum("nkai,nki->nka", axes.reshape(-1, 2, 3, 3), self._motions[constant])
        return np.where(self.free, 0.0, values.reshape(-1, 6))

    def _drop_drilling(self, smooth: np.ndarray, normals: np.ndarray) -> tuple[np.ndarray, ...]:
        """Leave smooth nodes only the rotations that tilt the normal."""
        free = self.free[:, 3:]
        choices = np.where(smooth, free.sum(axis=1), 0)
        near_normal = np.abs(np.einsum("nai,ni->na", self._axes[:, 3:], normals)) > _HALFWAY
        free[(choices == 1) & near_normal[:, 0]] = False
        hinged = (choices == 2) & ~near_normal[:, 2]
        tilting = (choices >= 2) & ~hinged
        free[hinged], free[tilting] = (True, False, False), (True, True, False)
        return np.flatnonzero(tilting), np.flatnonzero(hinged)

    def _check(self, held: SinglePoint, nodes: Nodes) -> None:
        if (tied := held.nodes[self.links.dependent[held.nodes, 3 * held.kind]]).size:
            raise ModelError(
                f"{held.name} holds {nodes.name(tied)} of a rigid body. Leave them out "
                "of the set, and hold the body's reference node instead."
            )
        if not nodes.used[held.nodes].any():
            raise ModelError(f"{held.name} holds only nodes that belong to no element.")
        drilled = np.isin(held.nodes, self.tilting) & (held.values != 0)
        if held.kind == ROTATION and drilled.any():
            raise ModelError(
                f"{held.name} turns {nodes.name(held.nodes[drilled])} about the normal, "
                "which does not move a shell. Prescribe translations, or use a RigidBody."
            )


def tangent_axes(normals: np.ndarray) -> np.ndarray:
    """Right-handed axes (k, 3, 3) whose last is the normal."""
    first = unit(np.cross(np.eye(3)[np.abs(normals).argmin(axis=1)], normals))
    return np.stack([first, np.cross(normals, first), normals], axis=1)
