"""Does a scan make sense for its shell? Each check names the likely mistake."""

from pathlib import Path

import numpy as np

from meshes import errors
from meshes.measurements.errors import MeasurementError, MeasurementWarning
from meshes.measurements.nominal import TOLERANCE, Nominal

_MIX_UPS = {
    1000: "metres for millimetres",
    100: "metres for centimetres",
    10: "centimetres for millimetres",
    25.4: "inches for millimetres",
    1 / 25.4: "millimetres for inches",
    0.1: "millimetres for centimetres",
    0.001: "millimetres for metres, or micrometres for millimetres",
}
_SMOOTHEST, _ROUGHEST = 5e-6, 0.05  # deviations of real shells, as shares of the radius
_NEARLY_A_TURN, _OVER_A_TURN = 0.8, 1.1  # a scan of the whole ring may have a gap, or overlap
_SHORTEST = 0.11  # of the length: a scan that spans a tenth is more likely in centimetres
_THICKNESS_RATIO = 2  # no wall is twice or half as thick as it was meant to be
_LIKE_A_MIX_UP = 0.7, 1.2  # of the right size once converted; a scan may stop short of the edges


def warn(message: str) -> None:
    errors.warn(message, MeasurementWarning)


def is_turn(values: np.ndarray) -> bool:
    """Whether the values could be angles all around, in radians or in degrees."""
    return any(_NEARLY_A_TURN < np.ptp(values) / turn < _OVER_A_TURN for turn in (2 * np.pi, 360))


def radians(path: Path, theta: np.ndarray, unit: str | None) -> np.ndarray:
    span, turn = np.ptp(theta), 360 if unit == "degrees" else 2 * np.pi
    where = f"{path}: the angles run from {theta.min():.4g} to {theta.max():.4g}"
    if unit == "degrees" and _NEARLY_A_TURN < span / (2 * np.pi) <= _OVER_A_TURN:
        raise MeasurementError(f"{where}: radians, not degrees. Set angles to 'radians'.")
    if span > _OVER_A_TURN * 360:
        raise MeasurementError(
            f"{where}, which is more than a turn. Convert an arc length to an angle, or set "
            "columns if the angle does not come first."
        )
    if span > _OVER_A_TURN * turn:
        raise MeasurementError(
            f"{where}, which looks like degrees, not radians. Set angles to 'degrees', or set "
            "columns if the angle does not come first."
        )
    return theta * (2 * np.pi / turn)


def heights(path: Path, z: np.ndarray, nominal: Nominal, *, scale: float) -> np.ndarray:
    """The heights from the lower edge. A scan that counts from elsewhere is centred."""
    share = np.ptp(z) / nominal.length
    if share > 1 + TOLERANCE or share < _SHORTEST:
        raise MeasurementError(
            f"{path}: z runs from {z.min():.4g} to {z.max():.4g}, but the shell's length is "
            f"{nominal.length:g}. {remedy(share, scale, 'scale') or 'Check the length and units.'}"
        )
    if np.abs(z / nominal.length - 0.5).max() <= 0.5 + TOLERANCE:
        return z
    shift = (nominal.length - z.min() - z.max()) / 2
    warn(f"{path}: z runs from {z.min():.4g} to {z.max():.4g}; centred by adding {shift:.4g}.")
    return z + shift


def radius(path: Path, found: float, nominal: Nominal, *, scale: float) -> None:
    share = found / nominal.mean_radius
    if abs(share - 1) > TOLERANCE:
        raise MeasurementError(
            f"{path}: the scan's mean radius is {found:.5g}, but the shell's is "
            f"{nominal.mean_radius:g}. {remedy(share, scale, 'scale') or 'Check the radius.'}"
        )


def deviations(path: Path, w: np.ndarray, nominal: Nominal, *, scale: float, trusted: bool) -> None:
    """Deviations that are `trusted` were scaled by the user, and may be as small as they like."""
    size = np.sqrt(np.mean(w**2))
    where = f"{path}: the deviations are about {size:.2g} on the radius {nominal.mean_radius:g}"
    if size > _ROUGHEST * nominal.mean_radius:
        raise MeasurementError(
            f"{where}. If their unit is a thousandth of the heights', set value_scale to "
            f"{scale / 1000:g}; if they are no deviations, set columns."
        )
    if 0 < size < _SMOOTHEST * nominal.mean_radius and not trusted:
        raise MeasurementError(
            f"{where}, which looks like metres for millimetres. Set value_scale to "
            f"{scale * 1000:g}, or to {scale:g} if the shell is that smooth."
        )


def thickness(path: Path, t: np.ndarray, nominal: Nominal, *, scale: float) -> None:
    if t.min() <= 0:
        raise MeasurementError(
            f"{path}: a thickness must be positive, but {np.sum(t <= 0):,} values are not, down "
            f"to {t.min():.3g}. Leave the cell empty where nothing was measured."
        )
    share = t.mean() / nominal.thickness if nominal.thickness else 1.0
    if not 1 / _THICKNESS_RATIO < share < _THICKNESS_RATIO:
        raise MeasurementError(
            f"{path}: the mean thickness is {t.mean():.3g}, but the shell's is "
            f"{nominal.thickness:g}. {remedy(share, scale, 'value_scale') or 'Check the units.'}"
        )


def remedy(share: float, scale: float, option: str) -> str:
    """What to do if a size is `share` times what it should be because of its unit."""
    least, most = _LIKE_A_MIX_UP
    for factor, mix_up in _MIX_UPS.items():
        if least < share * factor < most:
            return f"That looks like {mix_up}: set {option} to {scale * factor:.6g}."
    return ""
