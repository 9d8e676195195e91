"""The mesh that a study runs on: from its flags, from the run in its folder, or by default."""

import argparse
import json
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import shellfem as sf
import uq
from uq.campaign import has_store, read_description

FILE_NAME = "mesh.json"
FORMAT = 1
MESH_TOLERANCE = 0.01  # where none is given, as in `sf.converged`


@dataclass(frozen=True)
class Discretisation:
    """So many elements of an order, refined to the tolerance `converged` if there is one.

    The `size` is in two directions, such as around and along. It is empty if a case has its own.
    """

    size: tuple[int, ...] = ()
    order: int = 1
    converged: float | None = None

    def __str__(self) -> str:
        return f"{self.name} of order {self.order}".strip() if self.order > 1 else self.name

    @property
    def name(self) -> str:
        return "x".join(map(str, self.size))

    def with_order(self, order: int) -> "Discretisation":
        """A higher order keeps the elements, and a lower one about the number of nodes."""
        scale = max(self.order / order, 1)
        return Discretisation(tuple(round(count * scale) for count in self.size), order)

    def name_of(self, model: sf.Model) -> str:
        """For a report: "24x12", or the number of elements if that need not be the size."""
        return (not self.converged and self.name) or f"{len(model.mesh.cells):,}-element"

    def record(self, folder: Path) -> None:
        """Before a first run, so that the next one can go on with this mesh."""
        if not has_store(folder):
            folder.mkdir(parents=True, exist_ok=True)
            text = json.dumps({"format": FORMAT, **asdict(self)})
            (folder / FILE_NAME).write_text(text + "\n", encoding="utf-8")


def choose(
    options: argparse.Namespace, *, name: str, default: Discretisation, published: Discretisation
) -> Discretisation:
    """The mesh for these flags. It also gives `options.out` its default, from a `name` in which
    "{mesh}" stands for the mesh's.

    Without flags that is the mesh of the folder's earlier run, or else the `default`. `--mesh`
    alone means order 1, and `--order 1` alone the `published` mesh.
    """

    def folder(mesh: Discretisation) -> Path:
        order = mesh.order if mesh.order > 1 and ("{mesh}" in name or options.order) else None
        own = name.replace("{mesh}", mesh.name) + suffix(order, mesh.converged)
        return default_folder(own, options.seed)

    mesh = _asked_for(options, default, published)
    if options.out is None:
        options.out, older = folder(mesh), folder(published)
        is_plain = mesh == default and options.order is None and not has_store(options.out)
        if is_plain and has_store(older) and not (older / FILE_NAME).exists():
            options.out = older  # the default of the releases that wrote no such file
    earlier = _earlier(options.out, published)
    if earlier is None or not _allows(options, earlier):
        return mesh
    if earlier != mesh:
        print(f"{options.out} holds an earlier run, which goes on with the mesh that it has.")
        print("For another mesh, choose another folder with --out.")
    return earlier


def suffix(order: int | None, converged: float | None) -> str:
    """What tells the default folders of two meshes apart."""
    return (f"-order{order}" if order else "") + (f"-converged{converged:g}" if converged else "")


def default_folder(name: str, seed: int) -> Path:
    return Path("results", name + (f"-seed{seed}" if seed else ""))


def _asked_for(
    options: argparse.Namespace, default: Discretisation, published: Discretisation
) -> Discretisation:
    if size := getattr(options, "mesh", None):
        mesh = Discretisation(size, options.order or 1)
    elif options.order in (None, default.order):
        mesh = default
    else:
        mesh = published if options.order == 1 else default.with_order(options.order)
    return replace(mesh, converged=options.converged)


def _allows(options: argparse.Namespace, mesh: Discretisation) -> bool:
    given = getattr(options, "mesh", None), options.order, options.converged
    own = mesh.size, mesh.order, mesh.converged
    return all(flag in (None, value) for flag, value in zip(given, own, strict=True))


def _earlier(folder: Path, published: Discretisation) -> Discretisation | None:
    """A wrong answer does no harm: the store compares the mesh itself."""
    if not has_store(folder):
        return None
    with suppress(OSError, ValueError, LookupError, TypeError):
        own = json.loads((folder / FILE_NAME).read_text("utf-8"))
        converged = own["converged"] and float(own["converged"])
        return Discretisation(tuple(map(int, own["size"])), int(own["order"]), converged)
    if not published.size:
        return published
    return _in_summary(folder) or _in_store(folder) or published


def _in_summary(folder: Path) -> Discretisation | None:
    with suppress(OSError, ValueError, LookupError, TypeError):
        summary = json.loads((folder / "summary.json").read_text("utf-8"))
        around, along = map(int, summary["mesh"].split("x"))
        return Discretisation((around, along), int(summary.get("order", 1)))
    return None


def _in_store(folder: Path) -> Discretisation | None:
    """Of a closed cylinder or cone of order 1, from the lengths of the arrays."""
    with suppress(uq.StoreError, KeyError):
        rows = {
            key.rpartition(".mesh.")[2]: int(found[1])
            for key, value in read_description(folder).items()
            if (found := re.match(r"array \((\d+),", value))
        }
        around = rows["node_sets.bottom"]
        along = rows["cells"] // around
        if rows["points"] == around * (along + 1):
            return Discretisation((around, along))
    return None
