import csv
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import uq
from uq.campaign.identity import describe


def run(model, folder, *, samples=5, seed=0):
    campaign = uq.Campaign(folder, seed=seed, workers=0, progress=False)
    return uq.monte_carlo(model, samples=samples, campaign=campaign)


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}


@dataclass(frozen=True, eq=False)
class Weighted:
    weights: np.ndarray
    offset: float = 1.0

    def __call__(self, rng):
        print("called")
        return self.offset + self.weights @ rng.random(len(self.weights))


MODEL = Weighted(np.sin([1.0, 2.0, np.pi]))


def test_more_samples_extend_a_run_and_repeat_only_six_calls(tmp_path, capsys):
    run(MODEL, tmp_path, samples=50)
    extended = run(MODEL, tmp_path, samples=80)
    shorter = run(MODEL, tmp_path, samples=3)
    assert capsys.readouterr().out.count("called") == 80 + 2 * 6
    np.testing.assert_array_equal(extended.values, run(MODEL, None, samples=80).values)
    np.testing.assert_array_equal(shorter.values, extended.values[:3])


def test_a_sample_can_be_run_again():
    samples = run(MODEL, None, seed=7).samples
    assert MODEL(samples.generator(3)) == samples.values[3]
    assert not np.isin(samples.values, run(MODEL, None, seed=8).values).any()


@pytest.mark.parametrize(
    ("model", "seed", "difference"),
    [
        (MODEL, 1, "seed is 0, not 1"),
        (Weighted(MODEL.weights, 2), 0, "model.offset is 1, not 2"),
        (Weighted(2 * MODEL.weights), 0, "model.weights is array"),
        (Weighted(MODEL.weights[::-1]), 0, "model.weights is array"),
        (lambda rng: 1.0, 0, "model is Weighted, not function"),
    ],
)
def test_a_different_study_is_refused_and_the_folder_untouched(tmp_path, model, seed, difference):
    run(MODEL, tmp_path)
    before = contents(tmp_path)
    with pytest.raises(uq.StoreError, match=f"holds a different study: its {difference}"):
        run(model, tmp_path, seed=seed)
    assert contents(tmp_path) == before


def test_rounding_does_not_make_a_different_study(tmp_path):
    first = run(MODEL, tmp_path)
    again = run(Weighted(MODEL.weights + 2e-16), tmp_path)
    np.testing.assert_array_equal(again.values, first.values)


def test_edits_to_a_function_or_what_it_uses_make_a_different_study(tmp_path):
    def make(law, factor):
        return lambda rng: factor * law.rvs(random_state=rng)

    run(make(stats.norm(0, 1), 2), tmp_path)
    run(make(stats.norm(0, 1), 2), tmp_path)
    for other in (
        make(stats.norm(0, 1), 3),
        make(stats.norm(0, 2), 2),
        make(stats.uniform(0, 1), 2),
        lambda rng: rng.random(),
    ):
        with pytest.raises(uq.StoreError, match="different study"):
            run(other, tmp_path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("PRAGMA user_version = 2", "has format 2.*upgrade"),
        ("PRAGMA application_id = 0", "another program's database"),
        (None, "not a database"),
    ],
)
def test_files_that_are_not_ours_are_refused(tmp_path, change, message):
    run(MODEL, tmp_path)
    if change is None:
        (tmp_path / "samples.sqlite").write_text("sample,value\n" * 50)
    else:
        with closing(sqlite3.connect(tmp_path / "samples.sqlite")) as database:
            database.execute(change)
    before = contents(tmp_path)
    with pytest.raises(uq.StoreError, match=message):
        run(MODEL, tmp_path)
    assert contents(tmp_path) == before


def test_a_model_that_always_fails_stops_the_campaign_early(capsys):
    with pytest.raises(uq.CampaignError, match=r"16 of 16 samples failed.*Sample 0: TypeError"):
        run(Weighted(MODEL.weights, offset="1"), None, samples=1000)
    assert capsys.readouterr().out.count("called") == 16


def test_names_and_messages_stay_text_in_the_store_and_in_csv(tmp_path):
    message = "it's \"odd\", isn't it;\nµ"

    def model(rng, *, size):
        if rng.random() < 0.2:
            raise ValueError(message)
        return size

    fuzzy = partial(model, size=uq.Interval(1, 2, name="=size's"))
    campaign = uq.Campaign(tmp_path / "it's here?", workers=0, progress=False)
    for _ in range(2):
        with pytest.warns(uq.SamplingWarning):
            samples = uq.fuzzy_analysis(fuzzy, samples=20, campaign=campaign).samples
    samples.write_csv(tmp_path / "samples.csv")
    with open(tmp_path / "samples.csv", newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    assert header == ["sample", "draw", "'=size's", "value", "failure"]
    assert {row[4] for row in rows} == {"", f"ValueError: {message}"}
    np.testing.assert_array_equal([float(row[3] or "nan") for row in rows], samples.values)


@dataclass(frozen=True)
class Pinned:
    field: uq.GaussianField

    def __call__(self, rng):
        return self.field.sample(rng)[0]


def test_a_store_of_format_1_resumes_and_its_samples_can_be_repeated(tmp_path):
    with closing(sqlite3.connect(tmp_path / "samples.sqlite")) as database:
        database.executescript(Path(__file__).with_name("store_format_1.sql").read_text())
    axis = uq.Axis([0.0, 1.0, 2.5], uq.SquaredExponential(length=2), nodes=3)
    model = Pinned(uq.GaussianField([axis], variance=uq.Triangular(1, 2, 4)))
    campaign = uq.Campaign(tmp_path, seed=3, workers=0, progress=False)
    with (
        pytest.warns(uq.SamplingWarning, match="Sample 7 is stored as failed, but succeeds now"),
        pytest.warns(uq.SamplingWarning, match="1 of 15 samples failed.*an example"),
    ):
        samples = uq.hdmr_analysis(model, samples_per_point=3, campaign=campaign).samples
    assert list(samples.cpu_seconds[:10]) == [0.25] * 10
    for index in np.flatnonzero(~samples.failed):
        again = uq.fix(model, samples.point(index))(samples.generator(index))
        assert again == pytest.approx(samples.values[index], rel=1e-12)


@pytest.mark.filterwarnings("ignore::uq.SamplingWarning")
def test_a_response_surface_inside_a_model_keeps_its_released_field_names():
    problem = uq.Problem(lambda a: a, {"a": stats.norm(uq.Triangular(1, 2, 3), 1)})
    campaign = uq.Campaign(workers=0, progress=False)
    response = uq.fuzzy_analysis(problem, samples=40, campaign=campaign).response
    assert any(path.endswith(".surprise") for path in describe(response))
