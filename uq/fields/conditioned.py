"""A Gaussian field whose values are known at some of its points."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from ..errors import ParameterError
from ..variables.field import Field
from ..variables.fuzzy import crisp, require_positive
from .axis import Axis
from .expansion import Expansion
from .gaussian import GaussianField

EXACT = 1e-6  # the noise of an exact value, as a share of the field's standard deviation
IMPLAUSIBLE = 10.0  # values that take normal variables of this size contradict the field


@dataclass(frozen=True, eq=False)
class ConditionedField(Field):
    """What `GaussianField.conditioned` returns.

    The condition acts on the normal variables of the series: it gives them a mean, and takes away
    their scatter in the directions that the known values see. So it holds exactly at any point,
    also between the nodes of an EOLE mesh.
    """

    field: GaussianField
    points: np.ndarray
    values: np.ndarray
    _: KW_ONLY
    noise: float = 0.0

    def __post_init__(self) -> None:
        require_positive("noise", self.noise, or_zero=True)
        try:
            points = np.arange(self.n_points)[self.points].ravel()
        except IndexError as error:
            raise ParameterError(f"points must be indices or a mask: {error}") from None
        if not points.size:
            raise ParameterError("a condition needs at least one point")
        if self.values.shape not in ((), points.shape) or not np.all(np.isfinite(self.values)):
            raise ParameterError(f"give one finite value, or one for each of {len(points)} points")
        object.__setattr__(self, "points", points)

    @property
    def n_points(self) -> int:
        return self.field.n_points

    @property
    def n_variables(self) -> int:
        return self.field.n_variables

    @property
    def axes(self) -> Sequence[Axis]:
        return self.field.axes

    @property
    def expansion(self) -> Expansion:
        """Of the field before the condition."""
        return self.field.expansion

    def _values(self, normals: np.ndarray) -> np.ndarray:
        mean, directions, loss = self._posterior
        return self.field.realisation(mean + normals - (loss * (directions @ normals)) @ directions)

    @cached_property
    def _posterior(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The mean of the normal variables, and the share of scatter lost in each direction."""
        weights = self.field._weights(self.points)
        noise = max(self.noise, EXACT * np.sqrt(crisp("variance", self.field.variance)), 1e-150)
        wanted = np.broadcast_to(self.values, len(weights)) - crisp("mean", self.field.mean)
        left, sizes, directions = np.linalg.svd(weights, full_matrices=False)
        total, seen = np.hypot(sizes, noise), left.T @ wanted
        mean = (sizes * seen / total**2) @ directions
        misfit = wanted - weights @ mean
        if (misfit @ misfit / noise**2 + mean @ mean) / len(wanted) > IMPLAUSIBLE**2:
            raise ParameterError(
                "the field cannot plausibly take the given values, least of all at point "
                f"{self.points[np.abs(misfit).argmax()]}: they are too rough or too large for it. "
                "Give their noise=, or use a finer stochastic mesh or a shorter correlation length"
            )
        return mean, directions, 1 - noise / total
