"""How a shell is held."""

from dataclasses import KW_ONLY, dataclass

from numpy.typing import ArrayLike

from shellfem import values
from shellfem.errors import ModelError
from shellfem.model.frames import Frame

DOFS = ("ux", "uy", "uz", "rx", "ry", "rz")


@dataclass(frozen=True)
class Support:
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


@dataclass(frozen=True)
class Symmetry:
    """A node set on a plane of symmetry. It rules out modes that are not symmetric."""

    set: str
    normal: ArrayLike

    def __post_init__(self) -> None:
        values.direction("normal", self.normal)


@dataclass(frozen=True)
class RigidBody:
    """Ties a node set, such as an end ring, to a reference node that takes supports and loads.

    `reference` names a set of one node of the mesh, or else a new node `at` a position (by default
    the mean of the set's). If `pinned`, the shell is hinged to the body.
    """

    set: str
    reference: str
    _: KW_ONLY
    at: ArrayLike | None = None
    pinned: bool = False


Restraint = Support | Symmetry | RigidBody


def dof_numbers(dofs: str) -> list[int]:
    names = dofs.lower().replace(",", " ").split() if isinstance(dofs, str) else []
    if not names or not all(name in DOFS for name in names):
        raise ModelError(f"Expected some of {' '.join(DOFS)!r} in one string, not {dofs!r}.")
    return [DOFS.index(name) for name in names]
