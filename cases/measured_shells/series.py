"""The flags that describe a series of measured shells and its files."""

import argparse
from pathlib import Path
from typing import Any

import shellfem as sf

from ..app.flags import numbers, positive_number
from ..app.hinged_shell import HingedShell, IsotropicWall

READING = ("select", "angles", "positive", "scale", "value_scale", "columns", "trim")
LEAST_SLENDERNESS = 5  # radius over thickness; below it, the two likely differ in their units


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="of the measurements, one shell in each file")
    number: dict[str, Any] = {"type": positive_number, "metavar": "X"}

    shell = parser.add_argument_group("the nominal shell, in any consistent units").add_argument
    shell("--radius", required=True, help="of the middle surface, at z = 0", **number)
    shell("--top-radius", help="makes it a cone", **number)
    shell("--length", required=True, help="along the axis", **number)
    shell("--thickness", required=True, help="of the whole wall", **number)
    shell("--modulus", help="Young's modulus of an isotropic wall", **number)
    shell("--poisson", type=float, default=0.3, metavar="X", help="of that wall (default: 0.3)")
    shell("--plies", type=numbers(), metavar="A,B,…", help="angles in degrees, from the inside out")
    shell("--lamina", type=numbers(6), metavar="E1,E2,NU12,G12,G13,G23", help="of those plies")

    files = parser.add_argument_group("the files").add_argument
    files("--select", metavar="PATTERN", help="only the files like this, such as 'B_*'")
    files("--angles", choices=["radians", "degrees"], help="default: the heading's, or radians")
    files("--positive", choices=["outward", "inward"], help="sign of deviations (default: outward)")
    files("--scale", help="from the files' lengths to the shell's: 1000 from m to mm", **number)
    files("--value-scale", help="the same for deviations in a unit of their own", **number)
    files("--columns", metavar="NAMES", help="their order, such as 'z theta w' or 'x y z'")
    files("--trim", help="leave out this length at each edge of a scan", **number)


def reading_options(options: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in READING if (value := getattr(options, name)) is not None}


def check(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    given = [getattr(options, name) is not None for name in ("modulus", "plies", "lamina")]
    if given not in ([True, False, False], [False, True, True]):
        parser.error("give the wall's material: either --modulus, or --plies and --lamina")
    if options.thickness > options.radius / LEAST_SLENDERNESS:
        parser.error("--thickness is over a fifth of --radius; give both in the same unit")


def design(options: argparse.Namespace) -> HingedShell:
    wall: IsotropicWall | sf.Laminate
    if options.plies:
        names = ("E1", "E2", "nu12", "G12", "G13", "G23")
        lamina = sf.Orthotropic(**dict(zip(names, options.lamina, strict=True)))
        each = options.thickness / len(options.plies)
        wall = sf.Laminate([sf.Ply(lamina, each, angle) for angle in options.plies], (0, 0, 1))
    else:
        wall = IsotropicWall(
            thickness=options.thickness, modulus=options.modulus, poisson=options.poisson
        )
    top_radius = None if options.top_radius == options.radius else options.top_radius
    return HingedShell(
        radius=options.radius, top_radius=top_radius, length=options.length, wall=wall
    )


def describe(options: argparse.Namespace) -> str:
    top = f" to {options.top_radius:g}" if options.top_radius else ""
    if options.plies:
        wall = f"plies at {', '.join(f'{angle:g}°' for angle in options.plies)}"
    else:
        wall = f"E = {options.modulus:g}, ν = {options.poisson:g}"
    return (
        f"Radius {options.radius:g}{top}, length {options.length:g}, thickness "
        f"{options.thickness:g}, {wall}; hinged edges, axial compression."
    )
