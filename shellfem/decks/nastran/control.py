"""Executive and case control: the subcases, and the sets of supports and loads that they select."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from meshes.errors import ReadError
from meshes.io import Record
from meshes.io.nastran import Bulk
from shellfem.decks.nastran.vocabulary import LOADS
from shellfem.decks.steps import Step, choose

_BUCKLING = ("105", "SEBUCKL", "5")
_SOLUTIONS = ("101", "SESTATIC", "SESTATICS", "1", "106", "NLSTATIC", "400", "NONLIN", *_BUCKLING)
_COMMAND = re.compile(r"([A-Z][A-Z0-9]*)\s*(?:\(([^)]*)\))?\s*=?\s*(.*)")
#: Commands count by their first four letters. These only ask for output, or steer the solver.
_PASSED_OVER = {
    "TITL", "ECHO", "LINE", "MAXL", "SET", "DISP", "VECT", "SPCF", "OLOA", "FORC", "ELFO", "STRE",
    "ELST", "STRA", "ESE", "GPFO", "MPCF", "GPST", "STRF", "ELSD", "GPSD", "SURF", "VOLU", "SVEC",
    "NLST", "NLPA", "AUTO", "WEIG", "GROU", "ELSU", "PARA", "SEAL", "MEFF", "SMET", "CSTR", "CFAI",
}  # fmt: skip
_TEXTS = ("TITL", "SUBT", "LABE")

#: A subcase's commands. Each record holds the value, and knows its line.
Commands = dict[str, Record]


@dataclass(frozen=True)
class Case:
    """The numbers of the selected sets, each as a record of one field."""

    supports: Record | None
    loads: Record | None
    preload: Record | None = None
    step: Step | None = None


def read_case(bulk: Bulk, wanted: int | str | None) -> Case:
    buckles, lines = _executive(bulk.control)
    common, subcases = _subcases(lines)
    if not subcases and not common.keys() & {"LOAD", "SPC"}:
        choose(bulk.path, [], wanted, default=0)
        supports = _only_set(bulk, "SPC", ("SPC", "SPC1"), "SPCADD", slice(1, None))
        return Case(supports, _only_set(bulk, "LOAD", LOADS, "LOAD", slice(3, None, 2)))

    subcases = subcases or {1: {}}
    steps = [_step(bulk, number, common, own, buckles) for number, own in subcases.items()]
    if all(step.buckling for step in steps) and len(steps) > 1:  # METHOD stands above all subcases
        steps[0] = _step(bulk, steps[0].number, common, subcases[steps[0].number], False)
    step = steps[choose(bulk.path, steps, wanted, default=0)]
    own = common | subcases[step.number]
    _refuse_unknown(own)
    static = {each.number: common | subcases[each.number] for each in steps if not each.buckling}
    stressing = _static(own, "STAT", static) or own
    if step.buckling and stressing is own and static:
        stressing = next(iter(static.values()))
    preloading = _static(own, "PRELOAD", static)
    for other in filter(None, (stressing, preloading)):
        _refuse_unknown(other)
        _require_same_supports(bulk, step, own, other)
    return Case(own.get("SPC"), stressing.get("LOAD"), (preloading or {}).get("LOAD"), step)


def _executive(control: list[Record]) -> tuple[bool, list[Record]]:
    """Whether the solution is one of buckling, and the lines of the case control."""
    texts = [line.text(0) for line in control]
    end = texts.index("CEND") + 1 if "CEND" in texts else 0
    buckles = not end
    for line in control[:end]:
        if match := re.match(r"SOL\s+(\w+)", line.text(0)):
            if match[1] not in _SOLUTIONS:
                raise line.error(f"SOL {match[1]} is not supported; 101, 105, 106 and 400 are.")
            buckles = match[1] in _BUCKLING
        elif re.match(r"(ALTER|MALTER|COMPILE|RESTART)\b", line.text(0)):
            raise line.error(f"{line.text(0).split()[0]} is not supported.")
    return buckles, control[end:]


def _commands(lines: list[Record]) -> Iterator[tuple[str, str, Record]]:
    goes_on = False
    for line in lines:
        continues, goes_on = goes_on, line.text(0).endswith(",")
        if continues:
            continue
        if not (match := _COMMAND.fullmatch(line.text(0))):
            raise line.error(f"{line.text(0)[:40]!r} is no case control command.")
        name, describers, value = match[1], match[2] or "", match[3]
        goes_on &= name[:4] not in _TEXTS
        if name[:4] == "OUTP":  # plot and post-processing commands, to the end
            if describers:
                return
            continue
        yield name, describers, Record(line.path, line.line, (value,))


def _subcases(lines: list[Record]) -> tuple[Commands, dict[int, Commands]]:
    common, subcases = Commands(), dict[int, Commands]()
    current = common
    for name, describers, value in _commands(lines):
        if len(name) >= 4 and "SUBCASE".startswith(name):
            if value.integer(0) in subcases:
                raise value.error(f"subcase {value.text(0)} is defined twice.")
            current = subcases[value.integer(0)] = {}
        elif name in ("SUBCOM", "SYMCOM", "SYM", "REPCASE", "STEP", "SUBSTEP"):
            raise value.error(f"{name} is not supported. Make it a subcase of its own.")
        elif name[:4] == "STAT":
            current["PRELOAD" if "PREL" in describers else "STAT"] = value
        elif name[:4] in ("METH", *_TEXTS):
            current[name[:4]] = value
        elif name[:4] not in _PASSED_OVER and not re.fullmatch(r"SET\d+", name):
            current[name] = value
    return common, subcases


def _refuse_unknown(commands: Commands) -> None:
    for name, value in commands.items():
        harmless = name == "ANALYSIS" and re.match("STAT|NLST|BUCK", value.text(0))
        if name not in ("SPC", "LOAD", "METH", "STAT", "PRELOAD", *_TEXTS) and not harmless:
            raise value.error(f"the command {name} is not supported. It may change the answer.")


def _step(bulk: Bulk, number: int, common: Commands, own: Commands, buckles: bool) -> Step:
    names = [own[name].text(0) for name in ("LABE", "SUBT", "TITL") if name in own]
    method = own.get("METH") or (None if "LOAD" in own else common.get("METH"))
    n_modes = None
    for card in bulk.all("EIGRL"):
        if method and card.text(0) == method.text(0) and card.integer(3, 0) > 0:
            n_modes = card.integer(3)
    return Step("subcase", number, names[0] if names else "", buckles and bool(method), n_modes)


def _static(own: Commands, command: str, static: dict[int, Commands]) -> Commands | None:
    if command not in own:
        return None
    if own[command].integer(0) not in static:
        raise own[command].error(f"there is no static subcase {own[command].text(0)}.")
    return static[own[command].integer(0)]


def _require_same_supports(bulk: Bulk, step: Step, own: Commands, other: Commands) -> None:
    one, another = (each["SPC"].integer(0) if "SPC" in each else None for each in (own, other))
    if one != another:
        raise ReadError(
            f"{bulk.path}: {step} has another SPC set than the static subcase that it builds on, "
            "which is not supported. Select one SPC set above all subcases."
        )


def _only_set(
    bulk: Bulk, command: str, names: tuple[str, ...], combining: str, members: slice
) -> Record | None:
    """Without case control, the one set that is no part of another.

    The entries `names` make sets, and `combining` unites those in its fields `members`.
    """
    parts = {text for card in bulk.all(combining) for text in card.fields[members]}
    sets = {card.text(0): card for card in bulk.all(combining, *names) if card.text(0) not in parts}
    if len(sets) > 1:
        raise ReadError(
            f"{bulk.path} has the {command} sets {', '.join(list(sets)[:10])}, and no case control "
            f"that selects one. Put `{command} = {next(iter(sets))}` above BEGIN BULK."
        )
    return next(iter(sets.values()), None)
