"""The SQLite file that holds a study's finished samples."""

import io
import json
import math
import sqlite3
from collections.abc import Iterable, Mapping
from pathlib import Path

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


def has_store(folder: str | Path) -> bool:
    """Whether a campaign has run in this folder."""
    return Path(folder, FILE_NAME).is_file()


class Store:
    """The samples of the one study that `study` describes. Without a folder, it is in memory."""

    def __init__(self, folder: str | Path | None, study: Mapping[str, str]) -> None:
        self._path = Path(":memory:") if folder is None else Path(folder) / FILE_NAME
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(self._path, timeout=60)
        except (OSError, sqlite3.Error) as error:
            raise self._unusable(error) from error
        try:
            self._create_or_check(study)
        except (StoreError, sqlite3.Error) as error:
            self.close()
            raise error if isinstance(error, StoreError) else self._unusable(error) from None

    def read(self) -> dict[int, Outcome]:
        try:
            rows = self._database.execute("SELECT * FROM samples").fetchall()
        except sqlite3.Error as error:
            raise self._unusable(error) from error
        return {
            index: Outcome(Task(index, draw, json.loads(point)), _value(value), *rest)
            for index, draw, point, value, *rest in rows
        }

    def add(self, outcomes: Iterable[Outcome]) -> None:
        """Commit the outcomes. A sample that is already there stays as it is."""
        try:
            with self._database:
                self._database.executemany(
                    "INSERT OR IGNORE INTO samples VALUES (?, ?, ?, ?, ?, ?, ?)",
                    map(_row, outcomes),
                )
        except sqlite3.Error as error:
            raise StoreError(
                f"cannot write to {self._path} ({error}); put that right and run again to resume"
            ) from error

    def close(self) -> None:
        self._database.close()

    def _create_or_check(self, study: Mapping[str, str]) -> None:
        if not self._ask("SELECT count(*) FROM sqlite_master"):
            with self._database:
                self._database.execute("BEGIN IMMEDIATE")
                self._database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                self._database.execute(f"PRAGMA user_version = {FORMAT}")
                for table in TABLES:
                    self._database.execute(table)
                self._database.executemany("INSERT INTO study VALUES (?, ?)", study.items())
        if self._ask("PRAGMA application_id") != APPLICATION_ID:
            raise self._unusable("it is another program's database")
        if (version := self._ask("PRAGMA user_version")) != FORMAT:
            raise StoreError(
                f"{self._path} has format {version}, and this version of shellfem reads format "
                f"{FORMAT}; upgrade shellfem or choose another folder"
            )
        stored = dict(self._database.execute("SELECT key, value FROM study"))
        for key in {**study, **stored}:
            if stored.get(key) != study.get(key):
                raise StoreError(
                    f"{self._path.parent} holds a different study: its {key} is "
                    f"{stored.get(key, 'absent')}, not {study.get(key, 'absent')}. "
                    "Nothing was changed; choose another folder"
                )

    def _ask(self, question: str) -> int:
        return self._database.execute(question).fetchone()[0]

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
