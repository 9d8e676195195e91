"""One factor of a separable random field, and the square root of its correlation."""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import product
from typing import Literal

import numpy as np

import meshes

from ..errors import ParameterError, require_count
from ..variables.fuzzy import require_positive
from ..variables.parameters import fix, fuzzy_parameters
from .correlation import Correlation
from .karhunen_loeve import Root, expand, fewest_nodes
from .spaces import Curved, Flat, Space

Nodes = int | np.ndarray | Literal["auto"] | None
VARIANCE_ERROR = 0.01  # half a per cent of the amplitude, far less than measurements can tell


@dataclass(frozen=True, eq=False)
class Axis:
    """How a field is correlated along one coordinate of its points.

    `coordinates` is (n,), or (n, k) for a correlation in the straight-line distance in k
    dimensions. With a `circumference` the coordinate is the arc length on a closed ring, and
    distance is measured the shorter way round.

    `nodes` is the stochastic mesh of the EOLE method: a number of evenly spread nodes, their
    coordinates, or "auto" for about the fewest that lose at most `variance_error` of the variance
    at any point. Without it the expansion is Karhunen–Loève's, on the distinct coordinates.
    With `captured`, only the largest modes are kept that carry this share of the variance.
    """

    coordinates: np.ndarray
    correlation: Correlation
    _: KW_ONLY
    nodes: Nodes = None
    circumference: float | None = None
    variance_error: float = VARIANCE_ERROR
    captured: float | None = None
    _surface: meshes.Mesh | None = field(default=None, repr=False)  # for a store to compare
    _curved: Curved | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        coordinates = _columns("coordinates", self.coordinates)
        object.__setattr__(self, "coordinates", coordinates)
        dimension = coordinates.shape[1]
        if not callable(self.correlation):
            raise ParameterError("correlation must be a function of distance")
        if self.circumference is not None:
            require_positive("circumference", self.circumference)
            if dimension > 1:
                raise ParameterError("a ring needs one coordinate for each point: its arc length")
        for name in ("variance_error", "captured"):
            if (share := getattr(self, name)) is not None and not 0 < share <= 1:
                raise ParameterError(f"{name} is a share above 0 and at most 1, not {share}")
        if isinstance(self.nodes, str) and self.nodes == "auto":
            object.__setattr__(self, "nodes", self._enough_nodes())
        elif self.nodes is not None and np.ndim(self.nodes) == 0:
            require_count("nodes", self.nodes, at_least=2)
        elif self.nodes is not None and self._curved is not None:
            raise ParameterError('on a surface, nodes is a number of nodes or "auto"')
        elif self.nodes is not None and _columns("nodes", self.nodes).shape[1] != dimension:
            raise ParameterError(f"nodes need {dimension} coordinate(s) each, like the points")

    @property
    def eigenvalues(self) -> np.ndarray:
        """The share of the variance in each mode, largest first. For evenly spread points or
        nodes, that times the length or area is the eigenvalue of Karhunen–Loève's integral."""
        return self.root.eigenvalues[::-1] / self.root.eigenvalues.sum()

    @cached_property
    def root(self) -> Root:
        space = self._space()
        if isinstance(self.nodes, int | np.integer):
            nodes = space.nodes(int(self.nodes))
        else:
            nodes = space.points if self.nodes is None else _columns("nodes", self.nodes)
        return expand(space, nodes, self.correlation, self.captured)

    def _space(self) -> Space:
        return self._curved or Flat(self.coordinates, self.circumference)

    def _enough_nodes(self) -> int | None:
        """One stochastic mesh for all values of the fuzzy parameters, so that a draw means the
        same at each. None if it takes every point."""
        fuzzy, space = fuzzy_parameters(self.correlation), self._space()
        count = 2
        for corner in product(*(number.support for number in fuzzy.values())):
            correlation = fix(self.correlation, dict(zip(fuzzy, corner, strict=True)))
            count = fewest_nodes(space, correlation, self.variance_error, start=count)
        return count if count < len(space.points) else None


def surface_axis(
    mesh: meshes.Mesh,
    correlation: Correlation,
    *,
    nodes: int | Literal["auto"] | None = "auto",
    variance_error: float = VARIANCE_ERROR,
    captured: float | None = None,
) -> Axis:
    """The one axis of a field on the nodes of any mesh, with distance along the surface."""
    if not isinstance(mesh, meshes.Mesh):
        raise ParameterError("surface_axis needs a meshes.Mesh; for bare points use uq.Axis")
    return Axis(
        mesh.points,
        correlation,
        nodes=nodes,
        variance_error=variance_error,
        captured=captured,
        _surface=mesh,
        _curved=Curved(mesh),
    )


def _columns(name: str, values: object) -> np.ndarray:
    array = np.asarray(values, dtype=float)
    if array.ndim not in (1, 2) or array.size == 0 or not np.all(np.isfinite(array)):
        raise ParameterError(f"{name} must be finite numbers of shape (n,) or (n, k)")
    return array.reshape(len(array), -1)
