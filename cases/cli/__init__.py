"""Buckling loads of thin, imperfect shells, from a mesh, a solver deck or a study file."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version

from ..parts import command_line
from . import buckle, check, init, run


def parser() -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(prog="shellfem", description=__doc__, allow_abbrev=False)
    flags.add_argument("--version", action="version", version=f"shellfem {_version()}")
    commands = flags.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (check, buckle, run, init):
        name, about = module.__name__.rpartition(".")[2], module.__doc__ or ""
        command = commands.add_parser(
            name,
            help=about.partition("\n")[0],
            description=about,
            parents=[module.flags()],
            add_help=False,
            allow_abbrev=False,
        )
        command.set_defaults(command=module.main)
    return flags


def main(arguments: Sequence[str] | None = None) -> None:
    options = parser().parse_args(arguments)
    try:
        options.command(options)
    except command_line.EXPECTED as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _version() -> str:
    try:
        return version("shellfem")
    except PackageNotFoundError:
        return "(not installed)"
