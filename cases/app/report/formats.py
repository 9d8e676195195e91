"""Numbers as text."""

import math

import uq


def with_error(value: float, error: float) -> str:
    """Three decimals, or four where three would show no error."""
    decimals = 3 if error >= 0.00095 else 4
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def to_its_error(value: float, error: float) -> str:
    """A value of any size, with two digits of its error."""
    if not error > 1e-6 * abs(value):  # also NaN
        return f"{value:.5g}" + (f" ± {error:.0e}" if error else "")
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def percent(share: uq.Estimate) -> str:
    return f"{share.value * 100:z.0f} ± {share.error * 100:.0f} %"


def amount(value: float, unit: str = "") -> str:
    """At least four digits, whatever the size."""
    return f"{value:{',.0f' if abs(value) >= 1000 else '.4g'}} {unit}".strip()
