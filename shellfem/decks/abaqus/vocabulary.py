"""Which keywords are read, and which are passed over. All others are refused."""

from collections.abc import Iterable

from meshes.errors import did_you_mean
from meshes.io.abaqus import GEOMETRY, Assembly, Keyword, key

SHELLS = (
    "S4", "S4R", "S4R5", "S4RS", "S4RSW", "S3", "S3R", "S3RS", "STRI3", "S8", "S8R", "S8R5", "S9R5",
    "S6", "STRI65",
)  # fmt: skip
MODEL = (
    *GEOMETRY, "MATERIAL", "ELASTIC", "DENSITY", "ORIENTATION", "SHELL SECTION",
    "SHELL GENERAL SECTION", "TRANSFORM", "SURFACE", "RIGID BODY", "COUPLING", "KINEMATIC",
    "DISTRIBUTING", "KINEMATIC COUPLING", "MPC", "BOUNDARY",
)  # fmt: skip
STEP = ("STATIC", "BUCKLE", "BOUNDARY", "CLOAD", "DLOAD", "DSLOAD", "NSET", "ELSET")
#: Output requests, solver settings, and data that only a refused keyword could bring into play.
PASSED_OVER = (
    "HEADING", "PREPRINT", "RESTART", "OUTPUT", "NODE OUTPUT", "ELEMENT OUTPUT", "ENERGY OUTPUT",
    "CONTACT OUTPUT", "INTEGRATED OUTPUT", "INCREMENTATION OUTPUT", "NODE PRINT", "EL PRINT",
    "ENERGY PRINT", "CONTACT PRINT", "SECTION PRINT", "NODE FILE", "EL FILE", "ENERGY FILE",
    "CONTACT FILE", "FILE FORMAT", "MONITOR", "PRINT", "TIME POINTS", "CONTROLS",
    "SOLVER CONTROLS", "SECTION CONTROLS", "HOURGLASS STIFFNESS", "AMPLITUDE", "EXPANSION",
    "CONDUCTIVITY", "SPECIFIC HEAT", "DAMPING", "FAIL STRESS", "FAIL STRAIN", "PHYSICAL CONSTANTS",
)  # fmt: skip
_REMEDIES = {
    "PLASTIC": "Materials are linear elastic here. Remove it to get the elastic answer.",
    "TIE": "Let the parts share their nodes instead.",
    "EQUATION": "Use a *RIGID BODY or a *COUPLING instead.",
}


def check_model(assembly: Assembly) -> None:
    for scope in assembly.scopes:
        check(scope.keywords, MODEL)
        for keyword in scope.all("ELEMENT"):
            if keyword.rows and key(kind := keyword.required("TYPE")) not in SHELLS:
                raise keyword.unsupported(f"TYPE={kind}", f"The shells are {', '.join(SHELLS)}.")


def check(keywords: Iterable[Keyword], expected: tuple[str, ...]) -> None:
    known = set(map(key, expected + PASSED_OVER))
    for keyword in keywords:
        if keyword.name in known:
            continue
        if keyword.name in map(key, (*MODEL, *STEP, "END STEP")):
            side = "outside" if expected is STEP else "inside"
            raise keyword.error(f"{keyword.title} belongs {side} a *STEP.")
        names = [f"*{name}" for name in expected + PASSED_OVER]
        remedy = _REMEDIES.get(keyword.name) or did_you_mean(keyword.title, names, cutoff=0.8)
        raise keyword.unsupported(remedy=remedy.strip() or "It may change the answer.")
