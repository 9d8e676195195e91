"""A simply supported square plate with random imperfections (Fina 2020, section 6.4.7).

An imperfect plate has no stability point, so the result is its load at the perfect plate's
critical shortening. The study is repeated on ever finer stochastic meshes.
"""

from collections.abc import Sequence

import meshes
import shellfem as sf

from .parts import plates


def square_plate() -> plates.Plate:
    mesh = meshes.rectangle(width=plates.SIDE, height=plates.SIDE, n_x=30, n_y=30)
    model = sf.Model(
        mesh.with_sets({"corner": [0]}),
        section=plates.SECTION,
        supports=[
            sf.Support("left", "ux uz rx"),
            sf.Support("right", "uz rx"),
            sf.Support("bottom", "uz ry"),
            sf.Support("top", "uz ry"),
            sf.Support("corner", "uy"),
        ],
        loads=[sf.Displacement("right", ux=-1.0)],
    )
    return plates.Plate(
        title="Square plate",
        description="Simply supported on all edges, shortened in x and free to widen.",
        model=model,
        published=(758.73, 0.361),
        lengths_squared=(1e4, 1e5),  # the second is assumed
        nodes=(31, 16, 11, 6, 3),
    )


def main(arguments: Sequence[str] | None = None) -> None:
    options = plates.parse("plate_square", __doc__, arguments)
    plates.run(square_plate(), options)


if __name__ == "__main__":
    main()
