"""Gaussian random fields with separable correlation."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import reduce
from math import prod
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ParameterError
from ..variables.field import Field
from ..variables.fuzzy import Parameter, crisp, require_positive
from .axis import Axis
from .expansion import Expansion

if TYPE_CHECKING:
    from .conditioned import ConditionedField


@dataclass(frozen=True, eq=False)
class GaussianField(Field):
    """A Gaussian field whose covariance is `variance` times the correlation of every axis.

    The covariance is a Kronecker product, so each axis is expanded on its own and the full
    matrix is never formed. The points need not lie on a grid. With a fuzzy number for any
    parameter, here or in a correlation function, this is an fp-r field.
    """

    axes: Sequence[Axis]
    _: KW_ONLY
    variance: Parameter
    mean: Parameter = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "axes", require_axes(self.axes))
        require_positive("variance", self.variance, or_zero=True)

    @property
    def n_points(self) -> int:
        return len(self.axes[0].coordinates)

    @property
    def n_variables(self) -> int:
        return prod(axis.root.matrix.shape[1] for axis in self.axes)

    @property
    def expansion(self) -> Expansion:
        """The modes kept and the variance that they carry. Nothing is rescaled."""
        roots, ratio = [axis.root for axis in self.axes], self._variance_ratio()
        positive = prod(r.eigenvalues.clip(min=0).sum() / r.eigenvalues.sum() for r in roots)
        kept = prod(r.eigenvalues[r.kept].sum() / r.eigenvalues.sum() for r in roots)
        return Expansion(
            modes_kept=prod(int(root.kept.sum()) for root in roots),
            modes_total=prod(len(root.kept) for root in roots),
            dropped_share=round(float(positive - 1), 9),
            variance_ratio=(float(ratio.min()), float(ratio.max())),
            captured=float(kept / positive),
        )

    def conditioned(
        self, points: ArrayLike, values: ArrayLike = 0.0, *, noise: float = 0.0
    ) -> "ConditionedField":
        """This field, given its `values` at the `points` (indices or a mask): zero on an edge,
        say, or as measured with the standard deviation `noise`."""
        from .conditioned import ConditionedField

        return ConditionedField(self, np.asarray(points), np.asarray(values), noise=noise)

    def _values(self, normals: np.ndarray) -> np.ndarray:
        first, *others = (axis.root for axis in self.axes)
        values = first.matrix @ np.reshape(normals, (first.matrix.shape[1], -1))
        if len(others) == 1 and len(values) * len(others[0].matrix) <= 4 * self.n_points:
            values = (values @ others[0].matrix.T)[first.rows, others[0].rows, None]  # a grid
        else:
            values = values[first.rows]
            for root in others:
                values = values.reshape(self.n_points, root.matrix.shape[1], -1)
                values = np.einsum("pn,pnr->pr", root.matrix[root.rows], values)
        deviation = np.sqrt(crisp("variance", self.variance))
        return crisp("mean", self.mean) + deviation * values[:, 0]

    def _variance_ratio(self) -> np.ndarray:
        """The variance of the series at each point, over the variance asked for."""
        return reduce(np.multiply, (a.root.variances[a.root.rows] for a in self.axes))

    def _weights(self, points: np.ndarray) -> np.ndarray:
        """The change (points, n_variables) of the values there with each normal variable."""
        weights = np.full((len(points), 1), np.sqrt(crisp("variance", self.variance)))
        for root in (axis.root for axis in self.axes):
            weights = weights[:, :, None] * root.matrix[root.rows[points]][:, None, :]
            weights = weights.reshape(len(points), -1)
        return weights


def require_axes(axes: Sequence[Axis]) -> tuple[Axis, ...]:
    if isinstance(axes, Axis) or not axes or not all(isinstance(axis, Axis) for axis in axes):
        raise ParameterError("axes must be a list of uq.Axis")
    counts = [len(axis.coordinates) for axis in axes]
    if len(set(counts)) != 1:
        raise ParameterError(
            f"every axis needs one coordinate for each point, but they have {counts}"
        )
    return tuple(axes)
