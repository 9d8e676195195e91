"""A nonlinear finite-element solver for the buckling of thin shells."""

from shellfem.analyses.branching import switch_branch
from shellfem.analyses.convergence import Convergence, mesh_convergence
from shellfem.analyses.critical import critical_point
from shellfem.analyses.linear import linear_buckling, linear_static, linear_system
from shellfem.analyses.mass import mass_properties
from shellfem.analyses.memory import memory_needed
from shellfem.analyses.motion import follow_motion
from shellfem.analyses.path import DisplacementControl, follow_path, solve
from shellfem.analyses.refining import converged, with_mesh_error
from shellfem.analyses.vibration import natural_frequencies
from shellfem.constitutive.materials import Isotropic, Orthotropic, Strength
from shellfem.decks import read_deck
from shellfem.design.approaches import (
    YieldWarning,
    eurocode_gnia,
    first_yield,
    single_perturbation_load,
)
from shellfem.design.imperfections import axisymmetric_waves, dimple, mode_imperfection
from shellfem.design.rules import eurocode_check, nasa_knockdown
from shellfem.errors import (
    AnalysisError,
    CoarseMeshWarning,
    DeckWarning,
    ModelError,
    NotConvergedError,
    StabilityWarning,
    StillStableError,
)
from shellfem.model import Model
from shellfem.model.frames import Cartesian, Cylindrical
from shellfem.model.loads import Displacement, EdgeLoad, Force, Gravity, Moment, Pressure
from shellfem.model.sections import Homogeneous, Laminate, Ply
from shellfem.model.supports import RigidBody, Support, Symmetry
from shellfem.results import (
    BucklingModes,
    Motion,
    Path,
    Snapshot,
    StabilityPoint,
    State,
    VibrationModes,
)
from shellfem.results.paraview import write_pvd, write_vtu
from shellfem.results.plots import plot, plot_path, to_pyvista
from shellfem.solvers.time_schemes import HHT, CentralDifferences, GeneralisedAlpha, Newmark

__all__ = [
    "HHT",
    "AnalysisError",
    "BucklingModes",
    "Cartesian",
    "CentralDifferences",
    "CoarseMeshWarning",
    "Convergence",
    "Cylindrical",
    "DeckWarning",
    "Displacement",
    "DisplacementControl",
    "EdgeLoad",
    "Force",
    "GeneralisedAlpha",
    "Gravity",
    "Homogeneous",
    "Isotropic",
    "Laminate",
    "Model",
    "ModelError",
    "Moment",
    "Motion",
    "Newmark",
    "NotConvergedError",
    "Orthotropic",
    "Path",
    "Ply",
    "Pressure",
    "RigidBody",
    "Snapshot",
    "StabilityPoint",
    "StabilityWarning",
    "State",
    "StillStableError",
    "Strength",
    "Support",
    "Symmetry",
    "VibrationModes",
    "YieldWarning",
    "axisymmetric_waves",
    "converged",
    "critical_point",
    "dimple",
    "eurocode_check",
    "eurocode_gnia",
    "first_yield",
    "follow_motion",
    "follow_path",
    "linear_buckling",
    "linear_static",
    "linear_system",
    "mass_properties",
    "memory_needed",
    "mesh_convergence",
    "mode_imperfection",
    "nasa_knockdown",
    "natural_frequencies",
    "plot",
    "plot_path",
    "read_deck",
    "single_perturbation_load",
    "solve",
    "switch_branch",
    "to_pyvista",
    "with_mesh_error",
    "write_pvd",
    "write_vtu",
]
