"""The direction of 0° on each element: by *ORIENTATION, or the default."""

import numpy as np

from meshes.errors import name_items
from meshes.geometry import triad, unit
from meshes.io import Record
from meshes.io.abaqus import Assembly, Keyword, Scope, at_most
from shellfem.decks.description import at_centres, errors_at, projected
from shellfem.model import Cartesian, Cylindrical, Frame, axes_at

_NEARLY_NORMAL = np.sin(np.radians(0.1))  # as in Abaqus
_IN_SURFACE = np.sin(np.radians(1.0))  # allows for the facets of a curved surface


def default_directions(normals: np.ndarray) -> np.ndarray:
    """Global x projected on the surface, or z where x is within 0.1° of the normal."""
    x_is_normal = np.linalg.norm(normals[:, 1:], axis=1, keepdims=True) < _NEARLY_NORMAL
    axis = np.where(x_is_normal, [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])
    return unit(np.cross(normals, np.cross(axis, normals)))


def frame(scope: Scope, row: Record, *, cylindrical: bool) -> Frame:
    """From the points a and b of *ORIENTATION or *TRANSFORM; a rectangular one has an origin c."""
    a, b, c = np.reshape(at_most(row, 9).reals(0, 9, 0.0), (3, 3))
    if cylindrical:
        if (a == b).all():
            raise row.error("the two points on the axis coincide.")
        return Cylindrical(origin=scope.place(a).tolist(), axis=(scope.rotation @ (b - a)).tolist())
    if (axes := triad(a - c, b - c)) is None:
        raise row.error("the points a and b lie on one line with the origin.")
    x, y, _ = (axes @ scope.rotation.T).tolist()
    return Cartesian(x=x, y=y)


def directions(
    assembly: Assembly, scope: Scope, keyword: Keyword, elements: np.ndarray
) -> np.ndarray:
    """(k, 3): the axis after that of the additional rotation, turned, and projected."""
    keyword.allow("NAME", "SYSTEM", "DEFINITION")
    keyword.choice("DEFINITION", "COORDINATES")
    cylindrical = keyword.choice("SYSTEM", "RECTANGULAR", "CYLINDRICAL", "R", "C")[0] == "C"
    points, *rotation = keyword.data(1, 2)
    draft = assembly.draft
    places, _, normals = at_centres(draft, elements)
    with errors_at(keyword):
        axes = axes_at(frame(scope, points, cylindrical=cylindrical), places)

    if rotation:
        about, angle = at_most(rotation[0], 2).integer(0, 1), np.radians(rotation[0].real(1, 0.0))
        if about not in (1, 2, 3):
            raise rotation[0].unexpected(0, "the axis 1, 2 or 3")
    else:
        about, angle = _implied_axis(assembly, keyword, axes[:, 0], normals), 0.0
    turned = np.cos(angle) * axes[:, about % 3] + np.sin(angle) * axes[:, (about + 1) % 3]
    found = projected(turned, normals)
    if (faulty := elements[~found.any(axis=1)]).size:
        raise keyword.error(
            "this orientation's 0° is along the normal of "
            f"{name_items('element', draft.element_labels[faulty])}. On a second data line, name "
            "the local axis that is nearest the normal."
        )
    return found


def _implied_axis(assembly: Assembly, keyword: Keyword, x: np.ndarray, normals: np.ndarray) -> int:
    """Without a second line Abaqus takes local 1 for the normal, and CalculiX takes it for 0°."""
    if np.abs(np.sum(x * normals, axis=1)).max() < _IN_SURFACE:
        return 3
    if assembly.instances:
        return 1
    raise keyword.error(
        "Abaqus and CalculiX read this orientation differently. Say which axis is 0° with a "
        "second data line: `3, 0.` for local 1, `1, 0.` for local 2, or `2, 0.` for local 3."
    )
