"""How a shell is held."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from shellfem import values
from shellfem.constraints.map import Constraint, tangent_axes
from shellfem.constraints.multi_point import MultiPoint
from shellfem.constraints.nodes import Nodes
from shellfem.constraints.single_point import ROTATION, TRANSLATION, SinglePoint
from shellfem.elements.block import DeformableBlock, Vectors
from shellfem.errors import ModelError
from shellfem.model.frames import Frame, axes_at

DOFS = ("ux", "uy", "uz", "rx", "ry", "rz")
_IN_PLANE = 1e-4  # of the model's size: files give coordinates to about five digits


class Restraint:
    """Whatever holds a shell or joins its parts: by constraints, by elements, or by both."""

    def _add_nodes(self, nodes: Nodes) -> None:
        """Make the nodes that it needs, before anything refers to them."""

    def _constraints(self, nodes: Nodes) -> Iterable[Constraint]:
        return ()

    def _blocks(self, nodes: Nodes, vectors: Vectors) -> Iterable[DeformableBlock]:
        """`nodes` are those of the perfect shell, and `vectors` those of the imperfect one."""
        return ()


@dataclass(frozen=True)
class Support(Restraint):
    """Holds any of "ux uy uz rx ry rz" on a node set, in global axes unless a frame is given.

    A smooth shell does not resist turning about its normal, so holding an axis that is closer to
    the normal than to the surface has no effect there.
    """

    set: str
    dofs: str = "ux uy uz rx ry rz"
    _: KW_ONLY
    frame: Frame | None = None

    def __post_init__(self) -> None:
        dof_numbers(self.dofs)

    def _constraints(self, nodes: Nodes) -> Iterator[Constraint]:
        members = nodes.of(self.set)
        axes = axes_at(self.frame, nodes.points[members])
        for dof in dof_numbers(self.dofs):
            yield SinglePoint(f"Support on {self.set!r}", dof // 3, members, axes[:, dof % 3])


@dataclass(frozen=True)
class Symmetry(Restraint):
    """A node set on a plane of symmetry. It rules out modes that are not symmetric."""

    set: str
    normal: ArrayLike

    def __post_init__(self) -> None:
        values.direction("normal", self.normal)

    def _constraints(self, nodes: Nodes) -> Iterator[Constraint]:
        name, members = f"Symmetry on {self.set!r}", nodes.of(self.set)
        normal = values.direction("normal", self.normal)
        if np.ptp(nodes.points[members] @ normal) > _IN_PLANE * np.ptp(nodes.points, axis=0).max():
            raise ModelError(
                f"{name}: the nodes do not lie in one plane with the normal {self.normal!r}."
            )
        kinds = ROTATION, ROTATION, TRANSLATION
        for kind, axis in zip(kinds, tangent_axes(normal[None])[0], strict=True):
            yield SinglePoint(name, kind, members, np.broadcast_to(axis, (len(members), 3)))


@dataclass(frozen=True)
class RigidBody(Restraint):
    """Ties a node set, such as an end ring, to a reference node that takes supports and loads.

    `reference` names a set of one node of the mesh, or else a new node `at` a position (by default
    the mean of the set's). If `pinned`, the shell is hinged to the body.
    """

    set: str
    reference: str
    _: KW_ONLY
    at: ArrayLike | None = None
    pinned: bool = False

    def _add_nodes(self, nodes: Nodes) -> None:
        members = nodes.of(self.set)
        if self.reference not in nodes.sets:
            at = nodes.points[members].mean(axis=0) if self.at is None else self.at
            nodes.add(self.reference, values.vector("at", at))
        elif len(nodes.of(self.reference)) != 1 or self.at is not None:
            raise ModelError(
                f"The reference {self.reference!r} of a rigid body must be a new name, or a set "
                "of one node (and then takes no position)."
            )
        nodes.give_six_freedoms(nodes.of(self.reference))

    def _constraints(self, nodes: Nodes) -> Iterator[Constraint]:
        reference = nodes.of(self.reference)
        tied = np.setdiff1d(nodes.of(self.set), reference)
        masters = np.broadcast_to(reference, (len(tied), 1))
        name = f"The rigid body on {self.set!r}"
        yield MultiPoint(name, tied, masters, np.ones(masters.shape), self.pinned)


def dof_numbers(dofs: str) -> list[int]:
    names = dofs.lower().replace(",", " ").split() if isinstance(dofs, str) else []
    if not names or not all(name in DOFS for name in names):
        raise ModelError(f"Expected some of {' '.join(DOFS)!r} in one string, not {dofs!r}.")
    return [DOFS.index(name) for name in names]
