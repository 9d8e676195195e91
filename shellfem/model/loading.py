"""Loads as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from meshes import Mesh
from meshes.errors import name_items
from shellfem import values
from shellfem.elements.block import ElementBlock, Vectors
from shellfem.elements.moment import NodalMoments
from shellfem.elements.pressure import FollowerPressure
from shellfem.elements.surface import edge_loads, gauss_places, gauss_rule
from shellfem.errors import ModelError
from shellfem.model.frames import axes_at
from shellfem.model.layout import Layout
from shellfem.model.loads import EdgeLoad, Force, Gravity, Load, Moment, Pressure


@dataclass(frozen=True, eq=False)
class Loading:
    """A load case, as the equations take it. Load cases can be scaled and added."""

    forces: np.ndarray  # (k, 3) on the vectors, in fixed directions
    followers: np.ndarray  # the values of all follower loads, block after block
    prescribed: np.ndarray  # (n, 6): of the nodes' freedoms

    def __add__(self, other: "Loading") -> "Loading":
        return Loading(*(own + vars(other)[name] for name, own in vars(self).items()))

    def __rmul__(self, factor: float) -> "Loading":
        return Loading(*(factor * own for own in vars(self).values()))

    def __bool__(self) -> bool:
        return any(own.any() for own in vars(self).values())


class AppliedLoads:
    """The sum of some loads on an (imperfect) mesh, whose nodes are at `points`."""

    def __init__(
        self, layout: Layout, mesh: Mesh, points: np.ndarray, loads: Sequence[Load]
    ) -> None:
        self.forces, self.moments = np.zeros((2, len(points), 3))
        self.on_normals = np.zeros_like(mesh.patches[2])  # from weight beside the mesh
        self.pressure = np.zeros(
            (len(mesh.cells), values.count(mesh, gauss_places))
        )  # following the surface
        # Where any one load acts: two that cancel in this sum need not do so at every time.
        self.pressed, self.turned = np.zeros(len(mesh.cells), bool), np.zeros(len(points), bool)
        for load in loads:
            if isinstance(load, Force | Moment | EdgeLoad):
                _add_nodal(self, layout, points, load)
            elif isinstance(load, Pressure):
                _add_pressure(self, layout, points, load)
            elif isinstance(load, Gravity):
                _add_weight(self, layout, mesh, load)


class Followers:
    """The blocks that the moments and pressures among some sums of loads need."""

    def __init__(self, layout: Layout, vectors: Vectors, cases: Sequence[AppliedLoads]) -> None:
        nodes = layout.nodes
        self._pressed = np.flatnonzero(np.any([case.pressed for case in cases], axis=0))
        turned = np.any([case.turned for case in cases], axis=0)
        smooth, others = (np.flatnonzero(turned & kind) for kind in (nodes.smooth, ~nodes.smooth))
        moments = NodalMoments(vectors, smooth, len(nodes) + nodes.patch[smooth], others)
        self._turned, start = moments.nodes.ravel(), 0
        self.blocks: list[tuple[ElementBlock, slice]] = []  #: each with its part of `values`
        for shape, own, members in layout.mesh.by_shape(self._pressed):
            part = slice(start, start := start + cases[0].pressure[own].size)
            self.blocks.append((FollowerPressure(shape, members), part))
        if self._turned.size:
            self.blocks.append((moments, slice(start, None)))

    def values(self, loads: AppliedLoads) -> np.ndarray:
        return np.r_[loads.pressure[self._pressed].ravel(), loads.moments[self._turned].ravel()]


def _add_pressure(total: AppliedLoads, layout: Layout, points: np.ndarray, load: Pressure) -> None:
    elements = values.elements_of(layout.mesh, load.set)
    given = values.on_elements("pressure", load.value, layout.mesh, elements, gauss_places)
    value = np.zeros_like(total.pressure)
    value[elements] = given.reshape(len(elements), -1)
    if load.follower:
        total.pressure += value
        total.pressed |= value.any(axis=1)
    else:
        for shape, own, nodes in layout.mesh.by_shape(elements):
            FollowerPressure(shape, nodes).add_forces(total.forces, points, -value[own])


def _add_weight(total: AppliedLoads, layout: Layout, mesh: Mesh, load: Gravity) -> None:
    acceleration = values.vector("gravity", [load.gx, load.gy, load.gz])
    for shape, own, nodes in mesh.by_shape(values.elements_of(mesh, load.set)):
        rule, patches = gauss_rule(shape), mesh.patches[0][own, : nodes.shape[1]]
        areas = np.linalg.norm(rule.area_vectors(mesh.points[nodes]), axis=2)
        mass, moment, _ = (
            layout.integrated.masses(own).reshape(3, len(own), -1) * areas @ rule.values
        )
        np.add.at(total.forces, nodes, mass[..., None] * acceleration)
        np.add.at(total.on_normals, patches, moment[..., None] * acceleration)


def _add_nodal(
    total: AppliedLoads, layout: Layout, points: np.ndarray, load: Force | Moment | EdgeLoad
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
            total.turned[nodes] = True
        if isinstance(load, EdgeLoad):
            along = _loaded_edges(label, layout.mesh, nodes)
            np.add.at(target, along, edge_loads(points[along], vectors[along]))
        else:
            target += vectors


def _refuse_drilling(label: str, layout: Layout, moments: np.ndarray) -> None:
    normals = layout.normals
    drilling = np.abs(np.sum(moments * normals, axis=1))
    tolerated = np.sin(np.radians(layout.mesh.fold_angle / 2)) * np.linalg.norm(moments, axis=1)
    if (faulty := np.flatnonzero(layout.nodes.smooth & (drilling > tolerated))).size:
        raise ModelError(
            f"{label} acts about the normal at {layout.nodes.name(faulty)}, where a shell carries "
            "no such moment. Apply it as forces, or through a RigidBody."
        )


def _loaded_edges(label: str, mesh: Mesh, nodes: np.ndarray) -> np.ndarray:
    """The edges within the set; only free ones if those reach every node, to cut no corners."""
    edges = np.vstack([n[:, s.edges].reshape(-1, s.order + 1) for s, _, n in mesh.by_shape()])
    edges = edges[np.isin(edges, nodes).all(axis=1)]
    _, first, sharing = np.unique(np.sort(edges), True, return_counts=True, axis=0)
    for chosen in (edges[first[sharing == 1]], edges[first]):
        if not (missed := np.setdiff1d(nodes, chosen)).size:
            return chosen
    raise ModelError(
        f"{label}: no element edge joins {name_items('node', mesh.node_labels[missed])} to the "
        "rest of the set. Use Force for single nodes."
    )
