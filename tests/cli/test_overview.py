import json
from dataclasses import replace

import pytest

from leptofit.cli.outcome import warnings_of
from leptofit.cli.overview import print_overview, r0_line
from leptofit.cli.results import print_scores
from leptofit.errors import Finding
from leptofit.results.frames import to_frame
from leptofit.results.records import BacktestScore, Fit, R0Estimate
from leptofit.results.statuses import Misfit, Status, Verdict
from leptofit.stages.fitting import unsound_fits

NAIVE = R0Estimate(
    dataset="d", region="A", model="naive", method="naive", r0=1.197e-05, status=Status.OK
)
RATS = replace(NAIVE, method="mcmc", r0_of="rats", r0=1.14, low=1.08, high=1.24)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ([{}], "1.14 (95%: 1.08-1.24)"),
        ([{}, {"r0": 2}, {"r0": 9, "method": "lsq"}], "1.14 to 2.00"),
        ([{"survey_only": True}], "1.14 (from surveys)"),
        ([{"verdict": Verdict.PRIOR}], "not determined"),
        ([{"status": Status.NOT_CONVERGED}, {"misfit": Misfit.RUNS}], "no sound fit"),
    ],
)
def test_only_what_sound_fits_determine_is_quoted(changes, said):
    line = r0_line([NAIVE, *(replace(RATS, **each) for each in changes)])
    assert line == f"R0: naive 1.2e-05; in rats {said}"


@pytest.mark.parametrize(("count", "shown"), [(5, 5), (40, 6)])
def test_the_overview_fits_one_screen(tmp_path, capsys, monkeypatch, count, shown):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.chdir(tmp_path)
    names = [f"central-java-{n}" for n in range(count)]
    for name in names:
        (folder := tmp_path / name / "report").mkdir(parents=True)
        answers = {"en": ["wrong"], "id": ["Kasus naik. " * 11, "wrong"]}
        (folder / "answers.json").write_text(json.dumps({"answers": answers}), "utf-8")
    r0s = [replace(row, dataset=name) for name in names for row in (NAIVE, RATS)]
    print_overview(tmp_path.relative_to(tmp_path), r0s, "id")
    said = capsys.readouterr().out
    assert len(said.splitlines()) < 24
    assert max(map(len, said.splitlines())) <= 80
    assert (said.count(": Kasus naik."), said.count("R0: naive")) == (shown, shown)
    assert (f"and {count - shown} more datasets" in said) == (count > shown)


@pytest.mark.parametrize(("verbose", "lines"), [(False, 3), (True, 62)])
def test_warnings_are_counted_and_the_gravest_is_shown_even_after_an_error(capsys, verbose, lines):
    doubts = [Finding(f"row {n} is odd.", "Check it.") for n in range(30)]
    failed = Fit(region="A", model="sir", status=Status.FAILED, note="no way")

    def fail():
        with warnings_of("run d", verbose, of_fits=True) as warn:
            warn([*doubts, *unsound_fits([failed], "mcmc")])
            raise OSError("full")

    with pytest.raises(OSError, match="full"):
        fail()
    out, err = capsys.readouterr()
    assert len((out + err).splitlines()) == lines
    assert "A, sir, mcmc: failed: no way." in err
    assert ("31. To read them: leptofit run d --verbose" in out) != verbose


@pytest.mark.parametrize("points", [9, 10])
def test_a_ratio_to_the_baseline_needs_ten_points(capsys, points):
    score = BacktestScore(region="A", model="m", points=points, relative_wis=0.37, unsound_fits=0)
    print_scores(to_frame(BacktestScore, [score]))
    assert ("0.37" in capsys.readouterr().out) == (points == 10)
