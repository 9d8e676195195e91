"""The imperfect A shell in other programs, on one core."""

import re
import warnings
from importlib.util import find_spec

import numpy as np

import shellfem as sf
from benchmarks import samples
from benchmarks.decks import abaqus_mesh
from benchmarks.samples import FAMILY
from benchmarks.timing import processor_time, yardstick
from benchmarks.verification import calculix


def calculix_forces(model: sf.Model, *steps: tuple[float, str]) -> list[float]:
    """The axial force at each increment that converges, with S4 or S8R elements.

    Each step has its final shortening and the data line of its *STATIC.
    """
    deck = [abaqus_mesh(model.mesh), "*MATERIAL, NAME=wall", "*ELASTIC", f"{FAMILY.modulus}, 0.3"]
    deck += ["*SHELL SECTION, ELSET=ALL, MATERIAL=wall", f"{FAMILY.thickness}"]
    deck += ["*BOUNDARY", "bottom, 1, 3", "top, 1, 2"]
    for shortening, increments in steps:
        deck += ["*STEP, NLGEOM", "*STATIC", increments]
        deck += ["*BOUNDARY", f"top, 3, 3, {-shortening:.10g}"]
        deck += ["*NODE PRINT, NSET=bottom, TOTALS=ONLY", "RF", "*END STEP"]
    output = calculix.run("\n".join(deck), must_finish=False)
    return [float(force) for force in re.findall(r"total force.*\s+\S+\s+\S+\s+(\S+)", output)]


def calculix_limit_load(model: sf.Model, expected: float) -> float:
    """The force before the first that falls or does not converge: CalculiX counts no pivots.

    It is told the `expected` shortening, goes to 90 % of that in two increments, and then on in
    increments of 2 % that may be cut to 0.4 %.
    """
    steps = (0.9 * expected, "0.5, 1"), (1.4 * expected, "0.04, 1, 0.008, 0.04")
    forces = np.array([*calculix_forces(model, *steps), 0.0])
    return float(forces[np.argmax(np.diff(forces) < 0)])


def calculix_force(model: sf.Model, shortening: float) -> float:
    """After four increments."""
    return calculix_forces(model, (shortening, "0.25, 1"))[-1]


def opensees_force(model: sf.Model, shortening: float) -> float:
    """After one Newton step of corotational ASDShellQ4 elements."""
    import openseespy.opensees as ops

    mesh = model.mesh
    bottom, top = ((mesh.node_sets[name] + 1).tolist() for name in ("bottom", "top"))
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for node, point in enumerate(mesh.points.tolist(), 1):
        ops.node(node, *point)
    ops.section("ElasticMembranePlateSection", 1, float(FAMILY.modulus), 0.3, FAMILY.thickness, 0.0)
    for element, nodes in enumerate((mesh.quads + 1).tolist(), 1):
        ops.element("ASDShellQ4", element, *nodes, 1, "-corotational")
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for held, moved in zip(bottom, top, strict=True):
        ops.fix(held, 1, 1, 1, 0, 0, 0)
        ops.fix(moved, 1, 1, 0, 0, 0, 0)
        ops.sp(moved, 3, -shortening)
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("Mumps")
    ops.test("NormDispIncr", 1e-5, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    converged = ops.analyze(1) == 0
    ops.reactions()
    return sum(ops.nodeReaction(node, 3) for node in bottom) if converged else np.nan


def main() -> None:
    """Four-node elements on the published mesh, short of the stability point."""
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    model = samples.imperfect(samples.KINDS["A-8"], 0, samples.PUBLISHED)
    factor = sf.critical_point(model).factor
    for name, installed, program, share in [
        ("CalculiX", calculix.PROGRAM, calculix_force, 0.96),
        ("OpenSeesPy", find_spec("openseespy"), opensees_force, 0.25),
    ]:
        if not installed:
            print(f"{name} is not installed")
            continue
        start = processor_time()
        force = program(model, share * factor)
        cost = (processor_time() - start) / yardstick()
        difference = force / samples.load(sf.solve(model, share * factor)) - 1
        print(
            f"{name} to {share:.0%} of the point: {cost:.0f} C, force {difference:+.2%} from ours"
        )


if __name__ == "__main__":
    main()
