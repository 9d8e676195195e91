"""Our nested dissection against METIS's: a factorisation's operations, and the time to order."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.sparse import block_diag, csr_array
from scipy.spatial import Delaunay

import meshes
from benchmarks.verification.shapes import i_beam, triangulated
from shellfem.sparse import ordering, schedule, symbolic
from shellfem.sparse.pattern import Pattern


def coupling(*blocks: np.ndarray) -> csr_array:
    """The graph in which the nodes of each row of each block are a clique."""
    rows = np.concatenate([np.repeat(cells, cells.shape[1], axis=1).ravel() for cells in blocks])
    columns = np.concatenate([np.tile(cells, cells.shape[1]).ravel() for cells in blocks])
    return csr_array((np.ones(len(rows), bool), (rows, columns)))


def of_mesh(mesh: meshes.Mesh) -> csr_array:
    return coupling(mesh.quads, mesh.triangles)


def grid(n_u: int, n_v: int, *, order: int = 1, closed: bool = True) -> np.ndarray:
    """The cells of a cylinder, or of a plate if it is not closed."""
    ring = n_u * order + (not closed)
    u, v, i, j = np.ix_(*map(range, (n_u, n_v, order + 1, order + 1)))
    return ((v * order + j) * ring + (u * order + i) % ring).reshape(n_u * n_v, -1)


def cylinder(n_around: int, n_along: int, order: int = 1) -> csr_array:
    return coupling(grid(n_around, n_along, order=order))


def plate(n_x: int, n_y: int, order: int = 1) -> csr_array:
    return coupling(grid(n_x, n_y, order=order, closed=False))


def with_rigid_rings(n_around: int, n_along: int) -> csr_array:
    """Each edge is one node, which is coupled to the whole of the next ring."""
    cells = grid(n_around, n_along)
    return coupling(np.clip(cells, n_around - 1, n_around * n_along) - n_around + 1)


def with_hub(cells: np.ndarray) -> csr_array:
    """One more node, which is coupled to all others."""
    return coupling(np.column_stack([cells, np.full(len(cells), cells.max() + 1)]))


def renumbered(graph: csr_array) -> csr_array:
    order = np.random.default_rng(0).permutation(graph.shape[0])
    return graph[order][:, order]


def scattered(count: int) -> csr_array:
    return coupling(Delaunay(np.random.default_rng(0).random((count, 2))).simplices)


def cone_with_cutouts() -> csr_array:
    holes = [meshes.Cutout(angle=angle, z=50, width=25, height=20) for angle in (0, 100, 220)]
    shape = {"radius": 100, "top_radius": 60, "length": 100}
    return of_mesh(meshes.cone(**shape, n_around=200, n_along=50, cutouts=holes))


def plate_with_hole(n: int) -> meshes.Mesh:
    return meshes.plate_with_hole(width=1, height=1, diameter=0.3, n_x=n, n_y=n, n_radial=n)


GRAPHS: dict[str, Callable[[], csr_array]] = {
    **{
        f"cylinder {a}×{b}": partial(cylinder, a, b)
        for a, b in [(8, 2), (24, 8), (60, 30), (100, 50), (200, 100), (1000, 20), (30, 600)]
    },
    **{f"plate {a}×{b}": partial(plate, a, b) for a, b in [(3, 3), (16, 16), (140, 140), (900, 4)]},
    "cylinder 64×32, order 2": partial(cylinder, 64, 32, 2),
    "cylinder 32×16, order 4": partial(cylinder, 32, 16, 4),
    "plate 40×40, order 4": partial(plate, 40, 40, 4),
    "cylinder 200×100, renumbered": lambda: renumbered(cylinder(200, 100)),
    "cylinder 200×100, rigid rings": partial(with_rigid_rings, 200, 100),
    "cylinder 200×100, a full row": lambda: with_hub(grid(200, 100)),
    "cone with cut-outs": cone_with_cutouts,
    "plate with a hole": lambda: of_mesh(plate_with_hole(60)),
    "the same in triangles": lambda: of_mesh(triangulated(plate_with_hole(60))),
    "scattered triangles": partial(scattered, 20_000),
    "I-beam": lambda: of_mesh(i_beam(10, 1, 1, 400)),
    "42 pieces": lambda: block_diag([cylinder(80, 40), plate(50, 50), *[plate(2, 2)] * 40], "csr"),
    "cylinder 632×316": partial(cylinder, 632, 316),
}


def operations(pattern: Pattern, order: np.ndarray) -> float:
    return float(schedule.operations(symbolic.analyse(pattern, order)).sum())


def main() -> None:
    ordering.nested_dissection(cylinder(24, 8), np.full(24 * 9, 5))  # compiles
    print(f"{'':<32}{'nodes':>8}{'GFlop, METIS':>14}{'ours/METIS':>12}{'s, METIS':>10}{'ours':>7}")
    for name, make in GRAPHS.items():
        graph = make()
        pattern = Pattern(graph, np.full(graph.shape[0], 5))
        costs, seconds = [], []
        for method in (ordering.metis, ordering.nested_dissection):
            start = time.process_time()
            order = method(pattern.graph, pattern.sizes)
            seconds.append(time.process_time() - start)
            costs.append(operations(pattern, order))
        print(
            f"{name:<32}{graph.shape[0]:8}{costs[0] / 1e9:14.3g}{costs[1] / costs[0]:12.2f}"
            f"{seconds[0]:10.2f}{seconds[1]:7.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
