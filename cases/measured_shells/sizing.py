"""Meshes for a shell of any proportions. Its buckling waves and edge bending scale with √(rt)."""

import argparse
import math

from ..app.discretisation import Discretisation

ORDER = 4
CURVED_SIDES = (3.9, 4.9)  # around and along, in √(rt): those that converge the Delft A shell
LINEAR_SIDES = (1.73 / 4,) * 2  # four elements to the classical axial half wave
MOST_NODES = 20_000  # to keep a first run within five minutes
FEWEST = (48, 8)  # elements, to keep a thick shell round and to show the scans' own waves


def default_meshes(options: argparse.Namespace) -> tuple[Discretisation, Discretisation]:
    """A converged one, unless that has too many nodes, and the one for order 1."""
    radius = (options.radius + (options.top_radius or options.radius)) / 2
    unit = math.sqrt(radius * options.thickness)
    spans = 2 * math.pi * radius / unit, options.length / unit

    def mesh(sides: tuple[float, ...], order: int) -> Discretisation:
        counts = [span / side for span, side in zip(spans, sides, strict=True)]
        scale = min(math.sqrt(MOST_NODES / math.prod(counts)) / order, 1)
        return Discretisation(tuple(map(max, (round(scale * n) for n in counts), FEWEST)), order)

    return mesh(CURVED_SIDES, ORDER), mesh(LINEAR_SIDES, 1)
