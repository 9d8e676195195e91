"""Tables of Fourier coefficients, as the imperfection data banks print them."""

import re
from pathlib import Path

import numpy as np

from meshes.measurements import checks
from meshes.measurements.errors import MeasurementError
from meshes.measurements.nominal import Nominal
from meshes.measurements.options import Options
from meshes.measurements.surfaces import FourierSeries
from meshes.measurements.table import read_table

_MOST_WAVES = 1000  # data banks print some tens; more is a scan under the wrong name
_CHECK_GRID = 48, 15  # places around and along, enough for the size of the deviations
_NAME = re.compile(r"(.*?)[._ -]?fc_([ab])(\.\w+)?", re.IGNORECASE)


def fourier_name(path: Path) -> tuple[str, str] | None:
    """The shell's name and "a" or "b", if this is a table of coefficients."""
    match = _NAME.fullmatch(path.name)
    return (match[1], match[2].lower()) if match else None


def read_fourier(path: Path, name: str, nominal: Nominal, options: Options) -> FourierSeries:
    unit = options.value_scale or nominal.thickness
    if unit is None:
        raise MeasurementError(
            f"{path}: Fourier coefficients are in wall thicknesses. Give the nominal thickness, or "
            "set value_scale to 1 if they are lengths."
        )
    files = [_partner(path, name, letter) for letter in "ab"]
    cosines, sines = (options.sign * unit * _coefficients(file) for file in files)
    if cosines.shape != sines.shape:
        raise MeasurementError(
            "{} has {} rows of {} coefficients, but {} has {} of {}. Both tables must be the "
            "same size.".format(files[0], *cosines.shape, files[1].name, *sines.shape)
        )
    series = FourierSeries(nominal, name=name or path.name, cosines=cosines, sines=sines)
    checks.deviations(path, series.grid(*_CHECK_GRID), nominal, scale=unit, trusted=True)
    return series


def _partner(path: Path, name: str, letter: str) -> Path:
    if fourier_name(path) == (name, letter):
        return path
    found = [
        file
        for file in sorted(path.parent.glob("*"))
        if (own := fourier_name(file)) and (own[0].lower(), own[1]) == (name.lower(), letter)
    ]
    if len(found) != 1:
        raise MeasurementError(
            f"{path} needs one table {name}.FC_{letter.upper()} beside it, with the "
            f"{'cosine' if letter == 'a' else 'sine'} terms, but there are {len(found)}."
        )
    return found[0]


def _coefficients(path: Path) -> np.ndarray:
    table = read_table(path)
    if max(table.values.shape) > _MOST_WAVES:
        raise MeasurementError(f"{path} has more than {_MOST_WAVES:,} rows or columns.")
    if (empty := np.argwhere(np.isnan(table.values))).size:
        raise MeasurementError(
            f"{path}, line {table.lines[empty[0, 0]]}: coefficient {empty[0, 1] + 1} is missing. "
            "Write 0 for a term that is absent."
        )
    return table.values
