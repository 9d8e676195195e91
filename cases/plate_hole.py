"""A clamped plate with a hole and random imperfections (Fina 2020, section 6.4.8).

The stochastic mesh is regular and runs through the hole, whatever the finite elements look like.
The result is the load at the perfect plate's critical shortening, on ever finer stochastic meshes.
"""

from collections.abc import Sequence

import meshes
import shellfem as sf

from .plate_square import SECTION, SIDE, Plate, parse, run


def holed_plate() -> Plate:
    mesh = meshes.plate_with_hole(
        width=SIDE, height=SIDE, diameter=500, n_x=22, n_y=22, n_radial=12
    )
    model = sf.Model(
        mesh,
        section=SECTION,
        supports=[sf.Support("left")],
        loads=[sf.Displacement("right", ux=-1.0)],
    )
    return Plate(
        title="Plate with a hole",
        description="One edge is clamped, the opposite one is moved towards it, and the sides are "
        "free. The central hole is assumed to be 500 mm wide.",
        model=model,
        published=(30.45, 0.02435),
        lengths_squared=(1e4, 1e3),
        nodes=(61, 31, 16, 11, 6),
    )


def main(arguments: Sequence[str] | None = None) -> None:
    options = parse("plate_hole", __doc__, arguments)
    run(holed_plate(), options)


if __name__ == "__main__":
    main()
