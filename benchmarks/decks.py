"""How long decks take to load: python -m benchmarks.decks

Square plates of 50,000 and 200,000 elements are written in each format and read back. The tests
write their small decks with the same functions.
"""

import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np

import meshes
from shellfem.decks import read_deck

STEEL = "*MATERIAL, NAME=STEEL\n*ELASTIC\n210000., 0.3\n*DENSITY\n7.85e-9"


def abaqus_mesh(mesh: meshes.Mesh) -> str:
    """Nodes, elements and sets, numbered from 1. The element set ALL has every element.

    Nine-node elements lose their centres.
    """
    centres = set(mesh.element_nodes[: len(mesh.quads), 8:].ravel() + 1)
    points = ((n, point) for n, point in enumerate(mesh.points, 1) if n not in centres)
    lines = ["*NODE, NSET=NALL", *(f"{n}, {x:.10g}, {y:.10g}, {z:.10g}" for n, (x, y, z) in points)]
    for _, elements, nodes in mesh.by_shape():
        kind, count = {4: ("S4", 4), 3: ("S3", 3), 9: ("S8R", 8), 6: ("S6", 6)}[nodes.shape[1]]
        lines.append(f"*ELEMENT, TYPE={kind}, ELSET=ALL")
        lines += [
            ", ".join(map(str, row)) for row in (np.c_[elements, nodes[:, :count]] + 1).tolist()
        ]
    for keyword, sets in (("NSET", mesh.node_sets), ("ELSET", mesh.element_sets)):
        for name, members in sets.items():
            kept = (n for n in members + 1 if keyword == "ELSET" or n not in centres)
            lines += [f"*{keyword}, {keyword}={name}", *(f"{n}," for n in kept)]
    return "\n".join(lines)


def card(*fields: object, form: str = "free") -> str:
    """A bulk data entry in small, large or free fields. None leaves a field blank."""
    name, *data = fields
    width, count = (16, 4) if form == "large" else (8, 8)
    texts = [_field(value, width if form == "small" else 16) for value in data]
    rows = [texts[k : k + count] for k in range(0, len(texts), count)]
    heads = [f"{name}*", *"*" * len(rows)] if form == "large" else [name, *"+" * len(rows)]
    if form == "free":
        return "\n".join(",".join([head, *row]) for head, row in zip(heads, rows, strict=False))
    return "\n".join(
        f"{head:8}" + "".join(text.rjust(width) for text in row)
        for head, row in zip(heads, rows, strict=False)
    )


def _field(value: object, width: int) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    texts = (f"{value:#.{digits}g}".replace("e", "") for digits in range(12, 0, -1))
    return next(text for text in texts if len(text) <= width)


def nastran_mesh(mesh: meshes.Mesh, *, form: str = "free", after_nodes: tuple = ()) -> str:
    """Grid points and elements of property 1, numbered from 1."""
    lines = [card("GRID", n, None, *x, form=form) for n, x in enumerate(mesh.points.tolist(), 1)]
    for n, row in enumerate((mesh.cells + 1).tolist(), 1):
        name, nodes = ("CTRIA3", row[:3]) if row[2] == row[3] else ("CQUAD4", row)
        lines.append(card(name, n, 1, *nodes, *after_nodes, form=form))
    return "\n".join(lines)


def plates(n: int) -> dict[str, str]:
    mesh = meshes.rectangle(width=n, height=n, n_x=n, n_y=n)
    inp = [abaqus_mesh(mesh), STEEL, "*SHELL SECTION, ELSET=ALL, MATERIAL=STEEL", "1."]
    inp += ["*BOUNDARY", "left, 1, 6", "*STEP", "*STATIC", "*DLOAD", "ALL, P, 1.", "*END STEP"]
    bdf = [nastran_mesh(mesh, form="small"), "PSHELL,1,1,1.,1,,1", "MAT1,1,2.1+5,,.3"]
    bdf += [f"SPC1,1,123456,1,THRU,{n + 1}", f"PLOAD4,1,1,1.,,,,THRU,{n * n}"]
    return {"plate.inp": "\n".join(inp), "plate.bdf": "\n".join(bdf)}


def main() -> None:
    seconds: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder:
        for n in (224, 448):
            for name, text in plates(n).items():
                Path(folder, name).write_text(text)
                load = partial(read_deck, Path(folder, name))
                times = timeit.repeat(load, "gc.enable()", time.process_time, repeat=3, number=1)
                seconds.setdefault(name, []).append(min(times))
    for name, times in seconds.items():
        shown = " and ".join(f"{each:.1f}" for each in times)
        print(f"{name}: {shown} CPU s; {np.divide(*times[::-1]):.2f} times for 4 times the size")


if __name__ == "__main__":
    main()
