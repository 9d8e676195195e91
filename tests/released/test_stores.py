"""The folders that a release wrote are reported and extended, and keep their formats."""

from pathlib import Path

import numpy as np
import pytest

from tests.released import interface
from tests.released.studies import STUDIES, formats, restore, rows

RECORDS = [
    pytest.param(
        path.parent,
        id=f"{path.parents[1].name}-{path.parent.name}",
        marks=[pytest.mark.slow] * STUDIES[path.parent.name].slow,
    )
    for path in sorted(Path(__file__).parent.glob("*/*/formats.txt"))
]
SEARCH_TOLERANCE = 1e-3  # of the stability points in a shell's samples

pytestmark = pytest.mark.filterwarnings(
    "ignore::uq.SamplingWarning", "ignore::uq.ConvergenceWarning"
)


@pytest.mark.parametrize("record", RECORDS)
def test_a_released_folder_is_extended_and_loses_no_sample(record, tmp_path):
    if record.name == "cooled_wall":
        pytest.importorskip("skfem")
    study, folder = STUDIES[record.name], tmp_path / "old"
    restore(record, folder)
    before = rows(folder)
    result = study.run(folder, study.larger or study.size)

    after = rows(folder)
    for place, old in before.items():
        assert after[place][: len(old)] == old
        assert len(after[place]) > len(old)
    broken = interface.broken(interface.read(record / "formats.txt"), formats(folder))
    assert not broken, "\n".join(broken)
    if result is not None:
        tolerance = 2 * SEARCH_TOLERANCE if record.name == "imperfect_shell" else 1e-12
        np.testing.assert_allclose(result, study.run(None, study.larger), rtol=tolerance)


@pytest.mark.parametrize("record", [each for each in RECORDS if each.id.endswith("plain_function")])
def test_a_finished_study_is_reported_from_its_store(record, tmp_path):
    restore(record, tmp_path)
    before = rows(tmp_path)
    values = STUDIES[record.name].run(tmp_path, STUDIES[record.name].size)
    np.testing.assert_array_equal(values, np.array([row[3] for row in before[tmp_path]], float))
    assert np.isnan(values).any()
    assert rows(tmp_path) == before
