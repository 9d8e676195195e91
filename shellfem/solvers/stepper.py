"""Steps along an equilibrium path, by arc length.

Steps adapt to the path's curvature, and shorten towards each stability point, so that the count of
negative pivots only ever changes within a step that is as short as the tolerance.
"""

from dataclasses import dataclass

import numpy as np

from shellfem.solvers.corrector import Plane, correct
from shellfem.solvers.equilibrium import Equilibrium
from shellfem.solvers.softening import reach_by_stresses, softening

ACCURACY = 1e-7
_MOST_DISTORTION = 0.3  # rotation or displacement gradient in one step
_BEND = 0.2  # the correction that a step should need, relative to its length
_MOST_RETRIES = 24


@dataclass(frozen=True)
class Step:
    start: Equilibrium
    end: Equilibrium
    predicted: float  # the change of λ along the tangent
    turned: bool  # λ changed direction
    landed: bool  # the step ends on the station
    mode: np.ndarray  # the mode nearest to losing or regaining its stiffness

    @property
    def crossed(self) -> bool:
        return self.start.negative_pivots != self.end.negative_pivots


class Continuation:
    """Walks from `point`, at first with λ growing (`heading` +1) or falling (−1)."""

    def __init__(self, point: Equilibrium, heading: float, tolerance: float) -> None:
        self.point, self.heading, self._tolerance = point, heading, tolerance
        self._prescribed = point.equations.prescribed_length
        self._length = np.inf
        self._largest_factor = abs(point.factor)
        self._travelled = self._norm(point.u, point.factor)
        self._horizon = np.inf  # the arc length to the last predicted stability point
        self._mode: np.ndarray | None = None

    def advance(self, control: Plane, station: float, stride: float) -> Step | None:
        """One step that changes the controlled value by at most `stride`, stopping at `station`."""
        point = self.point
        soft = softening(point, self.heading * point.matrix_rate(), self._mode, accuracy=0.05)
        speed = self._norm(point.slope, 1.0)
        # Lengths are measured here as changes of λ along the tangent.
        shortest = self._tolerance * min(self._largest_factor, 5 * self._travelled / speed)
        rate = self.heading * control.value(point.slope, 1.0)
        gap = station - control.value(point.u, point.factor)
        natural = min(self._length / speed, _MOST_DISTORTION / point.distortion_rate)
        natural = min(natural, stride / abs(rate) * (1 + 1e-6)) if rate else natural
        length = min(natural, max(0.9 * soft.distance, shortest))
        if length < natural and speed * soft.distance > 0.6 * self._horizon:
            length = min(natural, max(length, reach_by_stresses(point, self.heading)))
        self._horizon = speed * soft.distance
        for _ in range(_MOST_RETRIES):
            # Past a stability point there may be no station to land on.
            landing = gap * rate > 0 and gap / rate <= min(1.3 * length, max(length, soft.distance))
            length = gap / rate if landing else length
            end, bend = self._try(self.heading * length, control, stride, landing)
            if end is not None and not landing:
                overshoot = (control.value(end.u, end.factor) - station) / gap
                end = None if overshoot > 0 else end
            heading = 0.0 if end is None else self._heading_at(end)
            if end is not None and heading:
                crossed = end.negative_pivots != point.negative_pivots
                if not crossed or length <= 1.001 * shortest:
                    break
                length = max(length / 2, shortest)
            else:
                length /= 2
        else:
            return None

        turned = heading != self.heading
        step = Step(point, end, self.heading * length, turned, landing, soft.mode)
        self._length = speed * min(0.8 * length / max(bend, 1e-3), 2 * natural)
        self._travelled += self._norm(end.u - point.u, end.factor - point.factor)
        self._largest_factor = max(self._largest_factor, abs(end.factor))
        self.point, self.heading, self._mode = end.recentred(), heading, soft.mode
        return step

    def _try(
        self, dfactor: float, control: Plane, stride: float, landing: bool
    ) -> tuple[Equilibrium | None, float]:
        """The equilibrium a step leads to, and its correction as a multiple of what is wanted."""
        point = self.point
        u, factor = point.u + dfactor * point.slope, point.factor + dfactor
        plane = control if landing else Plane.across(point)
        end = correct(point, u, factor, plane, tolerance=ACCURACY)
        if end is None:
            return None, np.inf
        bend = max(
            self._norm(end.u - u, end.factor - factor) / self._norm(dfactor * point.slope, dfactor),
            2 * abs(end.factor - factor) / max(self._largest_factor, 2 * abs(factor)),
            0.6 * abs(control.value(end.u - u, end.factor - factor)) / stride,
        )
        return (end if bend < 2 * _BEND else None), bend / _BEND

    def _heading_at(self, end: Equilibrium) -> float:
        """Whether λ grows or falls onward from `end`; 0 if the path has kinked on the way."""
        metric = end.layout.metric
        du, dfactor = end.u - self.point.u, end.factor - self.point.factor
        along = (metric * du) @ (metric * end.slope) + self._prescribed**2 * dfactor
        cosine = along / (self._norm(du, dfactor) * self._norm(end.slope, 1.0))
        return float(np.sign(cosine)) if abs(cosine) > 0.85 else 0.0

    def _norm(self, du: np.ndarray, dfactor: float) -> float:
        free = np.linalg.norm(self.point.layout.metric * du)
        return float(np.hypot(free, self._prescribed * dfactor))
