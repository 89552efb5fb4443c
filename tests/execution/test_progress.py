import time
from types import SimpleNamespace

import numpy as np

from leptofit.execution import board, progress
from leptofit.execution.following import Following
from leptofit.execution.jobs import Call
from leptofit.inference.activity import Activity, Phase, current, followed
from leptofit.inference.sampling.mcmc import sample
from leptofit.inference.sampling.modes import Mode
from leptofit.inference.sampling.proposal import Proposal
from leptofit.inference.settings import SamplerSettings


def awaited(look):
    deadline = time.monotonic() + 10
    while not (found := look()) and time.monotonic() < deadline:
        time.sleep(0.002)
    return found


def in_turn(work, tasks, finished):
    for task in tasks:
        finished(task, work(task))


def test_a_sampler_counts_its_steps_and_draws_the_same_when_followed():
    def run():
        proposal = Proposal.around([Mode(np.zeros(1), np.eye(1), 0)])
        settings = SamplerSettings(max_steps=120)
        return sample(lambda z: -(z[:, 0] ** 2) / 2, proposal, settings, np.random.default_rng(1))

    with followed(activity := Activity()):
        chains = run()
    assert (activity.phase, activity.steps) == (Phase.SAMPLING, chains.steps)
    assert activity.ess_share == chains.diagnosis.ess.min() / SamplerSettings().min_ess
    np.testing.assert_array_equal(chains.z, run().z)


def test_a_fit_and_a_pool_are_shown_while_they_run(tmp_path, monkeypatch):
    monkeypatch.setattr(board, "SECONDS_BETWEEN_POSTS", 0.005)
    job = SimpleNamespace(task=SimpleNamespace(region=SimpleNamespace(name="Pati"), name="sir"))

    def work(_):
        current().enter(Phase.WARM_UP)
        current().steps += 12
        return awaited(lambda: [x for x in following.states() if x[1].endswith("2")])

    with board.new_board(tmp_path / "board") as posts:
        following, seen = Following(posts), []
        run = following.through(in_turn)
        run(work, [job], lambda _, states: seen.extend(states))
        assert following.states() == []
        with following.pool("sir", 16):
            current().enter(Phase.SAMPLING)
            current().steps, current().ess_share = 100, 0.4
            assert following.states()[0][1] == "sampling, step 100, 40% of the ESS needed"
            current().enter(Phase.WARM_UP)
            run(work, [Call(list, "")], lambda _, states: seen.extend(states))
    assert seen == [
        ("Pati, sir", "warm-up, step 12"),
        ("16 pooled regions, sir", "warm-up, step 112"),
    ]
    assert not posts.folder.exists()


def test_a_log_gets_lines_only_from_long_work(capsys, monkeypatch):
    with progress.progress("d, mcmc", 0, 2) as advance:
        advance()
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0.01)
    with progress.progress("d, mcmc", 1, 2, lambda: [("Pati, sir", "warm-up")]):
        said = awaited(lambda: capsys.readouterr().err)
    assert said.startswith("d, mcmc: 1 of 2 done after 0:00:0")
    assert "; Pati, sir: warm-up" in said
