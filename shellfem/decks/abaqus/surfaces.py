"""*SURFACE: nodes, or the faces and edges of shell elements."""

from collections.abc import Iterator

import numpy as np

from meshes.geometry import is_triangle, unit
from meshes.io import Draft, Record
from meshes.io.abaqus import Assembly, Scope, at_most, key
from shellfem.decks.description import at_centres

TOP, BOTTOM = 4, 5  # the sides 0 to 3 are the edges
_SIDES = {"SPOS": TOP, "S2": TOP, "SNEG": BOTTOM, "S1": BOTTOM}
_SIDES |= {f"E{k + 1}": k for k in range(4)} | {f"S{k + 3}": k for k in range(4)}
#: The tangents at the three nodes of a parabola, times the weights of Simpson's rule.
_SIMPSON = np.array([[-3, 4, -1], [-4, 0, 4], [1, -4, 3]]) / 6


def sides(assembly: Assembly, scope: Scope, name: Record) -> Iterator[tuple[np.ndarray, int]]:
    """The elements of a surface, with the side of them that it has."""
    scope, keyword = assembly.definition("SURFACE", scope, name)
    keyword.allow("NAME", "TYPE", "INTERNAL")
    keyword.choice("TYPE", "ELEMENT")
    found: dict[int, list[np.ndarray]] = {}
    for row in keyword.data():
        if key(at_most(row, 2).text(1)) not in _SIDES:
            raise row.unexpected(1, "SPOS, SNEG or an edge from E1 to E4")
        found.setdefault(_SIDES[key(row.text(1))], []).append(scope.elements.find(row))
    for side, parts in found.items():
        yield np.unique(np.concatenate(parts)), side


def edge_shares(draft: Draft, elements: np.ndarray, side: int) -> tuple[np.ndarray, np.ndarray]:
    """The nodes (k, order + 1) on this edge of each element, and their forces under a unit load
    that pushes the edge into the element. Their sizes are the lengths that the nodes stand for."""
    last = is_triangle(draft.cells[elements])[:, None] & (side == 2)
    nodes = np.where(last, draft.side(elements, 3), draft.side(elements, side))
    points = draft.points[nodes]
    if draft.order == 1:
        along = np.repeat(np.diff(points, axis=1), 2, axis=1)
        return nodes, np.cross(at_centres(draft, elements)[2][:, None], along) / 2
    normals = np.empty_like(points)
    for shape, own, all_nodes in draft.by_shape(elements):
        places = (nodes[own, :, None] == all_nodes[:, None]).argmax(axis=2)
        tangents = shape.gradients(shape.nodes)[:, places] @ draft.points[all_nodes]
        normals[own] = unit(np.cross(*tangents))
    return nodes, np.cross(normals, _SIMPSON @ points)


def _face_shares(draft: Draft, elements: np.ndarray) -> np.ndarray:
    """The area that each node stands for. The corner of a six-node triangle has none, or nearly."""
    areas = np.zeros(len(draft.points))
    for shape, _, nodes in draft.by_shape(elements):
        places, weights = shape.quadrature(draft.order + 1)
        normals = np.cross(*shape.gradients(places)[:, None] @ draft.points[nodes])
        np.add.at(areas, nodes, weights * np.linalg.norm(normals, axis=2) @ shape.values(places))
    return areas.clip(min=0)


def weighted_nodes(assembly: Assembly, scope: Scope, name: Record) -> tuple[np.ndarray, np.ndarray]:
    """A surface's nodes, and the length or area that each stands for."""
    draft = assembly.draft
    weights, members = np.zeros(len(draft.points)), [np.empty(0, int)]
    owner, keyword = assembly.definition("SURFACE", scope, name)
    if keyword.choice("TYPE", "ELEMENT", "NODE") == "NODE":
        keyword.allow("NAME", "TYPE", "INTERNAL")
        for row in keyword.data():
            members.append(owner.nodes.find(at_most(row, 2)))
            weights[members[-1]] = row.real(1, 1.0)
    else:
        for elements, side in sides(assembly, scope, name):
            if side in (TOP, BOTTOM):
                nodes = draft.nodes_of(elements)
                weights += _face_shares(draft, elements)
            else:
                nodes, inward = edge_shares(draft, elements, side)
                np.add.at(weights, nodes, np.linalg.norm(inward, axis=2))
            members.append(nodes.ravel())
    nodes = np.unique(np.concatenate(members))
    if not nodes.size:
        raise keyword.error("this surface is empty.")
    return nodes, weights[nodes]
