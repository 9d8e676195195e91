"""The flags for a store whose answers no longer hold."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.released.studies import TUBE, case, shellfem_command


def edit(folder, change):
    with closing(sqlite3.connect(folder / "samples.sqlite")) as store, store:
        store.execute(f"UPDATE samples SET {change}")


def shell_study(folder, size, *flags):
    command = ["run", str(TUBE), f"--out={folder}", f"--samples={size}", "--workers=1", *flags]
    shellfem_command()(command)


def pile(folder, size, *flags):
    case("bored_pile", *flags)(folder, size)


@pytest.mark.slow
@pytest.mark.parametrize("run", [pile, shell_study])
def test_other_answers_stop_a_run_unless_accepted_and_then_are_reported(run, tmp_path, capsys):
    run(tmp_path, 12)
    edit(tmp_path, "value = 1.01 * value")
    edit(tmp_path, "value = NULL, failure = 'no licence' WHERE sample = 5")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(SystemExit, match=r"^error: .*sample 0 was .*--accept-changes"):
        run(tmp_path, 13)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before

    capsys.readouterr()
    run(tmp_path, 13, "--accept-changes", "--retry-failed")
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["samples"] == {"done": 13, "failed": 0}
    page = (tmp_path / "report.html").read_text("utf-8")
    for text in (summary["changes"][0], page, capsys.readouterr().out):
        assert "11 stored samples are from before a change" in text
