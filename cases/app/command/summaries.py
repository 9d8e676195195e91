"""A mesh and a model in a few rows of text."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

import meshes
import shellfem as sf
from shellfem.model import Section, as_laminate

Rows = list[tuple[str, str]]
_MOST_ROWS, _MOST_SETS = 12, 50


def describe_mesh(mesh: meshes.Mesh) -> Rows:
    corners = mesh.points[mesh.cells]
    diagonals = corners[:, 2:] - corners[:, :2]
    area = np.linalg.norm(np.cross(*diagonals.swapaxes(0, 1)), axis=1).sum() / 2
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
    aspect = sides.max(axis=1) / np.where(sides > 0, sides, np.inf).min(axis=1)
    extent = [f"{x} {_value(values)}" for x, values in zip("xyz", mesh.points.T, strict=True)]
    counts = len(mesh.points), len(mesh.quads), len(mesh.triangles)
    return [
        ("Mesh", "{:,} nodes, {:,} quadrilaterals, {:,} triangles".format(*counts)),
        ("Order", str(mesh.order)),
        ("Extent", f"{', '.join(extent)}; area {area:.6g}"),
        (
            "Edges",
            f"{_value(sides[sides > 0])} long; the largest aspect ratio is {aspect.max():.3g}, at "
            f"element {mesh.element_labels[aspect.argmax()]}",
        ),
        ("Node sets", _sets(mesh.node_sets)),
        ("Element sets", _sets(mesh.element_sets)),
    ]


def describe(model: sf.Model) -> Rows:
    sections = (
        model.section if isinstance(model.section, Mapping) else {"everywhere": model.section}
    )
    return [
        *_rows("Sections", [f"{name}: {_section(own)}" for name, own in sections.items()]),
        *_rows("Supports", map(_condition, model.supports)),
        *_rows("Loads", map(_condition, model.loads)),
    ]


def _at_most(count: int, texts: list[str]) -> list[str]:
    if len(texts) > count:
        return [*texts[: count - 1], f"and {len(texts) - count + 1} more"]
    return texts or ["none"]


def _rows(heading: str, texts: Iterable[str]) -> Rows:
    lines = _at_most(_MOST_ROWS, list(texts))
    return [("" if index else heading, line) for index, line in enumerate(lines)]


def _sets(sets: Mapping[str, np.ndarray]) -> str:
    shown = [f"{name} ({len(members):,})" for name, members in sets.items()]
    return ", ".join(_at_most(_MOST_SETS, shown))


def _value(field: Any) -> str:
    """A number, or the range of an array or a table."""
    values = np.asarray(getattr(field, "values", field), float)
    low, high = (f"{each + 0.0:.6g}" for each in (values.min(), values.max()))
    return low if low == high else f"{low} to {high}"


def _section(section: Section) -> str:
    laminate = as_laminate(section)
    first, *others = laminate.plies
    thickness = _value(
        sum(getattr(ply.thickness, "values", ply.thickness) for ply in laminate.plies)
    )
    if others or not isinstance(first.material, sf.Isotropic):
        text = f"plies [{'/'.join(_value(ply.angle) for ply in laminate.plies)}]"
    else:
        text = f"E {_value(first.material.E)}, nu {_value(first.material.nu)}"
    offset = _value(laminate.offset)
    return f"thickness {thickness}, {text}" + (f", offset {offset}" if offset != "0" else "")


def _condition(condition: Any) -> str:
    parts = [condition.dofs] if isinstance(condition, sf.Support) else []
    for field in fields(condition):
        value = getattr(condition, field.name)
        if field.name == "set" or value is None or (np.isscalar(value) and value == field.default):
            continue
        if field.name == "frame":
            parts.append(f"in a {type(value).__name__} frame")
        elif isinstance(value, bool):
            parts.append(field.name if value else f"not {field.name}")
        elif field.name != "dofs":
            parts.append(
                f"{field.name} {value if isinstance(value, str | tuple) else _value(value)}"
            )
    return f"{type(condition).__name__} on {condition.set or 'all elements'}: {', '.join(parts)}"
