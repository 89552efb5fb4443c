import numpy as np
import pytest
from scipy import stats

from leptofit.engine.compiler.kernel import Kernel, from_lanes, into_lanes
from leptofit.engine.compiler.random import Stream, hashed

COUNT = 200_000


def drawn(take, mean=0.0):
    """Two draws in a row from each of many streams, whose keys are 0, 1, 2 and so on."""

    def write(code, given, out):
        for group in code.range(out.shape[1]):
            stream = Stream(code, [given[0, group]])
            for row in (0, 1):
                out[row, group] = take(stream, given[1, group])

    given = into_lanes(np.column_stack([np.arange(COUNT), np.full(COUNT, mean)]))
    Kernel(write, given=2, out=2)(given, out := np.empty_like(given))
    return from_lanes(out, COUNT)


@pytest.mark.parametrize("half", [0, 1])
def test_uniforms_are_uniform_and_independent_of_the_last_and_of_the_next_stream(half):
    u = drawn(lambda stream, _: stream.uniforms()[half])
    assert stats.kstest(u.ravel(), "uniform").pvalue > 0.001
    for a, b in [u.T, (u[1:, 0], u[:-1, 0])]:
        assert abs(np.corrcoef(a, b)[0, 1]) < 4 / np.sqrt(COUNT)


@pytest.mark.parametrize("mean", [0.01, 1, 3.99, 4, 9, 60, 1e4, 1e9])
def test_poisson_numbers_match_scipys(mean):
    counts = np.sort(drawn(Stream.poisson, mean).ravel())
    at = stats.poisson.ppf([0.001, 0.02, 0.2, 0.5, 0.8, 0.98, 0.999], mean)
    share, expected = (
        np.searchsorted(counts, at, "right") / len(counts),
        stats.poisson.cdf(at, mean),
    )
    assert share == pytest.approx(expected, abs=0.003)
    assert counts.mean() == pytest.approx(mean, abs=4 * np.sqrt(mean / len(counts)))
    assert counts.var() == pytest.approx(mean, rel=0.05 if mean < 1 else 0.01)


def test_no_mean_gives_no_count():
    assert not drawn(Stream.poisson, 0).any()


def test_hashed_numbers_follow_from_their_keys_alone():
    keys = np.arange(50_000)
    assert np.array_equal(hashed(keys, 1)[7:9], hashed(keys[7:9], 1))
    assert stats.kstest(hashed(keys, 1), "uniform").pvalue > 0.001
    assert abs(np.corrcoef(hashed(keys, 1), hashed(keys, 2))[0, 1]) < 0.02
