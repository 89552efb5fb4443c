import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from leptofit.csv_files import csv_bytes, csv_text, file_stem, read_csv_file, read_csv_text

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


def test_only_text_that_is_not_ascii_gets_a_byte_order_mark():
    assert csv_bytes("region\nPati\n") == b"region\nPati\n"
    assert csv_bytes("region\nSão\n") == b"\xef\xbb\xbfregion\nS\xc3\xa3o\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_file_is_read_with_or_without_the_mark(encoding, tmp_path):
    (path := tmp_path / "a.csv").write_text("region\nSão Luís\n", encoding)
    assert read_csv_file(path).to_dict("list") == {"region": ["São Luís"]}


def test_headings_are_guarded_but_for_names_that_a_spreadsheet_leaves_alone():
    frame = pd.DataFrame(1, [0], ["=1+1", "MAR1", "June2", "true", "E1", "E1(0)", "decay2", "inf"])
    assert csv_text(frame).startswith("'=1+1,'MAR1,'June2,'true,E1,E1(0),decay2,inf\n")
    assert list(read_csv_text(csv_text(frame))) == list(frame)
    assert csv_text(pd.DataFrame(columns=["'MAR1"])) == "'MAR1\n"
