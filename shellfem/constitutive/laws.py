"""Section laws: from the strains of a shell's reference surface to its resultants."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np


class SectionLaw(Protocol):
    """The membrane and bending response of a section on m elements. Transverse shear is elastic."""

    def respond(self, strains: np.ndarray, history: Any) -> tuple[np.ndarray, np.ndarray, Any]:
        """The resultants (m, g, 6), their symmetric tangent (m, g, 6, 6) and the new history.

        `strains` (m, g, 6) are ε11, ε22, γ12, κ11, κ22, κ12 in the section's axes, at g points of
        each element. `history` is what the law returned at the last equilibrium, and at first
        None. It must not be changed, so that a rejected step needs no undoing.
        """


@dataclass(frozen=True, eq=False)
class ElasticLaw:
    """A linear section, with a row for each element."""

    stiffness: np.ndarray  # (m, 6, 6): A, B and D
    shear_stiffness: np.ndarray  # (m, 2, 2)
    thickness: np.ndarray  # (m,)

    @cached_property
    def compliance(self) -> np.ndarray:
        return np.linalg.inv(self.stiffness)

    def on(self, elements: np.ndarray) -> "ElasticLaw":
        """The law of some of its elements."""
        tables = self.stiffness, self.shear_stiffness, self.thickness
        return ElasticLaw(*(table[elements] for table in tables))

    def respond(self, strains: np.ndarray, history: None) -> tuple[np.ndarray, np.ndarray, None]:
        tangent = np.broadcast_to(self.stiffness[:, None], (*strains.shape, 6))
        return strains @ self.stiffness, tangent, None
