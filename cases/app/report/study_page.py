"""`report.html` for a study of a shell."""

import uq

from . import page
from .formats import with_error
from .notes import notes
from .pictures import lead_picture, other_pictures, parameters_as_text
from .study import Study
from .tables import errors_are, results_table

MOST_REASONS = 10  # of failure, in the last table


def render(study: Study) -> str:
    parts = [
        page.paragraph(_headline(study), style="headline"),
        page.topics(notes(study)),
        page.picture(lead_picture(study)),
        page.heading(f"Knock-down factor ± {errors_are(study)}"),
        page.table(results_table(study, every_level=True)),
        *map(page.chapter, study.chapters),
        *map(page.picture, other_pictures(study)),
        *_mesh_check(study),
        page.heading("This run"),
        page.table(_run(study)),
    ]
    return page.whole(study.title, study.description, parts)


def _headline(study: Study) -> str:
    result = study.result
    if isinstance(result, uq.MonteCarloResult):
        quantile = with_error(result.quantile_05.value, result.quantile_05.error)
        return (
            f"95 % of such shells carry more than {quantile} of the perfect shell's load, and on "
            f"average they carry {with_error(result.mean.value, result.mean.error)}."
        )
    fuzzy = result.quantile_05
    plausibly = (
        f"95 % of such shells carry more than {with_error(fuzzy.lower[-1], fuzzy.lower_error[-1])} "
        "of the perfect shell's load at the most plausible parameters"
    )
    if uq.Estimate(fuzzy.lower[0], fuzzy.lower_error[0]).interval[0] < 0:
        return f"{plausibly}. This run is too short to bound the load at the least favourable ones."
    return (
        f"{plausibly}, and more than {with_error(fuzzy.lower[0], fuzzy.lower_error[0])} at the "
        f"least favourable ones ({parameters_as_text(study, fuzzy.lower_at[0])})."
    )


def _mesh_check(study: Study) -> list[str]:
    if (check := study.mesh_check) is None or not check.factors:
        return []
    rows = [
        [str(index), f"{own:.4f}", f"{finer:.4f}", f"{check.factor_error(own):.4f}"]
        for index, (own, finer) in check.factors.items()
    ]
    header = ["sample", "knock-down factor", "on the finer mesh", "typical mesh error"]
    return [page.heading("The same shells on a finer mesh"), page.table([header, *rows])]


def _run(study: Study) -> list[list[str]]:
    result, samples = study.result, study.result.samples
    rows = [
        ["Setting", "Value"],
        ["Method", study.method],
        ["Mesh", study.mesh],
        ["Order of the elements", str(study.shell.model.mesh.order)],
        ["Seed", str(samples.seed)],
        ["Analyses", f"{len(samples):,}, of which {result.failures.count:,} failed"],
        ["Processor time", f"{samples.cpu_seconds.sum():,.0f} s in all analyses"],
    ]
    for name, number in uq.fuzzy_parameters(study.shell).items():
        low, high = number.support
        unit = study.parameter_units.get(name, "")
        rows.append([name, f"{low:g} to {high:g} {unit}, most plausibly {number.peak:g}"])
    commonest = list(result.failures.reasons.items())[:MOST_REASONS]
    return rows + [[f"{count:,} failed", reason] for reason, count in commonest]
