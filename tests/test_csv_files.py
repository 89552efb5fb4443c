import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from leptofit.csv_files import csv_text, file_stem, read_csv_text

AWKWARD = ["..", "../x", "C:\\x", "CON", "nul.txt", "Pati", "PATI", "Patí", "pati ", "東京", ""]


def test_file_stems_stay_in_their_folder_and_apart_on_any_disk():
    stems = [file_stem(name) for name in [*AWKWARD, "x" * 300, "x" * 301]]
    assert len(set(stems)) == len(stems)
    assert all(re.fullmatch(r"[a-z0-9][a-z0-9-]{0,39}-[0-9a-f]{10}", stem) for stem in stems)


def test_a_file_stem_is_readable():
    assert file_stem("São Paulo / Capital").startswith("sao-paulo-capital-")


@pytest.mark.parametrize(
    "name", ["=1+1", "+62", "-x", "@SUM(A1)", " =A1", "007", "1e5", "3-4", "MAR1", "1 Mei", "TRUE"]
)
def test_names_that_a_spreadsheet_would_convert_stay_text(name):
    assert csv_text(pd.DataFrame({"region": [name], "n": [-1.5]})) == f"region,n\n'{name},-1.5\n"


@pytest.mark.parametrize("name", ["Pati", "Maros", "Region 3", "'s-Hertogenbosch", "NA", "R0"])
def test_ordinary_names_are_written_as_they_are(name):
    assert csv_text(pd.DataFrame({"region": [name]})) == f"region\n{name}\n"


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.text("'=-01e.,\" \nNAinfMar", min_size=1, max_size=8), st.floats(allow_nan=False))
def test_what_was_written_is_read_back(name, number):
    days = pd.Series(["2023-01-31"], dtype="datetime64[s]")
    frame = pd.DataFrame({"region": [name], "start": days, "estimate": [number]})
    pd.testing.assert_frame_equal(read_csv_text(csv_text(frame)), frame, check_exact=True)
