"""*SURFACE: nodes, or the faces and edges of shell elements."""

from collections.abc import Iterator

import numpy as np

from meshes.geometry import is_triangle
from meshes.io import Draft, Record
from meshes.io.abaqus import Assembly, Scope, at_most, key
from shellfem.elements.surface import corner_weights

TOP, BOTTOM = 4, 5  # the sides 0 to 3 are the edges
_SIDES = {"SPOS": TOP, "S2": TOP, "SNEG": BOTTOM, "S1": BOTTOM}
_SIDES |= {f"E{k + 1}": k for k in range(4)} | {f"S{k + 3}": k for k in range(4)}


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


def edge_ends(draft: Draft, elements: np.ndarray, side: int) -> np.ndarray:
    """(k, 2), in the order of the element's nodes."""
    cells = draft.cells[elements]
    ends = cells[:, [side, (side + 1) % 4]]
    return np.where(is_triangle(cells)[:, None] & (side == 2), cells[:, [3, 0]], ends)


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
                nodes = draft.cells[elements]
                shares = corner_weights(draft.points, nodes)
            else:
                nodes = edge_ends(draft, elements, side)
                shares = np.linalg.norm(np.diff(draft.points[nodes], axis=1), axis=2) / 2
            np.add.at(weights, nodes, np.broadcast_to(shares, nodes.shape))
            members.append(nodes.ravel())
    nodes = np.unique(np.concatenate(members))
    if not nodes.size:
        raise keyword.error("this surface is empty.")
    return nodes, weights[nodes]
