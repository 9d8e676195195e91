"""Nastran decks."""

from pathlib import Path

from meshes.io.nastran import Bulk
from shellfem.decks.description import Description
from shellfem.decks.nastran import vocabulary
from shellfem.decks.nastran.control import read_case
from shellfem.decks.nastran.loads import Loads
from shellfem.decks.nastran.sections import read_regions
from shellfem.decks.nastran.supports import frames, read_bodies, read_couplings, read_supports


def describe(path: Path, wanted: int | str | None) -> Description:
    bulk = Bulk(path)
    vocabulary.check(bulk)
    case = read_case(bulk, wanted)
    held, enforced = read_supports(bulk, case.supports)
    loads = Loads(bulk, held)
    growing = loads.loading(case.loads, enforced)
    constant = loads.loading(case.preload, 0 * enforced)
    if case.preload and enforced.any():
        raise case.preload.error("a preload together with values on SPC entries is not supported.")
    known, frame_of = frames(bulk, held)
    return Description(
        draft=bulk.draft,
        regions=list(read_regions(bulk)),
        bodies=list(read_bodies(bulk)),
        couplings=list(read_couplings(bulk)),
        frames=known,
        frame_of=frame_of,
        held=held,
        constant=constant,
        growing=growing,
        step=case.step,
        follower=all(card.text(1) != "NO" for card in vocabulary.parameter(bulk, "FOLLOWK")),
    )
