"""Record what a release promises: `python -m tests.released.record VERSION [STUDY ...]`.

It records the packages in the current folder, so an older checkout can be recorded too, with this
one on PYTHONPATH. Commit the new folder, and never edit it.
"""

import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from . import interface, studies

MOST_SAMPLES = 50  # a store with more is recorded without them, to keep the record small


def record_study(study, target):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "original")
        study.run(folder, study.size)
        target.mkdir(parents=True, exist_ok=True)
        interface.write(target / "formats.txt", studies.formats(folder))
        stored = studies.rows(folder)
        for place, rows in stored.items():
            kept = study.larger and len(rows) < MOST_SAMPLES
            if study.larger or place == folder:
                dump = target / place.relative_to(folder) / "samples.sql"
                dump.parent.mkdir(exist_ok=True)
                dump.write_text(as_sql(place / "samples.sqlite", samples=kept), encoding="utf-8")
        studies.restore(target, copy := Path(scratch, "copy"))
        for place, rows in studies.rows(copy).items():
            assert rows in ([], stored[folder / place.relative_to(copy)]), "the dump lost digits"


def as_sql(path, *, samples):
    with closing(sqlite3.connect(path)) as store:
        lines = [
            f"PRAGMA {name} = {store.execute(f'PRAGMA {name}').fetchone()[0]};"
            for name in ("application_id", "user_version")
        ]
        tables = store.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'")
        for table, definition in tables.fetchall():
            lines.append(f"{definition};")
            rows = store.execute(f"SELECT * FROM {table}").fetchall()
            if rows and (samples or table != "samples"):
                values = ",\n".join(f"({', '.join(map(_literal, row))})" for row in rows)
                lines.append(f"INSERT INTO {table} VALUES\n{values};")
    return "\n".join(lines) + "\n"


def _literal(cell):
    if isinstance(cell, bytes):
        return f"X'{cell.hex()}'"
    if isinstance(cell, str):
        return "'" + cell.replace("'", "''") + "'"
    return "NULL" if cell is None else repr(cell)


def main(version, *chosen):
    target = Path(__file__).with_name(version)
    target.mkdir(exist_ok=True)
    interface.write(target / "names.txt", interface.names())
    interface.write(target / "flags.txt", interface.flags())
    for name in chosen or studies.STUDIES:
        record_study(studies.STUDIES[name], target / name)


if __name__ == "__main__":
    main(*sys.argv[1:])
