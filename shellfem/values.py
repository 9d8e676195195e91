"""User input that may vary over the surface, and the checks on it."""

from collections.abc import Callable, Mapping
from numbers import Integral
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from meshes import Mesh
from meshes.errors import did_you_mean
from meshes.geometry import corner_shares
from shellfem.errors import ModelError

#: A number, an array, or a function of the coordinate arrays x, y, z.
Field = ArrayLike | Callable[[np.ndarray, np.ndarray, np.ndarray], ArrayLike]
Members = TypeVar("Members")


def numbers(name: str, value: object) -> np.ndarray:
    try:
        array = np.asarray(value, float)
    except (TypeError, ValueError):
        raise ModelError(
            f"{name} must be a number or an array of numbers, not {value!r}."
        ) from None
    require(name, array, np.isfinite(array), "finite")
    return array


def require(name: str, values: np.ndarray, valid: np.ndarray, what: str) -> None:
    if not np.all(valid):
        first = int(np.argmin(valid))
        place = f" (entry {first})" if np.ndim(valid) else ""
        value = np.broadcast_to(values, np.shape(valid)).flat[first]
        raise ModelError(f"{name} must be {what}, not {value:g}{place}.")


def require_positive(**fields: Field) -> None:
    """Check what can be checked without a mesh; functions are checked when they are evaluated."""
    for name, field in fields.items():
        if not callable(field):
            values = numbers(name, field)
            require(name, values, values > 0, "positive")


def require_count(**counts: object) -> None:
    for name, count in counts.items():
        if not isinstance(count, Integral) or int(count) < 1:
            raise ModelError(f"{name} must be a whole number of at least 1, not {count!r}.")


def vector(name: str, value: ArrayLike) -> np.ndarray:
    array = numbers(name, value)
    if array.shape != (3,):
        raise ModelError(f"{name} must have three components, not {value!r}.")
    return array


def direction(name: str, value: ArrayLike) -> np.ndarray:
    array = vector(name, value)
    if not np.linalg.norm(array):
        raise ModelError(f"{name} must not be the zero vector.")
    return array / np.linalg.norm(array)


def at_points(name: str, field: Field, points: np.ndarray) -> np.ndarray:
    """One value for each of the points."""
    values = numbers(name, field(*points.T) if callable(field) else field)
    if values.shape not in [(), (len(points),)]:
        raise ModelError(f"{name} has the shape {values.shape}; give one value or {len(points)}.")
    return np.broadcast_to(values, len(points))


def on_elements(name: str, field: Field, mesh: Mesh, elements: np.ndarray) -> np.ndarray:
    """One value for each of the elements, from an array over the mesh's nodes or elements."""
    if callable(field) or np.ndim(field) == 0:
        return at_points(name, field, mesh.centres[elements])
    values = numbers(name, field)
    per_node, per_element = (values.shape == (len(part),) for part in (mesh.points, mesh.cells))
    if per_node == per_element:
        raise ModelError(
            f"{name} has the shape {values.shape}, and the mesh has {len(mesh.points)} nodes and "
            f"{len(mesh.cells)} elements. Give one value for each node, one for each element or, "
            "if those counts are equal, a function of x, y, z."
        )
    if per_element:
        return values[elements]
    cells = mesh.cells[elements]
    return np.sum(corner_shares(cells) * values[cells], axis=1)


def look_up(kind: str, name: str, sets: Mapping[str, Members]) -> Members:
    if isinstance(name, str) and name in sets:
        return sets[name]
    hint = did_you_mean(str(name), sets)
    known = ", ".join(map(repr, sets)) or "none"
    raise ModelError(f"Unknown {kind} set {name!r}; the {kind} sets are: {known}.{hint}")


def elements_of(mesh: Mesh, name: str | None) -> np.ndarray:
    """The elements of a set, or all of them."""
    if name is None:
        return np.arange(len(mesh.cells))
    return look_up("element", name, mesh.element_sets)
