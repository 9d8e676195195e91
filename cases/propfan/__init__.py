"""The fuzzy support force of a propfan blade as a torque spins it up (Fina 2020, section 9.2).

The blade is a twisted sandwich of carbon plies with a random-field imperfection. The plies'
density, the torque and the correlation length are fuzzy. The blade's shape, its core and the
torque's course in time are assumed. Units: N, m, kg, s.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import meshes
import shellfem as sf
import uq
from uq import surrogates

from ..app import flags, running
from ..app.chapters.loads import estimated_error
from ..app.discretisation import Discretisation, choose
from ..app.report import publish_chapters
from .report import chapters, shown_forces

ROOT, SPAN, CHORD = 0.15, 1.35, 0.32  # the span is the dissertation's, and so about the mass
DENSITY, TORQUE = 1600, 10  # the most plausible ones
DURATION, STEP = 5.0, 0.02
STEPS_PER_FRAME = 5  # in blade.pvd
CAPTURED = 0.99999  # of the variance of the force histories, by the surrogate's modes
SAMPLES = 40
DEFAULT_MESH, LINEAR_MESH = Discretisation(order=4), Discretisation()


def surface(u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, ...]:
    """Along x from the hub on the z axis: swept, cambered, and twisted from 50° to 20°."""
    pitch, across = np.radians(50 - 30 * u), CHORD * (v - 0.5)
    camber = 0.08 * CHORD * v * (1 - v)
    y = 0.25 * u**2 + across * np.cos(pitch) - camber * np.sin(pitch)
    return ROOT + SPAN * u, y, across * np.sin(pitch) + camber * np.cos(pitch)


def blade_mesh(order: int) -> meshes.Mesh:
    size = (18, 5) if order == 1 else (round(16 / order), max(4 // order, 1))
    mesh = meshes.parametric(surface, *size, order=order)
    return mesh.with_sets({"root": lambda x, y, z: x < ROOT + 1e-6})


def blade(mesh: meshes.Mesh, *, density: float = DENSITY, torque: float = TORQUE) -> sf.Model:
    carbon = sf.Orthotropic(
        E1=135e9, E2=10e9, nu12=0.3, G12=5.4e9, G13=5.4e9, G23=5.4e9, density=density
    )
    skin = [sf.Ply(carbon, thickness=0.0008, angle=angle) for angle in (90, 45, 0)]
    foam = sf.Isotropic(E=50e6, nu=0.3, density=40)
    core = sf.Ply(foam, thickness=lambda x, y, z: 0.045 - 0.025 * x, angle=0)
    return sf.Model(
        mesh,
        section=sf.Laminate([*skin, core, *skin[::-1]], direction=(1, 0, 0)),
        supports=[sf.RigidBody("root", "hub", at=(0, 0, 0)), sf.Support("hub", "ux uy uz rx ry")],
        loads=[sf.Moment("hub", mz=torque)],
    )


def pulse(time: float) -> float:
    """The torque rises for a second and falls for another."""
    return max(0.0, 1 - abs(time - 1))


def spin_up(model: sf.Model, scheme: sf.HHT | sf.GeneralisedAlpha | None = None) -> sf.Motion:
    return sf.follow_motion(model, duration=DURATION, step=STEP, history=pulse, scheme=scheme)


def rigid_force(model: sf.Model, torque: float, times: np.ndarray) -> np.ndarray:
    """Equation 9.8, for a blade whose centre of mass starts off the x axis."""
    body = sf.mass_properties(model)
    x, y, _ = body.centre
    rate = torque / (body.inertia[2, 2] + body.mass * (x**2 + y**2))
    ramps = np.array([times, times - 1, times - 2]).clip(min=0)
    angle, speed, acceleration = (
        rate * np.dot([1, -2, 1], ramps**k) / f for k, f in ((3, 6), (2, 2), (1, 1))
    )
    angle += np.arctan2(y, x)
    return body.mass * np.hypot(x, y) * (np.cos(angle) * acceleration - np.sin(angle) * speed**2)


@dataclass(frozen=True, eq=False)
class SupportForce:
    """The force along y on the hub of one random blade, at each time after the start.

    A study puts a number in the place of each fuzzy one before it calls this.
    """

    density: Any
    torque: Any
    imperfection: Any  # a random field
    mesh: meshes.Mesh = field(compare=False)  # a store knows it by that field

    rerun_tolerance = 2e-3  # as for any model that runs the solver

    def __call__(self, rng: np.random.Generator) -> np.ndarray:
        model = blade(self.mesh, density=self.density, torque=self.torque)
        motion = spin_up(model.with_imperfection(self.imperfection.sample(rng)))
        return motion.reaction("hub")[1:, 1]


def uncertain_blade(mesh: meshes.Mesh) -> SupportForce:
    """The dissertation's σ = 0.3 and ℓ = 100 to 1000 are taken as cm and cm²."""
    length = uq.Triangular(0.01, 0.05, 0.1, name="correlation")
    axis = uq.surface_axis(mesh, uq.SquaredExponential(length_squared=length), nodes=None)
    flaw = uq.GaussianField([axis], variance=0.003**2).conditioned(mesh.node_sets["root"])
    density, torque = uq.Triangular(1500, DENSITY, 1700), uq.Triangular(9, TORQUE, 11)
    return SupportForce(density, torque, flaw, mesh)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = flags.parser(
        "propfan", __doc__, samples=f"number of blades (default: {SAMPLES})", fuzzy=False
    )
    flags.add_order_flags(parser)
    options = parser.parse_args(arguments)
    mesh = choose(options, name="propfan{mesh}", default=DEFAULT_MESH, published=LINEAR_MESH)
    with running.campaign(options, mesh=mesh) as campaign:
        print(f"Spinning up the perfect blade; {running.COMPILING}.", flush=True)
        perfect = blade(blade_mesh(mesh.order))
        if mesh.converged:
            motion = sf.converged(spin_up, perfect, mesh.converged, quantity=shown_forces)
        else:
            motion = spin_up(perfect)
        error = motion.mesh_error or estimated_error(spin_up, perfect, motion, shown_forces)
        model = uncertain_blade(motion[0].model.mesh)
        samples = uq.sample(model, samples=options.samples or SAMPLES, campaign=campaign)
        smoothing = surrogates.FieldSurrogate(surrogates.Kriging(noisy=True), captured=CAPTURED)
        mean = smoothing.fit(samples.points[~samples.failed], samples.values[~samples.failed])
        rigid = rigid_force(motion[0].model, TORQUE, motion.times)
        found = chapters(motion, rigid, mean, uq.fuzzy_parameters(model), error)
        sf.write_pvd(options.out / "blade.pvd", sf.Motion(motion.states[::STEPS_PER_FRAME]))
        publish_chapters("A propfan blade", __doc__, samples, found, options.out)
