"""*MATERIAL, with *ELASTIC and *DENSITY."""

import numpy as np

from meshes.errors import did_you_mean
from meshes.io import Record
from meshes.io.abaqus import Assembly, Keyword, at_most, key
from shellfem.decks.description import errors_at
from shellfem.model import Isotropic, Material, Orthotropic

_TYPES = ("ISOTROPIC", "ISO", "LAMINA", "ENGINEERING CONSTANTS", "ORTHOTROPIC", "ORTHO")
_SINGULAR = 1e-12  # of the largest eigenvalue of a stiffness: less is rounding


class Materials:
    """A material is read when a section first asks for it."""

    def __init__(self, assembly: Assembly) -> None:
        self._blocks: dict[str, dict[str, Keyword]] = {}
        self._read: dict[str, Material] = {}
        block = None
        for keyword in assembly.outer.all("MATERIAL", "ELASTIC", "DENSITY"):
            if keyword.name == "MATERIAL":
                block = self._blocks.setdefault(key(keyword.required("NAME")), {})
            if block is None:
                raise keyword.error(f"{keyword.title} must follow a *MATERIAL.")
            if block.setdefault(keyword.name, keyword) is not keyword:
                raise keyword.error(f"this material has {keyword.title} twice.")

    def find(self, row: Record, index: int = 0) -> Material:
        name = key(row.text(index))
        if name not in self._blocks:
            known = [block["MATERIAL"].required("NAME") for block in self._blocks.values()]
            raise row.error(f"there is no material {row.text(index)!r}.{did_you_mean(name, known)}")
        if name not in self._read:
            self._read[name] = _material(self._blocks[name])
        return self._read[name]


def _material(block: dict[str, Keyword]) -> Material:
    if "ELASTIC" not in block:
        raise block["MATERIAL"].error("this material has no *ELASTIC.")
    density = None
    if "DENSITY" in block:
        block["DENSITY"].allow()
        density = _constants(block["DENSITY"], 1)[0] or None
    elastic = block["ELASTIC"]
    elastic.allow("TYPE")
    kind = elastic.choice("TYPE", *_TYPES)
    with errors_at(elastic):
        if kind.startswith("ISO"):
            return Isotropic(*_constants(elastic, 2), density=density)
        if kind == "LAMINA":
            E1, E2, nu12, G12, G13, G23 = _constants(elastic, 6)
        elif kind == "ENGINEERING CONSTANTS":
            E1, E2, _, nu12, _, _, G12, G13, G23 = _constants(elastic, 9)
        else:
            *direct, G12, G13, G23 = _constants(elastic, 9)
            stiffness = np.array(direct)[[[0, 1, 3], [1, 2, 4], [3, 4, 5]]]
            if (eigenvalues := np.linalg.eigvalsh(stiffness))[0] <= _SINGULAR * eigenvalues[-1]:
                raise elastic.error("this stiffness is not positive definite.")
            (s11, s12, _), (_, s22, _), _ = np.linalg.inv(stiffness).tolist()
            E1, E2, nu12 = 1 / s11, 1 / s22, -s12 / s11
        return Orthotropic(E1=E1, E2=E2, nu12=nu12, G12=G12, G13=G13, G23=G23, density=density)


def _constants(keyword: Keyword, count: int) -> list[float]:
    """Eight to a line, and then perhaps the one temperature at which they hold."""
    full, rest = divmod(count, 8)
    rows = keyword.data(full + 1)
    if len(rows) > full + 1:
        raise keyword.unsupported("values at several temperatures", "Keep those of one.")
    last = rows[-1]
    decimal_comma = last.text(rest - 1) == "0" and last.is_integer(rest)  # "0,3"
    at_most(last, rest if decimal_comma else rest + 1)
    first = at_most(rows[0], 8).reals(0, 8, 0.0) if full else []
    return first + last.reals(0, rest, 0.0)
