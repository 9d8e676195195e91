"""The flags that every case takes, and how a case ends when something is wrong."""

import argparse
import io
import math
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import meshes
import shellfem as sf
import uq
from uq.campaign.store import FILE_NAME
from uq.variables.parameters import Model

from ..report.publishing import FILE_NAMES

COMPILING = "a first run also compiles the solver"
EXPECTED = (
    meshes.MeshError,
    sf.ModelError,
    sf.AnalysisError,
    uq.ParameterError,
    uq.StoreError,
    uq.CampaignError,
    OSError,
)


def parser(
    case: str, description: str | None, *, samples: str, fuzzy: bool = True
) -> argparse.ArgumentParser:
    """The common flags. `samples` explains what that flag counts in this case, and only a `fuzzy`
    one has a tolerance."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a code page without α must not end the run
    flags = argparse.ArgumentParser(
        prog=f"python -m cases.{case}",
        description=description,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    flags.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="folder for the results, from which a run resumes (default: one under results/)",
    )
    flags.add_argument("--samples", type=whole_number(2), metavar="N", help=samples)
    if fuzzy:
        flags.add_argument(
            "--tolerance",
            type=positive_number,
            metavar="ERROR",
            help="run until every bound of the fuzzy mean has at most this standard error, and of "
            "the 5 %% quantile three times that; --samples is then the limit",
        )
    flags.add_argument("--seed", type=whole_number(0), default=0, metavar="N", help="default: 0")
    where = flags.add_mutually_exclusive_group()
    where.add_argument(
        "--workers",
        type=whole_number(1),
        metavar="N",
        help="local processes (default: one for each core, as far as memory allows)",
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    flags.add_argument(
        "--timeout",
        type=positive_number,
        metavar="SECONDS",
        help="count a local analysis as failed after this long "
        "(default: 20 times the slowest so far, at least 300)",
    )
    return flags


def add_mesh_flag(flags: argparse.ArgumentParser, default: tuple[int, int] | None) -> None:
    usual = "{}x{}".format(*default) if default else "from the shell's buckling wavelength"
    flags.add_argument(
        "--mesh",
        type=mesh_size,
        default=default,
        metavar="AROUNDxALONG",
        help=f"elements (default: {usual})",
    )


def add_decision_flags(flags: argparse.ArgumentParser, *, fuzzy: bool = True) -> None:
    """The flags that judge a result. They change no sample, so a finished run can take them."""
    flags.add_argument(
        "--yield-stress",
        type=positive_number,
        metavar="STRESS",
        help="warn if this stress is reached before buckling",
    )
    if fuzzy:
        flags.add_argument(
            "--unacceptable",
            type=_unacceptable,
            metavar="LOW:HIGH",
            help="state the buckling risk, if knock-down factors below LOW are unacceptable and "
            "those above HIGH are acceptable",
        )


def _unacceptable(text: str) -> uq.FuzzyNumber:
    try:
        low, high = map(float, text.split(":"))
        return uq.Trapezoidal(0, 0, low, high)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"needs two rising factors such as 0.6:0.7, not {text!r}"
        ) from None


def whole_number(least: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch(r"\d+", text) or int(text) < least:
            raise argparse.ArgumentTypeError(f"needs a whole number, {least} or more, not {text!r}")
        return int(text)

    return convert


def positive_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"needs a positive number such as 0.005, not {text!r}")
    return value


def mesh_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)\s*[xX×]\s*(\d+)", text)
    if not match or int(match[1]) < 8 or int(match[2]) < 2:
        raise argparse.ArgumentTypeError(
            f"needs the elements around and along, such as 200x100 (at least 8x2), not {text!r}"
        )
    return int(match[1]), int(match[2])


@contextmanager
def campaign(options: argparse.Namespace, *, name: str) -> Iterator[uq.Campaign]:
    """The campaign that the flags ask for. Inside it, an expected error ends the program with one
    line and status 1, and Ctrl-C with status 130. `name` gives `options.out` its default."""
    default = Path("results", name + (f"-seed{options.seed}" if options.seed else ""))
    folder = options.out = options.out or default
    try:
        with ExitStack() as resources:
            resources.enter_context(warnings.catch_warnings())
            for stated_in_report in (sf.CoarseMeshWarning, uq.SamplingWarning):
                warnings.simplefilter("ignore", stated_in_report)
            _require_own(folder)
            executor = None
            if options.scheduler is not None:
                client = resources.enter_context(_dask_client(options.scheduler))
                executor = client.get_executor(pure=False)
            yield uq.Campaign(
                folder,
                seed=options.seed,
                workers=options.workers,
                executor=executor,
                timeout=options.timeout,
            )
    except EXPECTED as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        print(
            f"\nStopped. Finished samples are in {folder}; the same command resumes.",
            file=sys.stderr,
        )
        sys.exit(130)


def announce(title: str, mesh: str) -> None:
    print(f"{title}, mesh {mesh}")
    print(f"Analysing the perfect shell; {COMPILING}.", flush=True)


def analyse(
    model: Model, options: argparse.Namespace, campaign: uq.Campaign, *, default_samples: int
) -> uq.FuzzyResult | uq.MonteCarloResult:
    """A fuzzy study, or plain Monte Carlo if no parameter is fuzzy."""
    if uq.fuzzy_parameters(model):
        return fuzzy_study(model, options, campaign, default_samples=default_samples)
    if options.tolerance or options.unacceptable:
        raise uq.ParameterError(
            "tolerance and unacceptable need an interval or a fuzzy parameter; this study has "
            "none, so give its number of samples."
        )
    return uq.monte_carlo(model, samples=options.samples or default_samples, campaign=campaign)


def fuzzy_study(
    model: Model, options: argparse.Namespace, campaign: uq.Campaign, *, default_samples: int
) -> uq.FuzzyResult:
    """As long as --samples and --tolerance ask for."""
    samples = options.samples or (None if options.tolerance else default_samples)
    return uq.fuzzy_analysis(model, samples=samples, tolerance=options.tolerance, campaign=campaign)


def _require_own(folder: Path) -> None:
    """Results without a store beside them are not ours to overwrite."""
    if folder.exists() and not folder.is_dir():
        raise uq.StoreError(f"{folder} is a file; --out needs a folder")
    present = [name for name in FILE_NAMES if (folder / name).exists()]
    if present and not (folder / FILE_NAME).exists():
        raise uq.StoreError(
            f"{folder} holds {present[0]} from a different study. "
            "Nothing was changed; choose another folder with --out"
        )


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise uq.CampaignError("--scheduler needs Dask: pip install distributed") from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise uq.CampaignError(f"no Dask scheduler answers at {address!r}: {error}") from error
    if not client.nthreads():
        print(f"The scheduler at {address} has no workers yet; waiting.", file=sys.stderr)
    return client
