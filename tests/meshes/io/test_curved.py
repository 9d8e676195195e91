"""Elements above first order, from Gmsh's own files and through VTK itself."""

from pathlib import Path

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import meshes
from meshes.geometry import Shape
from meshes.io import evenly_spaced, outlines, tiles, write_arrays
from meshes.io.rows import vtk_lattice

FILES = Path(__file__).with_name("files")
PLACES = np.array([[0.21, 0.37], [0.6, 0.05]])
GRIDS = "".join(
    f"GRID,{n},,{x:.1f},{y:.1f},{z:.1f}\n"
    for n, (x, y, z) in enumerate(
        [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (4, 0, 0), (4, 2, 0), (2, 1, 0.2)], 1
    )
)


@pytest.fixture
def read(tmp_path):
    def read(content, name="a.bdf", **options):
        (tmp_path / name).write_text(content)
        return meshes.read(tmp_path / name, **options)

    return read


def between_nodes(mesh):
    return np.vstack([s.values(PLACES) @ mesh.points[nodes] for s, _, nodes in mesh.by_shape()])


@pytest.mark.parametrize(
    ("name", "order", "error"),
    [
        ("arch_2_incomplete.msh", 2, 1e-12),
        ("arch_3_incomplete.msh", 3, 3e-4),
        ("arch_4.msh", 4, 1e-5),
        ("arch_6.msh", 6, 2e-6),
    ],
)
def test_gmshs_nodes_move_to_lobatto_places_on_its_surface(name, order, error):
    mesh = meshes.read(FILES / name)
    assert mesh.order == order
    assert len(mesh.points) == (order + 1) * (2 * order + 1) == len(set(mesh.node_labels))
    x, y, z = mesh.points.T
    assert np.allclose(np.hypot(x, y), 1, rtol=0, atol=error)
    unrolled = np.c_[np.arctan2(y, x), z]
    for shape, _, nodes in mesh.by_shape():
        straight = Shape(shape.corners, 1).values(shape.nodes) @ unrolled[nodes[:, : shape.corners]]
        uneven = 0.004 if shape.corners == 3 else error  # as Gmsh spaces the diagonal's nodes
        assert np.allclose(unrolled[nodes], straight, rtol=0, atol=uneven)
    for name, members in {"bottom": z < 1e-9, "lower": z < 0.501, "upper": z > 0.499}.items():
        assert mesh.node_sets[name].tolist() == np.flatnonzero(members).tolist()


@pytest.mark.filterwarnings("ignore:.*no shells")
@pytest.mark.parametrize("name", ["arch_2.inp", "arch_2.bdf"])
def test_gmshs_quadratic_decks_give_its_mesh(name):
    wanted = between_nodes(meshes.read(FILES / "arch_2_incomplete.msh"))
    assert np.allclose(between_nodes(meshes.read(FILES / name)), wanted, atol=1e-5)


def test_an_element_may_go_on_in_the_next_line(read):
    text = (FILES / "arch_2.inp").read_text().replace("T3D3", "B32").replace("CPS8", "S8R5")
    with pytest.warns(meshes.MeshWarning, match="no shells"):
        mesh = read(text.replace("2, 8, 10", "2,\n8, 10").replace("CPS6", "STRI65"), "a.inp")
    assert mesh.node_labels[mesh.element_nodes[0]].tolist() == [1, 3, 4, 2, 8, 10, 9, 7, 15]
    assert mesh.node_labels[mesh.node_sets["bottom"]].tolist() == [1, 2, 7]


def test_a_linear_element_takes_the_curve_of_its_neighbour(read):
    elements = "CQUAD8,1,1,1,2,3,4,,7\nCTRIA3,2,1,2,5,3\nCTRIA6,3,1,5,6,3,0,0,0\n"
    mesh = read(GRIDS + elements + "SET3,1,GRID,1,2,5\nSET3,2,GRID,1,2,3,4")
    assert (mesh.order, len(mesh.points)) == (2, 15)
    assert mesh.points[mesh.element_nodes[0, 8]] == pytest.approx([1, 1, 0.1])
    assert mesh.node_labels[mesh.element_nodes[1, 5]] == 7
    assert sorted(mesh.points[mesh.node_sets["set 1"], 0]) == [0, 1, 2, 3, 4]
    assert len(mesh.node_sets["set 2"]) == 7  # without node 7, it lacks the centre too


def test_a_collapsed_quadrilateral_keeps_its_curved_edges(read):
    with pytest.warns(meshes.MeshWarning, match="collapsed quadrilateral element 2"):
        mesh = read(GRIDS + "CQUAD4,1,1,1,2,3,4\nCQUAD8,2,1,2,5,5,3,,5\n,,7\nCTRIA3,3,1,5,6,3")
    assert mesh.node_labels[mesh.element_nodes[2, [0, 1, 2, 5]]].tolist() == [2, 5, 3, 7]


def test_a_flipped_element_keeps_its_surface(read):
    first, last = "CQUAD8,1,1,1,2,3,4,,7\n", "CTRIA3,3,1,5,6,3\n"
    with pytest.warns(meshes.MeshWarning, match="Flipped element 2"):
        mesh = read(GRIDS + first + "CTRIA6,2,1,2,3,5,7\n" + last)
    assert np.allclose(mesh.normals, read(GRIDS + first + "CTRIA3,2,1,2,5,3\n" + last).normals)


def test_edges_that_do_not_match_are_refused(read):
    two = GRIDS + "GRID,8,,2.,1.,.2\nCQUAD8,1,1,1,2,3,4,,7\nCQUAD8,2,1,2,5,6,3\n,,8"
    with pytest.raises(meshes.ReadError, match=r"Elements 1 and 2 share the corner nodes 2, 3, "):
        read(two)
    assert len(read(two, weld=0.01).points) == 15
    with pytest.raises(meshes.ReadError, match=r"a\.bdf: node 7: between the corners of one"):
        read(GRIDS + "CQUAD8,1,1,1,2,3,4,,7\nCTRIA3,2,1,2,5,7\nCTRIA3,3,1,7,6,3")


def cubic(x, y):
    return np.c_[x, y, 0.03 * x**3 - 0.05 * x * y**2]


@pytest.mark.filterwarnings("ignore:.*unused")
@given(st.lists(st.integers(3, 8), min_size=4, max_size=4))
@settings(max_examples=6)
def test_cells_of_mixed_orders_keep_a_surface_that_all_can_show(tmp_path_factory, orders):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)], [(2, 1), (1, 1), (1, 0), (2, 0)]
    corners += [(0, 1), (1, 1), (0, 2)], [(1, 2), (0, 2), (1, 1)]
    points, cells = [], []
    for own, order in zip(corners, orders, strict=True):
        lattice = vtk_lattice(Shape(len(own), order)) / order
        sides = np.subtract([own[1], own[-1]], own[0])
        kind = "VTK_LAGRANGE_" + ("TRIANGLE" if len(own) == 3 else "QUADRILATERAL")
        cells.append((kind, [len(points) + np.arange(len(lattice))]))
        points += list(cubic(*(own[0] + lattice @ sides).T))
    path = tmp_path_factory.mktemp("mixed") / "a.vtu"
    points, index = np.unique(np.round(points, 12) + 0, axis=0, return_inverse=True)
    meshio.Mesh(points, [(kind, index[np.array(rows)]) for kind, rows in cells]).write(path)
    mesh = meshes.read(path)
    assert mesh.order == max(orders)
    assert np.allclose(mesh.points, cubic(*mesh.points.T[:2]))


@pytest.mark.parametrize("ending", ["vtu", "vtk", "mdpa", "vol"])
def test_quadratic_cells_through_meshio(ending, tmp_path):
    mesh = meshes.read(FILES / "arch_2_incomplete.msh")
    cells = {"quad8": mesh.element_nodes[:1, :8], "triangle6": mesh.element_nodes[1:, :6]}
    meshio.Mesh(mesh.points[:-1], cells).write(tmp_path / f"a.{ending}")
    assert np.allclose(between_nodes(meshes.read(tmp_path / f"a.{ending}")), between_nodes(mesh))


def test_quadratic_cells_that_meshio_leaves_in_another_order_are_refused(tmp_path):
    meshio.Mesh(np.zeros((6, 3)), {"triangle6": [np.arange(6)]}).write(tmp_path / "a.post")
    with pytest.raises(meshes.ReadError, match="order of the nodes in PERMAS"):
        meshes.read(tmp_path / "a.post")


@pytest.mark.parametrize(
    ("size", "degrees", "message"),
    [(12, (2, 3), "cannot have 12 nodes"), (16, (1, 7), "differ"), (100, (9, 9), "order above 8")],
)
def test_lagrange_cells_of_other_orders_are_refused(size, degrees, message, tmp_path):
    cells = [("VTK_LAGRANGE_QUADRILATERAL", [np.arange(size)])]
    data = {"HigherOrderDegrees": [[(*degrees, 0)]]} if size == 16 else {}
    meshio.Mesh(np.zeros((size, 3)), cells, cell_data=data).write(tmp_path / "a.vtu")
    with pytest.raises(meshes.ReadError, match=message):
        meshes.read(tmp_path / "a.vtu")


def two_shapes(order):
    """Apart, and with so uneven a surface that every node counts."""
    square, corner = Shape(4, order).nodes, Shape(3, order).nodes + 3
    flat = np.vstack([square, corner])
    points = np.c_[flat, 0.1 * np.sin(flat @ [2, 3])]
    triangle = len(square) + np.arange(len(corner))
    return meshes.Mesh(points, [np.arange(len(square))], triangles=[triangle])


@pytest.mark.filterwarnings("ignore:.*loose pieces")
@pytest.mark.parametrize("order", range(2, 9))
def test_vtk_finds_our_surface_and_field_between_the_nodes(order, tmp_path):
    pyvista = pytest.importorskip("pyvista")
    from vtkmodules.vtkCommonCore import reference

    mesh = two_shapes(order)
    field = np.random.default_rng(0).normal(size=len(mesh.points))
    on_nodes = {"w": evenly_spaced(mesh, field)}
    write_arrays(tmp_path / "a.vtu", mesh, on_nodes=on_nodes, on_elements={})
    grid = pyvista.read(tmp_path / "a.vtu")
    for shape, (element,), (nodes,) in mesh.by_shape():
        cell, point, weights = grid.GetCell(element), np.zeros(3), np.zeros(len(nodes))
        cell.EvaluateLocation(reference(0), (*PLACES[0], 0), point, weights)
        (ours,) = shape.values(2 * PLACES[:1] - 1 if shape.corners == 4 else PLACES[:1])
        assert np.allclose(point, ours @ mesh.points[nodes])
        theirs = weights @ grid["w"][grid.get_cell(element).point_ids]
        assert theirs == pytest.approx(ours @ field[nodes])
    for name in ("a.vtu", "b.vtu", "b.vtk"):  # as we wrote it, and as VTK does
        if name[0] == "b":
            grid.save(tmp_path / name)
        back = meshes.read(tmp_path / name)
        assert np.array_equal(back.element_nodes, mesh.element_nodes)
        assert np.allclose(back.points, mesh.points, rtol=0, atol=1e-10)


def test_tiles_cover_the_elements_and_lines_their_edges():
    mesh = two_shapes(3)
    nodes = mesh.points[mesh.element_nodes, :2]
    corners, lines = tiles(mesh, nodes), outlines(mesh, nodes)
    areas = np.linalg.det(corners[:, 2:] - corners[:, :2]) / 2
    assert areas.min() > 0
    assert areas.sum() == pytest.approx(4.5)
    assert np.linalg.norm(np.diff(lines, axis=1), axis=2).sum() == pytest.approx(10 + 2**0.5)
