"""The SQLite file that holds a study's finished samples."""

import io
import json
import math
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import StoreError
from .job import Outcome, Task

FILE_NAME = "samples.sqlite"
FORMAT = 1
APPLICATION_ID = int.from_bytes(b"shUQ")
TABLES = (
    "CREATE TABLE study (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
    """CREATE TABLE samples (
        sample INTEGER PRIMARY KEY, draw INTEGER NOT NULL, point TEXT NOT NULL,
        value REAL, failure TEXT NOT NULL, seconds REAL NOT NULL, cpu_seconds REAL NOT NULL)""",
)
OPTIONAL_TABLES = (  # the first stores of this format have none
    "CREATE TABLE IF NOT EXISTS fingerprints (digest TEXT NOT NULL)",
    """CREATE TABLE IF NOT EXISTS changes (
        accepted TEXT NOT NULL, difference TEXT NOT NULL, samples TEXT NOT NULL)""",
)
COLUMNS = "sample, draw, point, value, failure, seconds, cpu_seconds"
LOCK_SECONDS = 60  # outlasts another program that reads or copies the file


def has_store(folder: str | Path) -> bool:
    """Whether a campaign has run in this folder."""
    return Path(folder, FILE_NAME).is_file()


def read_description(folder: str | Path) -> dict[str, str]:
    """The method, the seed and the model of the study in a folder that has a store."""
    with closing(Store(folder)) as store:
        return store.study()


@dataclass(frozen=True)
class Change:
    """A `difference` of the model that the user accepted, and the `samples` from before it."""

    difference: str
    samples: Sequence[int]

    def __str__(self) -> str:
        return (
            f"{len(self.samples):,} stored samples are from before a change of the model, which "
            f"was accepted: {self.difference}."
        )


class Store:
    """The samples of one study. Without a folder, it is in memory.

    If there is no store yet, one is made for the given `study`.
    """

    def __init__(self, folder: str | Path | None, study: Mapping[str, str] | None = None) -> None:
        self._path = Path(":memory:") if folder is None else Path(folder, FILE_NAME)
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(self._path, timeout=LOCK_SECONDS)
        except (OSError, sqlite3.Error) as error:
            raise self._unusable(error) from error
        try:
            if study is not None and not self._ask("SELECT name FROM sqlite_master"):
                self._create(study)
            self._require_format()
        except StoreError:
            self.close()
            raise

    def study(self) -> dict[str, str]:
        return dict(self._ask("SELECT key, value FROM study"))

    def outcomes(self) -> dict[int, Outcome]:
        rows = self._ask(f"SELECT {COLUMNS} FROM samples ORDER BY sample")
        return {
            index: Outcome(Task(index, draw, json.loads(point)), _value(value), *rest)
            for index, draw, point, value, *rest in rows
        }

    def fingerprints(self) -> set[str]:
        return {digest for (digest,) in self._optional("fingerprints", "digest")}

    def changes(self) -> list[Change]:
        rows = self._optional("changes", "difference, samples")
        return [Change(difference, json.loads(samples)) for difference, samples in rows]

    def add(self, outcomes: Iterable[Outcome]) -> None:
        """Commit the outcomes. They replace a failed sample, and never one that has a value."""
        rows = list(map(_row, outcomes))
        with self._transaction() as database:
            indices = (row[:1] for row in rows)
            database.executemany("DELETE FROM samples WHERE sample = ? AND failure != ''", indices)
            database.executemany(
                f"INSERT OR IGNORE INTO samples ({COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?)", rows
            )

    def record_model(
        self, study: Mapping[str, str], fingerprints: Iterable[str], change: Change | None = None
    ) -> None:
        """Note the model that later samples come from."""
        with self._transaction() as database:
            for table in OPTIONAL_TABLES:
                database.execute(table)
            database.execute("DELETE FROM fingerprints")
            database.executemany("INSERT INTO fingerprints VALUES (?)", zip(sorted(fingerprints)))
            if change is not None:
                database.execute("DELETE FROM study")
                database.executemany("INSERT INTO study VALUES (?, ?)", study.items())
                database.execute(
                    "INSERT INTO changes VALUES (datetime('now'), ?, ?)",
                    (change.difference, json.dumps(change.samples)),
                )

    def close(self) -> None:
        self._database.close()

    def _create(self, study: Mapping[str, str]) -> None:
        with self._transaction() as database:
            database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            database.execute(f"PRAGMA user_version = {FORMAT}")
            for table in TABLES:
                database.execute(table)
            database.executemany("INSERT INTO study VALUES (?, ?)", study.items())

    def _require_format(self) -> None:
        if self._ask("PRAGMA application_id")[0][0] != APPLICATION_ID:
            raise self._unusable("it is another program's database")
        if (version := self._ask("PRAGMA user_version")[0][0]) != FORMAT:
            raise StoreError(
                f"{self._path} has format {version}, and this version of shellfem reads format "
                f"{FORMAT}; upgrade shellfem or choose another folder"
            )

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._database:
                self._database.execute("BEGIN IMMEDIATE")
                yield self._database
        except sqlite3.Error as error:
            raise StoreError(
                f"cannot write to {self._path} ({error}); put that right and run again to resume"
            ) from error

    def _optional(self, table: str, columns: str) -> list[Any]:
        if not self._ask(f"PRAGMA table_info({table})"):
            return []
        return self._ask(f"SELECT {columns} FROM {table} ORDER BY rowid")

    def _ask(self, question: str) -> list[Any]:
        try:
            return self._database.execute(question).fetchall()
        except sqlite3.Error as error:
            raise self._unusable(error) from error

    def _unusable(self, reason: object) -> StoreError:
        return StoreError(f"cannot keep samples in {self._path} ({reason}); choose another folder")


def _row(outcome: Outcome) -> tuple[object, ...]:
    task, cell = outcome.task, None if outcome.failure else _cell(outcome.value)
    costs = outcome.seconds, outcome.cpu_seconds
    return task.index, task.draw, json.dumps(task.record), cell, outcome.failure, *costs


def _cell(value: float | np.ndarray) -> float | bytes:
    if not isinstance(value, np.ndarray):
        return value
    np.save(content := io.BytesIO(), value, allow_pickle=False)
    return content.getvalue()


def _value(cell: float | bytes | None) -> float | np.ndarray:
    if isinstance(cell, bytes):
        return np.load(io.BytesIO(cell), allow_pickle=False)
    return math.nan if cell is None else cell
