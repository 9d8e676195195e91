"""From a folder of measured cylinders or cones to a fuzzy buckling load in axial compression.

Each shell's variance and correlation are fitted, and together they make a fuzzy random field. The
report shows the fits, and each measured shell's own computed load beside the fuzzy result.
"""

import argparse
import math
import warnings
from collections.abc import Sequence
from typing import Any

from meshes import measurements
from uq.buckling import ImperfectShell
from uq.measured import fit_imperfections
from uq.measured.autocorrelation import GRID

from .parts import command_line, design_checks, measured_flags
from .parts.hinged_shell import HingedShell
from .parts.measured_chapter import measured_chapter
from .report import Study, publish

DEFAULT_SAMPLES = 72
ELEMENTS_PER_HALF_WAVE = 4
MOST_ELEMENTS = 20_000  # of the default mesh, to keep a first run within five minutes


def default_mesh(design: HingedShell) -> tuple[int, int]:
    """Square elements that resolve the classical axial half wave, 1.73 √(rt)."""
    radius = design.nominal.mean_radius
    ring, half_wave = 2 * math.pi * radius, 1.73 * math.sqrt(radius * design.thickness)
    side = max(half_wave / ELEMENTS_PER_HALF_WAVE, math.sqrt(ring * design.length / MOST_ELEMENTS))
    return max(round(ring / side), 48), max(round(design.length / side), 8)


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    counts = f"number of analyses (default: {DEFAULT_SAMPLES})"
    flags = command_line.parser("measured_shells", __doc__, samples=counts)
    command_line.add_mesh_flag(flags, None)
    command_line.add_decision_flags(flags)
    design_checks.add_flags(flags)
    measured_flags.add_flags(flags)
    fit = flags.add_argument_group("the fit").add_argument
    fit(
        "--grid",
        type=command_line.mesh_size,
        default=GRID,
        metavar="AROUNDxALONG",
        help="points of the estimate and of the stochastic mesh (default: {}x{})".format(*GRID),
    )
    number: dict[str, Any] = {"type": command_line.positive_number, "metavar": "X"}
    fit("--period", help="of the correlation around (default: fitted)", **number)
    fit("--margin", default=0.0, help="widen the parameters' range by this share", **number)
    options = flags.parse_args(arguments)
    measured_flags.check(flags, options)
    return options


def read(
    options: argparse.Namespace, design: HingedShell
) -> tuple[list[measurements.Measurement], list[str]]:
    """The shells, and what had to be left out or moved."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", measurements.MeasurementWarning)
        shells = measurements.read_folder(
            options.folder, design.nominal, **measured_flags.reading_options(options)
        )
    remarks = [str(warning.message) for warning in caught]
    print(f"Read {', '.join(shell.name for shell in shells)}.", *remarks, sep="\n")
    return shells, remarks


def main(arguments: Sequence[str] | None = None) -> None:
    options = parse(arguments)
    series = options.folder.resolve().name
    with command_line.campaign(options, name=f"measured_shells-{series}") as campaign:
        design = measured_flags.design(options)
        shells, remarks = read(options, design)
        fit = fit_imperfections(shells, grid=options.grid, period=options.period)
        size = options.mesh or default_mesh(design)
        title, mesh = f"Measured shells: {series}", "{}x{}".format(*size)
        command_line.announce(title, mesh)
        model = design.model(size)
        shell = ImperfectShell(
            model, fit.field(model.mesh, margin=options.margin), reaction="bottom"
        )
        result = command_line.analyse(
            shell.knockdown, options, campaign, default_samples=DEFAULT_SAMPLES
        )
        study = Study(
            title=title,
            description=measured_flags.describe(options),
            mesh=mesh,
            shell=shell,
            result=result,
            tolerance=options.tolerance,
            factor_label="shortening",
            yield_stress=options.yield_stress,
            unacceptable=options.unacceptable,
            chapters=[
                measured_chapter(shells, fit, shell, result, remarks=remarks),
                design_checks.design_chapter(design, shell, options),
            ],
        )
        publish(study, options.out)


if __name__ == "__main__":
    main()
