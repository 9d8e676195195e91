"""A clamped plate with a hole and random imperfections (Fina 2020, section 6.4.8).

The stochastic mesh is regular and runs through the hole, whatever the finite elements look like.
The result is the load at the perfect plate's critical shortening, on ever finer stochastic meshes.
"""

from collections.abc import Sequence

import meshes
import shellfem as sf

from .plate_square import SECTION, SIDE, Plate, parse, run


def holed_plate(order: int) -> sf.Model:
    side, radial = (22, 12) if order == 1 else (round(24 / order), round(8 / order))
    mesh = meshes.plate_with_hole(
        width=SIDE, height=SIDE, diameter=500, n_x=side, n_y=side, n_radial=radial, order=order
    )
    return sf.Model(
        mesh,
        section=SECTION,
        supports=[sf.Support("left")],
        loads=[sf.Displacement("right", ux=-1.0)],
    )


PLATE = Plate(
    title="Plate with a hole",
    description="One edge is clamped, the opposite one is moved towards it, and the sides are "
    "free. The central hole is assumed to be 500 mm wide.",
    model=holed_plate,
    published=(30.45, 0.02435),
    lengths_squared=(1e4, 1e3),
    nodes=(61, 31, 16, 11, 6),
)


def main(arguments: Sequence[str] | None = None) -> None:
    run(PLATE, parse("plate_hole", __doc__, arguments))


if __name__ == "__main__":
    main()
