"""Random synthetic tables, written in random layouts and dialects, are read back."""

import pytest
from random_tables import Writer


@pytest.mark.parametrize("seed", range(100))
def test_a_random_table_is_read_back(seed, read):
    writer = Writer(seed)
    frame = read(writer.file()).frame.dropna(axis="columns", how="all")
    found = [(r, a.date(), b.date(), *n) for r, a, b, *n in frame.itertuples(index=False)]
    assert sorted(found) == sorted(writer.expected())
