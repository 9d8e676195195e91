"""What is lost when a field is written as a series of modes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Expansion:
    """How faithfully a field's series represents the covariance that was asked for."""

    modes_kept: int
    modes_total: int
    dropped_share: float
    """The sum of the negative eigenvalues that were left out, as a share of the variance."""
    variance_ratio: tuple[float, float]
    """The least and the greatest variance at any point, over the variance asked for."""
    captured: float
    """The share of the positive eigenvalues' sum that the kept modes carry."""

    @property
    def variance_error(self) -> float:
        """The largest relative error of the variance at any point."""
        return max(abs(ratio - 1) for ratio in self.variance_ratio)
