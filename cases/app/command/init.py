"""Write a commented study file that runs as it is."""

import argparse
import sys
from importlib.resources import files
from pathlib import Path


def parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser()
    parser.add_argument(
        "file",
        type=Path,
        nargs="?",
        default="study.toml",
        metavar="STUDY",
        help="default: study.toml",
    )
    return parser


def main(options: argparse.Namespace) -> None:
    path = options.file
    if path.suffix.lower() != ".toml":
        sys.exit(f"error: {path}: the name of a study file ends in .toml.")
    if path.exists():
        sys.exit(f"error: {path} exists, and was left as it is. Give another name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(files(__package__).joinpath("example.toml").read_bytes())
    print(f"Wrote {path}. Edit it, and then: shellfem check {path}; shellfem run {path}")
