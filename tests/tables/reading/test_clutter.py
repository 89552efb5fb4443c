"""Random synthetic tables, cluttered and split up, are read rightly or refused.

`python tests/support/cluttered_tables.py SEED` shows the files of a seed that fails.
"""

from cluttered_tables import report, tally

SEEDS = range(250)


def test_a_cluttered_table_is_never_misread_and_seldom_refused():
    outcomes = tally(SEEDS)
    assert not outcomes["misread"], report(outcomes)
    assert not outcomes["crashed"], report(outcomes)
    assert len(outcomes["right"]) >= 0.7 * len(SEEDS), report(outcomes)
