"""Which bulk data entries are read, and which are passed over. All others are refused."""

from meshes.errors import did_you_mean
from meshes.io.nastran import GEOMETRY, Bulk, Card

LOADS = ("FORCE", "MOMENT", "PLOAD4", "PLOAD2", "GRAV", "SPCD")
READ = (
    *GEOMETRY, *LOADS, "LOAD", "PSHELL", "PCOMP", "MAT1", "MAT8", "SPC", "SPC1", "SPCADD", "RBE2",
    "RBE3", "EIGRL", "PARAM",
)  # fmt: skip
MASSES = ("CONM1", "CONM2", "CMASS1", "CMASS2", "PMASS")
#: Solver settings, and data that only a refused entry or command could bring into play.
PASSED_OVER = (
    *MASSES, "EIGB", "EIGR", "NLPARM", "NLPCI", "NLSTEP", "MDLPRM", "SET1", "PLOTEL", "PBAR",
    "PBARL", "PBEAM", "PBEAML", "PROD", "PSOLID", "PBUSH", "PELAS", "MAT4", "TEMP", "TEMPD",
)  # fmt: skip


def check(bulk: Bulk) -> None:
    for name, (card, *_) in bulk.cards.items():
        if name not in READ + PASSED_OVER:
            hint = did_you_mean(name, READ, cutoff=0.8).strip()
            raise card.unsupported(remedy=f"It may change the answer. {hint}")
    for card in parameter(bulk, "INREL"):
        if card.integer(1, 0):
            raise card.unsupported("inertia relief", "Support the shell.")


def parameter(bulk: Bulk, name: str) -> list[Card]:
    """PARAM entries of this name, from the case control or the bulk data."""
    cards = bulk.all("PARAM")
    for line in bulk.control:
        words = line.text(0).replace(",", " ").split()
        if words[:1] == ["PARAM"]:
            cards.append(Card(line.path, line.line, tuple(words[1:]), "PARAM"))
    return [card for card in cards if card.text(0) == name]
