"""User input that may vary over the surface, and the checks on it."""

from collections.abc import Callable, Mapping
from numbers import Integral
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from meshes import Mesh
from meshes.errors import did_you_mean
from meshes.geometry import Shape, is_triangle, quadrilateral
from shellfem.errors import ModelError

#: A number, an array, or a function of the coordinate arrays x, y, z.
Field = ArrayLike | Callable[[np.ndarray, np.ndarray, np.ndarray], ArrayLike]
#: The places (k, 2) in a shape; as many in a triangle as in a quadrilateral.
Places = Callable[[Shape], np.ndarray]
Members = TypeVar("Members")


def centre(shape: Shape) -> np.ndarray:
    return shape.nodes[: shape.corners].mean(axis=0, keepdims=True)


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


def on_elements(
    name: str, field: Field, mesh: Mesh, elements: np.ndarray, places: Places = centre
) -> np.ndarray:
    """The values at the same places in each of the elements, one element after the other. An array
    is over the mesh's nodes or elements. At order 1 an element has one value, at its centre."""
    if callable(field):
        return at_points(name, field, interpolated(mesh.points, mesh, elements, places))
    values = numbers(name, field)
    if values.ndim == 0:
        return np.broadcast_to(values, len(elements) * count(mesh, places))
    per_node, per_element = (values.shape == (len(part),) for part in (mesh.points, mesh.cells))
    if per_node == per_element:
        raise ModelError(
            f"{name} has the shape {values.shape}, and the mesh has {len(mesh.points)} nodes and "
            f"{len(mesh.cells)} elements. Give one value for each node, one for each element or, "
            "if those counts are equal, a function of x, y, z."
        )
    if per_element:
        return np.repeat(values[elements], count(mesh, places))
    return interpolated(values, mesh, elements, places)


def interpolated(
    on_nodes: np.ndarray, mesh: Mesh, elements: np.ndarray, places: Places = centre
) -> np.ndarray:
    """Nodal values (n, …) at the places of `on_elements`."""
    result = np.empty((len(elements), count(mesh, places), *on_nodes.shape[1:]))
    triangles = is_triangle(mesh.cells[elements])
    for shape, _, nodes in mesh.by_shape(elements):
        weights = shape.values(places(shape) if mesh.order > 1 else centre(shape))
        own = np.tensordot(weights, on_nodes[nodes], (1, 1)).swapaxes(0, 1)
        result[triangles == (shape.corners == 3)] = own
    return result.reshape(-1, *on_nodes.shape[1:])


def count(mesh: Mesh, places: Places) -> int:
    """How many values `on_elements` gives each element."""
    return len(places(quadrilateral(mesh.order))) if mesh.order > 1 else 1


def rows(elements: np.ndarray, count: int) -> np.ndarray:
    """Where the values of some elements stand, among so many for each element."""
    return np.add.outer(count * elements, np.arange(count)).ravel()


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
