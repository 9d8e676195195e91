"""Measured cylinders and cones: read them, and put them on any mesh of that shell.

    nominal = Nominal(radius=151, length=300, thickness=0.52)    # or Nominal.of(mesh)
    scan = read("shell.txt", nominal)
    imperfect = model.with_imperfection(scan.on(model.mesh))

`uq.measured` turns several measurements into a fuzzy random field.
"""

from meshes.measurements.errors import MeasurementError, MeasurementWarning
from meshes.measurements.folder import read_folder
from meshes.measurements.nominal import Nominal
from meshes.measurements.reading import read, read_thickness
from meshes.measurements.surfaces import Measurement

__all__ = [
    "Measurement",
    "MeasurementError",
    "MeasurementWarning",
    "Nominal",
    "read",
    "read_folder",
    "read_thickness",
]
