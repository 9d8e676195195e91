"""Three-vectors as tuples, which compiled code keeps in registers."""

import numpy as np

from shellfem.runtime.jit import inlined

Vector = tuple[float, float, float]


@inlined
def row(array: np.ndarray, i: int) -> Vector:
    return array[i, 0], array[i, 1], array[i, 2]


@inlined
def add_to_row(array: np.ndarray, i: int, v: Vector) -> None:
    array[i, 0] += v[0]
    array[i, 1] += v[1]
    array[i, 2] += v[2]


@inlined
def dot(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@inlined
def cross(u: Vector, v: Vector) -> Vector:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@inlined
def plus(u: Vector, v: Vector) -> Vector:
    return u[0] + v[0], u[1] + v[1], u[2] + v[2]


@inlined
def minus(u: Vector, v: Vector) -> Vector:
    return u[0] - v[0], u[1] - v[1], u[2] - v[2]


@inlined
def times(s: float, v: Vector) -> Vector:
    return s * v[0], s * v[1], s * v[2]


@inlined
def blend(weights: Vector, vectors: tuple[Vector, Vector, Vector]) -> Vector:
    partial = plus(times(weights[0], vectors[0]), times(weights[1], vectors[1]))
    return plus(partial, times(weights[2], vectors[2]))
