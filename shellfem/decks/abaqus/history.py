"""The steps of a deck, and the loads that one of them inherits from those before it."""

from dataclasses import dataclass

import numpy as np

from meshes.io.abaqus import Keyword, Scope
from shellfem.decks.abaqus import vocabulary
from shellfem.decks.abaqus.loads import Loads, Tables
from shellfem.decks.description import Loading
from shellfem.decks.steps import Step

_MOST_STEPS = 1000  # each is replayed on tables as large as the mesh


@dataclass(frozen=True)
class StepBlock:
    """A *STEP and the keywords up to its end."""

    start: Keyword
    keywords: list[Keyword]

    def all(self, name: str) -> list[Keyword]:
        return [keyword for keyword in self.keywords if keyword.name == name]

    @property
    def declared_perturbation(self) -> bool:
        return self.start.option("PERTURBATION") is not None

    @property
    def perturbation(self) -> bool:
        """Its loads stand on their own, and leave no trace in later steps."""
        return self.declared_perturbation or bool(self.all("BUCKLE") or self.all("FREQUENCY"))

    def step(self, number: int) -> Step:
        rows = [row for keyword in self.all("BUCKLE") for row in keyword.rows]
        n_modes = rows[0].integer(0, 0) if rows else 0
        name, buckling = self.start.option("NAME") or "", bool(self.all("BUCKLE"))
        return Step("step", number, name, buckling, n_modes if n_modes > 0 else None)

    def renews(self, name: str) -> bool:
        """OP=NEW removes all that earlier steps gave with this keyword."""
        keywords = self.all(name)
        new = [keyword.choice("OP", "MOD", "NEW") == "NEW" for keyword in keywords]
        if any(new) and not new[0]:
            raise keywords[new.index(True)].error(f"put OP=NEW on the step's first *{name} too.")
        return any(new)


def take_steps(scope: Scope) -> list[StepBlock]:
    """Move the steps out of the scope, which keeps the model data."""
    blocks, model, block = list[StepBlock](), [], None
    for keyword in scope.keywords:
        if keyword.name == "STEP":
            if block:
                break
            if len(blocks) == _MOST_STEPS:
                raise keyword.error(f"the deck passes the limit of {_MOST_STEPS} steps.")
            blocks.append(block := StepBlock(keyword, []))
        elif block and keyword.name == "ENDSTEP":
            block = None
        elif block:
            block.keywords.append(keyword)
        elif blocks and keyword.name == "BOUNDARY":
            raise keyword.error("*BOUNDARY belongs before the first *STEP, or inside one.")
        else:
            model.append(keyword)
    if block:
        raise block.start.error("this *STEP has no *END STEP; the file may be cut short.")
    scope.keywords = model
    return blocks


def replay(blocks: list[StepBlock], loads: Loads) -> tuple[np.ndarray, Loading, Loading]:
    """What is held in the last of these steps, the loads before it, and those that it adds."""
    base = loads.initial()
    if not blocks:
        return loads.held(base), loads.loading(base), loads.loading(base)
    *earlier, last = blocks
    for block in earlier:
        if not block.perturbation:
            base = _after(block, base, loads)
    constant = loads.loading(base)
    if last.perturbation:
        unloaded = loads.blank() | {"BOUNDARY": 0 * base["BOUNDARY"]}
        end = _after(last, unloaded, loads)
        growing = loads.loading(end)
    else:
        end = _after(last, base, loads)
        growing = loads.loading(end) - constant

    if constant and last.perturbation and not last.declared_perturbation:
        raise last.start.error(
            "Abaqus takes the loads of the steps before as a preload here, and CalculiX does not. "
            "Write *STEP, PERTURBATION to keep them, or remove those steps."
        )
    if constant and (loads.held(end) != loads.held(base)).any():
        raise last.start.error(
            "this step holds other degrees of freedom than the loaded steps before it, which is "
            "not supported. Hold the same ones from the first step on."
        )
    return loads.held(end), constant, growing


def _after(block: StepBlock, before: Tables, loads: Loads) -> Tables:
    """The supports and loads at the end of a step."""
    vocabulary.check(block.keywords, vocabulary.STEP)
    if len(block.all("STATIC") + block.all("BUCKLE")) != 1:
        raise block.start.error("a step needs one *STATIC or *BUCKLE.")
    for_modes = [keyword for keyword in block.keywords if _is_for_modes(keyword)]
    stressing = StepBlock(block.start, [each for each in block.keywords if not _is_for_modes(each)])
    after = {
        name: table if stressing.renews(name) else np.where(np.isnan(table), before[name], table)
        for name, table in loads.given(stressing.keywords).items()
    }
    if for_modes:
        held = loads.held(loads.given(for_modes))
        if not StepBlock(block.start, for_modes).renews("BOUNDARY"):
            held |= loads.held(after)
        if (held != loads.held(after)).any():
            raise for_modes[0].unsupported(
                "other supports for the modes than for the stresses", "Give both the same."
            )
    return after


def _is_for_modes(keyword: Keyword) -> bool:
    return keyword.name == "BOUNDARY" and keyword.choice("LOAD CASE", "1", "2") == "2"
