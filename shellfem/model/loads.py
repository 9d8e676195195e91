"""Loads. Each grows with the load factor, unless it is `constant`: those are applied first.

A component on a node set is a number, one value for each node of the set in ascending order, or a
function of x, y, z. Forces and moments keep their direction as the shell deforms.
"""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from shellfem.constraints.nodes import Nodes
from shellfem.constraints.single_point import SinglePoint
from shellfem.errors import ModelError
from shellfem.model.frames import Frame, axes_at
from shellfem.model.supports import DOFS
from shellfem.values import Field, at_points


@dataclass(frozen=True)
class _OnNodes:
    set: str
    _: KW_ONLY
    frame: Frame | None = None
    constant: bool = False


@dataclass(frozen=True, kw_only=True)
class Force(_OnNodes):
    """A force on each node of the set."""

    fx: Field = 0.0
    fy: Field = 0.0
    fz: Field = 0.0


@dataclass(frozen=True, kw_only=True)
class Moment(_OnNodes):
    """A moment on each node of the set."""

    mx: Field = 0.0
    my: Field = 0.0
    mz: Field = 0.0


@dataclass(frozen=True, kw_only=True)
class EdgeLoad(_OnNodes):
    """Force and moment per unit length, on the element edges that join nodes of the set."""

    fx: Field = 0.0
    fy: Field = 0.0
    fz: Field = 0.0
    mx: Field = 0.0
    my: Field = 0.0
    mz: Field = 0.0


@dataclass(frozen=True, kw_only=True)
class Displacement(_OnNodes):
    """Prescribed displacements and rotations (in radians); the components left out stay free."""

    ux: Field | None = None
    uy: Field | None = None
    uz: Field | None = None
    rx: Field | None = None
    ry: Field | None = None
    rz: Field | None = None

    def __post_init__(self) -> None:
        if all(getattr(self, dof) is None for dof in DOFS):
            raise ModelError(f"Displacement on {self.set!r} prescribes nothing; give e.g. uz=-1.")

    def _constraints(self, nodes: Nodes) -> Iterator[SinglePoint]:
        name, members = f"Displacement on {self.set!r}", nodes.of(self.set)
        points = nodes.points[members]
        axes = axes_at(self.frame, points)
        for number, dof in enumerate(DOFS):
            if (field := getattr(self, dof)) is not None:
                given = at_points(f"{dof} on {self.set!r}", field, points)
                yield SinglePoint(
                    name, number // 3, members, axes[:, number % 3], given, self.constant
                )

    def _held(self) -> "Displacement":
        """The same components, prescribed as zero."""
        zeros: dict[str, Any] = {dof: 0.0 for dof in DOFS if getattr(self, dof) is not None}
        return replace(self, **zeros)


@dataclass(frozen=True)
class Pressure:
    """Pressure on an element set, or everywhere. A positive one pushes against the normal.

    A `follower` pressure stays normal to the deformed surface, as that of a fluid does.
    """

    value: Field
    set: str | None = None
    _: KW_ONLY
    follower: bool = True
    constant: bool = False


@dataclass(frozen=True, kw_only=True)
class Gravity:
    """The weight under an acceleration, from the materials' densities."""

    gx: float = 0.0
    gy: float = 0.0
    gz: float = 0.0
    set: str | None = None
    constant: bool = False


Load = Force | Moment | EdgeLoad | Displacement | Pressure | Gravity
