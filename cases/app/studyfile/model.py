"""[deck], [materials], [[sections]], [[supports]] and [[loads]]."""

from collections.abc import Callable, Iterable
from typing import Any

import meshes
import shellfem as sf
from shellfem.decks import Step, open_deck
from shellfem.model import Material, Section

from .entry import Entry, Readers, numbers
from .geometry import read_mesh, read_order, with_sets


def read_model(
    root: Entry, tables: dict[str, Entry], membrane: Any, order: int | None
) -> tuple[sf.Model, Step | None]:
    """With a deck, sections replace its own, and supports and loads join its own."""
    if ("mesh" in tables) == ("deck" in tables):
        raise root.error("a study needs either a [mesh] or a [deck].")
    section: Any = None
    supports, loads, step = [], [], None
    if "deck" in tables:
        model, step = _deck(tables["deck"], order)
        mesh, section = model.mesh, model.section
        supports, loads = list(model.supports), list(model.loads)
    else:
        mesh = read_mesh(tables["mesh"], read_order(tables["mesh"], order))
    mesh = with_sets(mesh, tables)

    named = tables["materials"].named() if "materials" in tables else {}
    materials = {name: _material(entry) for name, entry in named.items()}
    if "sections" in tables:
        section = _sections(tables["sections"], materials, mesh)
    elif section is None:
        raise root.error("the mesh needs [[sections]].")
    elif materials:
        raise tables["materials"].error("these are used only by [[sections]], and there are none.")
    elif len(section) == 1:
        (section,) = section.values()  # so that [imperfection] can vary its wall

    entries = {key: tables[key].items() if key in tables else [] for key in ("supports", "loads")}
    references = [own.text() for each in entries["supports"] if (own := each.get("reference"))]
    references += [each.reference for each in supports if isinstance(each, sf.RigidBody)]
    nodes = _one_of([*mesh.node_sets, *references], "node set")
    elements = _one_of(mesh.element_sets, "element set")
    supports += [each.typed(_supports(nodes), sf.Support) for each in entries["supports"]]
    loads += [each.typed(_loads(nodes, elements)) for each in entries["loads"]]
    with root.located():
        return sf.Model(mesh, section, supports, loads, membrane=membrane), step


def _deck(entry: Entry, order: int | None) -> tuple[sf.Model, Step | None]:
    given = entry.read({"file": Entry.path, "step": _step, "order": Entry.whole}, "file")
    deck, order = open_deck(given["file"], given.get("step")), read_order(entry, order)
    with entry.located():
        return deck.model.with_order(order) if order else deck.model, deck.step


def _one_of(names: Iterable[str], noun: str) -> Callable[[Entry], str]:
    known = {name: name for name in names}
    return lambda entry: entry.choice(known, noun)


def _step(entry: Entry) -> int | str:
    return entry.text() if isinstance(entry.value, str) else entry.whole()


def _crisp(entry: Entry) -> float:
    if isinstance(entry.value, dict):
        raise entry.error(
            "the perfect shell needs a plain number here. An uncertain thickness or modulus "
            "belongs under [imperfection]."
        )
    return entry.number()


def _material(entry: Entry) -> Material:
    common: Readers = {
        "density": Entry.number,
        "strength": lambda own: own.call(sf.Strength, numbers("Xt Xc Yt Yc S")),
    }
    types: dict[Any, Readers] = {
        sf.Isotropic: {"E": _crisp, "nu": Entry.number, **common},
        sf.Orthotropic: {**numbers("E1 E2 nu12 G12 G13 G23"), **common},
    }
    fibres = any(map(entry.get, ("E1", "E2", "G12")))
    return entry.typed(types, sf.Orthotropic if fibres else sf.Isotropic)


def _sections(
    entry: Entry, materials: dict[str, Material], mesh: meshes.Mesh
) -> Section | dict[str, Section]:
    layer: Readers = {
        "material": lambda own: own.choice(materials, "material"),
        "thickness": _crisp,
    }
    common: Readers = {"direction": Entry.vector, "offset": Entry.number}

    def plies(own: Entry) -> list[sf.Ply]:
        return [ply.call(sf.Ply, {**layer, "angle": Entry.number}) for ply in own.items()]

    types: dict[Any, Readers] = {
        sf.Homogeneous: {**layer, **common},
        sf.Laminate: {"plies": plies, **common},
    }
    sections, items = {}, entry.items()
    for item in items:
        item.keys("set", "type", "plies", *layer, *common)
        section = item.without("set").typed(
            types, sf.Laminate if item.get("plies") else sf.Homogeneous
        )
        if not (chosen := item.get("set")):
            if len(items) > 1:
                raise item.error("where there are several sections, each needs a 'set'.")
            return section
        if (name := _one_of(mesh.element_sets, "element set")(chosen)) in sections:
            raise chosen.error("this set has a section already.")
        sections[name] = section
    return sections


def _frame(entry: Entry) -> Any:
    types: dict[Any, Readers] = {
        sf.Cylindrical: {"origin": Entry.vector, "axis": Entry.vector},
        sf.Cartesian: {"x": Entry.vector, "y": Entry.vector},
    }
    return entry.typed(types)


def _supports(nodes: Callable[[Entry], str]) -> dict[Any, Readers]:
    return {
        sf.Support: {"set": nodes, "dofs": Entry.text, "frame": _frame},
        sf.Symmetry: {"set": nodes, "normal": Entry.vector},
        sf.RigidBody: {"set": nodes, "reference": nodes, "at": Entry.vector, "pinned": Entry.flag},
    }


def _loads(nodes: Callable[[Entry], str], elements: Callable[[Entry], str]) -> dict[Any, Readers]:
    on_nodes: Readers = {"set": nodes, "frame": _frame, "constant": Entry.flag}
    on_elements: Readers = {"set": elements, "constant": Entry.flag}
    return {
        sf.Displacement: {**on_nodes, **numbers("ux uy uz rx ry rz")},
        sf.Force: {**on_nodes, **numbers("fx fy fz")},
        sf.Moment: {**on_nodes, **numbers("mx my mz")},
        sf.EdgeLoad: {**on_nodes, **numbers("fx fy fz mx my mz")},
        sf.Pressure: {**on_elements, "value": Entry.number, "follower": Entry.flag},
        sf.Gravity: {**on_elements, **numbers("gx gy gz")},
    }
