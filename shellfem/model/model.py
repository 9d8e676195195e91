"""The model: a mesh with sections, supports and loads."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from meshes import Mesh
from shellfem import values
from shellfem.errors import ModelError
from shellfem.model.layout import BACKENDS, Layout
from shellfem.model.loads import Load
from shellfem.model.sections import Section
from shellfem.model.structure import Structure
from shellfem.model.supports import Restraint


@dataclass(frozen=True, eq=False)
class Model:
    """A shell, ready to analyse. It is checked when it is made, and can be pickled.

    `section` is one section, or a mapping from element sets to sections.

    Flat and slender elements have an enhanced membrane, which is exact in in-plane bending. The
    other curved ones are by default those of Fina's dissertation, so that its meshes give its
    loads; `membrane="enhanced"` enhances them too, and comes closer to the converged load.
    `backend` is the sparse factorisation.
    """

    mesh: Mesh
    section: Section | Mapping[str, Section]
    supports: Sequence[Restraint] = ()
    loads: Sequence[Load] = ()
    _: KW_ONLY
    membrane: Literal["auto", "enhanced"] = "auto"
    backend: Literal["multifrontal", "cholmod"] = "multifrontal"
    _perfect: "Model | None" = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.mesh, Mesh):
            raise ModelError(f"mesh must be a meshes.Mesh, not {type(self.mesh).__name__}.")
        if self.backend not in BACKENDS:
            raise ModelError(f"backend must be one of {list(BACKENDS)}, not {self.backend!r}.")
        if self.membrane not in ("auto", "enhanced"):
            raise ModelError(f"membrane must be 'auto' or 'enhanced', not {self.membrane!r}.")
        for name, kinds in (("supports", Restraint), ("loads", Load)):
            given = getattr(self, name)
            items = (given,) if isinstance(given, kinds) else tuple(given)
            if strays := [item for item in items if not isinstance(item, kinds)]:
                known = ", ".join(kind.__name__ for kind in kinds.__args__)
                raise ModelError(f"{name} takes {known}; not {strays[0]!r}.")
            object.__setattr__(self, name, items)
        self._structure  # noqa: B018  (building it checks the sets, sections and loads)

    def with_imperfection(self, w: ArrayLike) -> "Model":
        """A stress-free model with the nodes moved by `w`: (n,) along the normals, or (n, 3).

        It shares this model's ordering and symbolic analysis. Imperfections add up, and the
        normals are always those of the perfect shell.
        """
        perfect = self._perfect or self
        offsets, shape = values.numbers("The imperfection", w), self.mesh.points.shape
        if offsets.shape == shape[:1]:
            offsets = offsets[:, None] * perfect.mesh.normals
        if offsets.shape != shape:
            raise ModelError(
                f"The imperfection has the shape {offsets.shape}; this mesh needs {shape[:1]} "
                f"or {shape}."
            )
        model = copy.copy(self)
        vars(model).update(mesh=self.mesh.with_points(self.mesh.points + offsets), _perfect=perfect)
        return model

    @property
    def imperfection(self) -> np.ndarray:
        """(n, 3): how far each node is from the perfect shell."""
        return self.mesh.points - (self._perfect or self).mesh.points

    @cached_property
    def _layout(self) -> Layout:
        if self._perfect is not None:
            return self._perfect._layout
        return Layout(
            self.mesh, self.section, self.supports, self.loads, self.backend, self.membrane
        )

    @cached_property
    def _structure(self) -> Structure:
        return Structure(self._layout, self.mesh, self.loads)

    def __getstate__(self) -> dict[str, Any]:
        derived = ("_layout", "_structure")
        return {name: value for name, value in vars(self).items() if name not in derived}
