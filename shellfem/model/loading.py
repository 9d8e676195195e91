"""Loads as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from meshes import Mesh
from meshes.errors import name_items
from meshes.geometry import edges
from shellfem import values
from shellfem.elements import pressure
from shellfem.errors import ModelError
from shellfem.model.frames import axes_at
from shellfem.model.layout import Layout
from shellfem.model.loads import EdgeLoad, Force, Gravity, Load, Moment, Pressure


@dataclass
class Loading:
    forces: np.ndarray  # (n, 3)
    moments: np.ndarray  # (n, 3)
    pressure: np.ndarray  # (m,), following the surface
    levers: np.ndarray  # (patches, 3): forces on the directors, from weight beside the mesh
    prescribed: np.ndarray  # (n, 6), in the nodes' slots

    def __add__(self, other: "Loading") -> "Loading":
        return Loading(*(own + vars(other)[name] for name, own in vars(self).items()))

    def __rmul__(self, factor: float) -> "Loading":
        return Loading(*(factor * own for own in vars(self).values()))

    def __bool__(self) -> bool:
        return any(own.any() for own in vars(self).values())


def collect(
    layout: Layout, mesh: Mesh, points: np.ndarray, loads: Sequence[Load], *, constant: bool
) -> Loading:
    """The constant or the growing loads on the (imperfect) mesh."""
    total = Loading(
        np.zeros_like(points),
        np.zeros_like(points),
        np.zeros(len(mesh.cells)),
        np.zeros_like(mesh.patches[2]),
        layout.constraints.prescribed[constant],
    )
    for load in loads:
        if load.constant != constant:
            continue
        if isinstance(load, Force | Moment | EdgeLoad):
            _add_nodal(total, layout, points, load)
        elif isinstance(load, Pressure):
            elements = values.elements_of(mesh, load.set)
            value = values.on_elements("pressure", load.value, layout.mesh, elements)
            if load.follower:
                total.pressure[elements] += value
            else:
                total.forces += pressure.nodal_forces(points, mesh.cells[elements], value)
        elif isinstance(load, Gravity):
            _add_weight(total, layout, mesh, load)
    return total


def _add_weight(total: Loading, layout: Layout, mesh: Mesh, load: Gravity) -> None:
    elements = values.elements_of(mesh, load.set)
    cells = mesh.cells[elements]
    acceleration = values.vector("gravity", [load.gx, load.gy, load.gz])
    pull = pressure.corner_weights(mesh.points, cells)[..., None] * acceleration
    mass, moment, _ = layout.layup.masses(elements)
    np.add.at(total.forces, cells, mass[:, None, None] * pull)
    np.add.at(total.levers, mesh.patches[0][elements], moment[:, None, None] * pull)


def _add_nodal(
    total: Loading, layout: Layout, points: np.ndarray, load: Force | Moment | EdgeLoad
) -> None:
    label = f"{type(load).__name__} on {load.set!r}"
    nodes = layout.nodes.of(load.set)
    if (unused := nodes[~layout.nodes.used[nodes]]).size:
        raise ModelError(f"{label}: no element is attached to {layout.nodes.name(unused)}.")
    places = layout.nodes.points[nodes]
    axes = axes_at(load.frame, places)
    for prefix, target in (("f", total.forces), ("m", total.moments)):
        names = [prefix + axis for axis in "xyz"]
        parts = [values.at_points(f"{n} of {label}", getattr(load, n, 0.0), places) for n in names]
        vectors = np.zeros_like(points)
        vectors[nodes] = np.einsum("an,nai->ni", parts, axes)
        if not vectors.any():
            continue
        if prefix == "m":
            _refuse_drilling(label, layout, vectors)
        if isinstance(load, EdgeLoad):
            ends = _loaded_edges(label, layout.mesh, nodes)
            lengths = np.linalg.norm(np.diff(points[ends], axis=1), axis=2, keepdims=True)
            np.add.at(target, ends, lengths * (2 * vectors[ends] + vectors[ends[:, ::-1]]) / 6)
        else:
            target += vectors


def _refuse_drilling(label: str, layout: Layout, moments: np.ndarray) -> None:
    normals = layout.directors(layout.mesh)[layout.nodes.patch]
    drilling = np.abs(np.sum(moments * normals, axis=1))
    tolerated = np.sin(np.radians(layout.mesh.fold_angle / 2)) * np.linalg.norm(moments, axis=1)
    if (faulty := np.flatnonzero(layout.nodes.smooth & (drilling > tolerated))).size:
        raise ModelError(
            f"{label} acts about the normal at {layout.nodes.name(faulty)}, where a shell carries "
            "no such moment. Apply it as forces, or through a RigidBody."
        )


def _loaded_edges(label: str, mesh: Mesh, nodes: np.ndarray) -> np.ndarray:
    """The edges within the set; only free ones if those reach every node, to cut no corners."""
    ends, sharing = edges(mesh.cells[np.isin(mesh.cells, nodes).sum(axis=1) > 1])
    inside = np.isin(ends, nodes).all(axis=1)
    for chosen in (inside & (sharing == 1), inside):
        if not (missed := np.setdiff1d(nodes, ends[chosen])).size:
            return ends[chosen]
    raise ModelError(
        f"{label}: no element edge joins {name_items('node', mesh.node_labels[missed])} to the "
        "rest of the set. Use Force for single nodes."
    )
