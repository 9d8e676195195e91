"""The model: a mesh with sections, supports and loads."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from meshes import Mesh
from meshes.refinement import Refinement
from shellfem.errors import ModelError
from shellfem.model.imperfection import Measurement, Surface, offsets
from shellfem.model.layout import BACKENDS, Layout
from shellfem.model.loads import Load
from shellfem.model.remeshing import remeshed, smoothly_between
from shellfem.model.sections import Section
from shellfem.model.structure import Structure
from shellfem.model.supports import Restraint, Support
from shellfem.model.transfer import Transfer


class _Origin(NamedTuple):
    """The mesh that `with_imperfection` made, the perfect one, and the parts of the difference:
    those that are known everywhere, and what the nodes have beyond them."""

    imperfect: Mesh
    perfect: Mesh
    surfaces: tuple[Surface, ...] = ()
    nodal: np.ndarray | None = None  # if None, all of the difference

    def of(self, mesh: Mesh) -> "_Origin | None":
        """For the mesh of a replaced model. More sets leave it the same shell; a move does not."""
        if mesh is self.imperfect:
            return self
        old = self.imperfect
        if np.array_equal(mesh.points, old.points) and np.array_equal(mesh.cells, old.cells):
            return self._replace(imperfect=mesh, perfect=mesh.with_points(self.perfect.points))
        return None


@dataclass(frozen=True, eq=False)
class Model:
    """A shell, ready to analyse. It is checked when it is made, and can be pickled.

    `section` is one section, or a mapping from element sets to sections.

    By default the compact elements of a curved shell are those of Fina's dissertation, so that its
    meshes give its loads. Flat and slender ones have an enhanced membrane, which is exact in
    in-plane bending; `membrane="enhanced"` enhances all, and comes closer to the converged load.
    `backend` is the sparse factorisation.
    """

    mesh: Mesh
    section: Section | Mapping[str, Section]
    supports: Sequence[Restraint] = ()
    loads: Sequence[Load] = ()
    _: KW_ONLY
    membrane: Literal["auto", "enhanced"] = "auto"
    backend: Literal["multifrontal", "cholmod"] = "multifrontal"
    _origin: _Origin | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.mesh, Mesh):
            raise ModelError(f"mesh must be a meshes.Mesh, not {type(self.mesh).__name__}.")
        if self.backend not in BACKENDS:
            raise ModelError(f"backend must be one of {list(BACKENDS)}, not {self.backend!r}.")
        if self.membrane not in ("auto", "enhanced"):
            raise ModelError(f"membrane must be 'auto' or 'enhanced', not {self.membrane!r}.")
        if self._origin is not None:
            object.__setattr__(self, "_origin", self._origin.of(self.mesh))
        accepted: dict[str, Any] = {"supports": Restraint, "loads": Load}
        for name, kinds in accepted.items():
            given = getattr(self, name)
            items = (given,) if isinstance(given, kinds) else tuple(given)
            if strays := [item for item in items if not isinstance(item, kinds)]:
                members = get_args(kinds) or kinds.__subclasses__()
                known = ", ".join(kind.__name__ for kind in members)
                raise ModelError(f"{name} takes {known}; not {strays[0]!r}.")
            object.__setattr__(self, name, items)
        self._structure  # noqa: B018  (building it checks the sets, sections and loads)

    def with_imperfection(self, w: ArrayLike | Surface) -> "Model":
        """A stress-free model with the nodes moved by `w`: (n,) along the normals, or (n, 3).

        `w` may also be a function of x, y, z with one or three components, or a measurement. The
        model keeps those, so that a finer mesh sees more of them. Above order 1 they are fitted by
        least squares, not picked at the nodes.

        It shares this model's ordering and symbolic analysis. Imperfections add up, and the
        normals are always those of the perfect shell, which `dataclasses.replace` keeps too.
        """
        moves, surfaces = offsets(self._perfect, w), self._surfaces
        nodal = self._nodal_imperfection + moves if surfaces else None
        if isinstance(w, Measurement) or callable(w):
            surfaces, nodal = (*surfaces, w), self._nodal_imperfection
        model, mesh = copy.copy(self), self.mesh.with_points(self.mesh.points + moves)
        origin = _Origin(mesh, self._perfect, surfaces, nodal)
        vars(model).update(mesh=mesh, _origin=origin, _layout=self._layout)
        return model

    def with_order(self, order: int) -> "Model":
        """The same shell with elements of another order, and with its sets, sections, supports,
        loads and imperfection. The smooth surface between the nodes is recovered.

        Forces on all nodes of an edge or an element become the consistent forces of the load that
        they stand for. A force on a lone node stays a point load.
        """
        return refined(self, refinement_of(self, order=order))

    @property
    def imperfection(self) -> np.ndarray:
        """(n, 3): how far each node is from the perfect shell."""
        return self.mesh.points - self._perfect.points

    @property
    def _perfect(self) -> Mesh:
        return self.mesh if self._origin is None else self._origin.perfect

    @property
    def _surfaces(self) -> tuple[Surface, ...]:
        return () if self._origin is None else self._origin.surfaces

    @property
    def _nodal_imperfection(self) -> np.ndarray:
        if self._origin is None or self._origin.nodal is None:
            return self.imperfection
        return self._origin.nodal

    @cached_property
    def _layout(self) -> Layout:
        return Layout(
            self._perfect, self.section, self.supports, self.loads, self.backend, self.membrane
        )

    @cached_property
    def _structure(self) -> Structure:
        return Structure(self._layout, self.mesh)

    def __getstate__(self) -> dict[str, Any]:
        derived = ("_layout", "_structure")
        return {name: value for name, value in vars(self).items() if name not in derived}


def refinement_of(model: Model, *, order: int, splits: int = 1) -> Refinement:
    """Of the perfect mesh, with each element's edges cut into `splits`."""
    return remeshed(model._perfect, model.supports, model.loads, order, splits)


def refined(model: Model, refinement: Refinement) -> Model:
    """The same shell on a refinement of its perfect mesh."""
    if refinement.mesh is model._perfect:
        return model
    transfer = Transfer(model._perfect, refinement)
    between = list(transfer.between([*model.supports, *model.loads]))
    supports = [transfer.support(support) for support in model.supports]
    supports += [each for each in between if isinstance(each, Support)]
    loads = [transfer.load(load) for load in model.loads]
    loads += [each for each in between if not isinstance(each, Support)]
    section = transfer.section(model.section)
    finer = replace(model, mesh=transfer.mesh, section=section, supports=supports, loads=loads)
    if (nodal := model._nodal_imperfection).any():
        finer = finer.with_imperfection(smoothly_between(model._perfect, refinement, nodal))
    for surface in model._surfaces:
        finer = finer.with_imperfection(surface)
    return finer
