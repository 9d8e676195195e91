"""Abaqus and CalculiX decks."""

from pathlib import Path

import numpy as np

from meshes.errors import warn
from meshes.io.abaqus import Assembly
from shellfem.decks.abaqus import history, vocabulary
from shellfem.decks.abaqus.constraints import Constraints
from shellfem.decks.abaqus.loads import Loads
from shellfem.decks.abaqus.sections import read_regions
from shellfem.decks.description import Description
from shellfem.decks.steps import choose
from shellfem.errors import DeckWarning


def describe(path: Path, wanted: int | str | None) -> Description:
    assembly = Assembly(path)
    blocks = history.take_steps(assembly.outer)
    vocabulary.check_model(assembly)
    steps = [block.step(number) for number, block in enumerate(blocks, 1)]
    chosen = choose(path, steps, wanted, default=len(steps) - 1)
    constraints = Constraints(assembly)
    loads = Loads(assembly, constraints)
    held, constant, growing = history.replay(blocks[: chosen + 1], loads)
    deck = Description(
        draft=assembly.draft,
        regions=list(read_regions(assembly)),
        bodies=constraints.bodies,
        couplings=constraints.couplings,
        frames=loads.frames,
        frame_of=loads.frame_of,
        held=held,
        constant=constant,
        growing=growing,
        step=steps[chosen] if steps else None,
        auxiliary=list(constraints.rotation_nodes),
    )
    if not assembly.instances and _acts_on_offset_nodes(deck):
        message = (
            f"{path}: supports and point loads act at the nodes of the sections with an OFFSET, as "
            "in Abaqus. CalculiX moves them to the middle surface, and gives other results."
        )
        warn(message, DeckWarning)
    return deck


def _acts_on_offset_nodes(deck: Description) -> bool:
    acting = deck.held.sum(axis=1) % 6 > 0  # a clamp holds the whole thickness either way
    for loading in (deck.constant, deck.growing):
        acting |= loading.forces.any(axis=1)
    offset = (region.elements for region in deck.regions if np.any(region.offset))
    return any(acting[deck.draft.nodes_of(elements)].any() for elements in offset)
