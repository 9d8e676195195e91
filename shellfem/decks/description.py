"""What a deck says, in terms that all formats share.

Nodes and elements are the indices of the draft mesh, and normals are those of the file.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from meshes.geometry import area_vectors, centres, unit
from meshes.io import Draft, Record
from shellfem.decks.steps import Step
from shellfem.errors import ModelError
from shellfem.model import Frame, Ply

#: Within this angle of the normal, a direction's projection depends on the facets alone.
_NEARLY_NORMAL = np.sin(np.radians(1.5))


@dataclass(frozen=True)
class Region:
    """A section. Thicknesses, angles, offset and direction may have a row for each element."""

    elements: np.ndarray
    plies: list[Ply]
    direction: np.ndarray | None
    offset: float | np.ndarray


@dataclass(frozen=True)
class Body:
    """Nodes that move rigidly with a reference node, if there is one."""

    nodes: np.ndarray
    reference: int | None
    pinned: bool

    @property
    def with_reference(self) -> np.ndarray:
        return self.nodes if self.reference is None else np.append(self.nodes, self.reference)


@dataclass(frozen=True)
class Coupling:
    """The load on a reference node is spread over other nodes, by their weights."""

    source: Record
    reference: int
    nodes: np.ndarray
    weights: np.ndarray
    takes_moments: bool


@dataclass(frozen=True)
class Loading:
    """Prescribed motions and loads, on every node and element."""

    motion: np.ndarray  # (n, 6), in each node's frame
    forces: np.ndarray  # (n, 6), global
    pressure: np.ndarray  # (m,), along the normal
    gravity: np.ndarray  # (m, 3)

    @classmethod
    def none(cls, draft: Draft) -> "Loading":
        n, m = len(draft.points), len(draft.cells)
        return cls(np.zeros((n, 6)), np.zeros((n, 6)), np.zeros(m), np.zeros((m, 3)))

    def __sub__(self, other: "Loading") -> "Loading":
        return Loading(*(own - vars(other)[name] for name, own in vars(self).items()))

    def __bool__(self) -> bool:
        return any(own.any() for own in vars(self).values())


@dataclass(frozen=True, kw_only=True)
class Description:
    """A model with the supports and loads of one step."""

    draft: Draft
    regions: list[Region]
    bodies: list[Body]
    couplings: list[Coupling]
    frames: list[Frame | None]
    frame_of: np.ndarray  # (n,): each node's place in `frames`
    held: np.ndarray  # (n, 6), in each node's frame
    constant: Loading
    growing: Loading  # with the load factor
    step: Step | None
    follower: bool = True
    auxiliary: list[int] = field(default_factory=list)  # nodes that only stood for something else


@contextmanager
def errors_at(source: Record) -> Iterator[None]:
    """Give the solver's own checks a line of the deck."""
    try:
        yield
    except ModelError as error:
        raise source.error(str(error)) from None


def at_centres(draft: Draft, elements: np.ndarray) -> np.ndarray:
    """(3, k, 3): the centre of each element, its direction of ξ there, and its unit normal.

    For a linear element that direction is its first edge.
    """
    points, cells = draft.points, draft.cells[elements]
    first_edges = points[cells[:, 1]] - points[cells[:, 0]]
    found = np.array([centres(points, cells), first_edges, unit(area_vectors(points, cells))])
    for shape, own, nodes in draft.by_shape(elements) if draft.order > 1 else ():
        centre = shape.nodes[: shape.corners].mean(axis=0, keepdims=True)
        xi, eta = (slopes[0] @ points[nodes] for slopes in shape.gradients(centre))
        found[:, own] = shape.values(centre)[0] @ points[nodes], xi, unit(np.cross(xi, eta))
    return found


def projected(directions: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """Unit vectors (k, 3) along the surface; zero where a direction is all but normal to it."""
    along = np.cross(normals, np.cross(unit(directions), normals))
    return unit(along) * (np.linalg.norm(along, axis=1, keepdims=True) > _NEARLY_NORMAL)
