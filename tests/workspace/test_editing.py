import re
from datetime import date
from itertools import product

import pytest
from ruamel.yaml import YAML

from leptofit.workspace.editing import with_value

NEW = "  n:\n    k: [v]\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("d:\n  a: 1  # x\n\n# y\ns: 1\n", f"d:\n  a: 1  # x\n{NEW}\n# y\ns: 1\n"),
        ("d:\n    a:\n    - 1", "d:\n    a:\n    - 1\n    n:\n      k: [v]\n"),
        ("d:\n  a:\n    b: null\n# y\ns: 1", f"d:\n  a:\n    b: null\n{NEW}# y\ns: 1\n"),
        ("d:  # x\ns: 1", f"d:  # x\n{NEW}s: 1\n"),
        ("d: {}\n", f"d:\n{NEW}"),
        ("d: {a: 1}  # x", "d: {a: 1, n: {k: [v]}} # x\n"),
        ("{d: {a: 1},\n s: 1}", "{d: {a: 1, n: {k: [v]}}, s: 1}\n"),
        ("d:\n  n:\n    k:\n      - old\n\n  # x\n  a: 2", f"d:\n{NEW}\n  # x\n  a: 2\n"),
        ("d:\n  n:\n    k:\n    - old  # x\n    j: 2", "d:\n  n:\n    k: [v]  # x\n    j: 2\n"),
        ("s: &x 1\nd:\n  a: *x\n...\n", f"s: &x 1\nd:\n  a: *x\n{NEW}...\n"),
    ],
)
def test_an_edit_leaves_the_rest_of_the_file_alone(before, after):
    assert with_value(before, ("d", "n", "k"), ["v"]) == after


def test_text_stays_text_and_a_date_is_quoted():
    text = with_value("d:\n  a: 1\n", ("d", "2024", "k"), ["1", "a, b"])
    text = with_value(text, ("d", "2024", "until"), date(2023, 12, 31))
    assert text == "d:\n  a: 1\n  '2024':\n    k: ['1', 'a, b']\n    until: \"2023-12-31\"\n"


ENTRIES = [
    "",
    "  n:  # 1\n",
    "  n: {}  # 1\n",
    "  n: {k: [a], j: 2}  # 1\n",
    "  n: {k: [a],  # 1\n    j: 2}  # 2\n",
    "  n:  # 1\n    # 2\n    k:  # 3\n    - a  # 4\n    # 5\n    - b  # 6\n    # 7\n    j: ~\n",
    "  n:\n      j: 2  # 1\n      k: [a,  # 2\n        b]\n\n      # 3\n",
    "  'n':\n    <<: *base  # 1\n",
    "  n:\n    k: *list\n    <<: {j: 2}  # 1\n",
]
NEIGHBOURS = ["", "  # a\n  {}: *base  # b\n\n", "  {}:\n    k:\n      - 1\n  # c\n"]


@pytest.mark.parametrize(("above", "entry", "below"), [*product(NEIGHBOURS, ENTRIES, NEIGHBOURS)])
def test_no_value_and_no_comment_is_lost(above, entry, below):
    section = above.format("p") + entry + below.format("q")
    before = f"b: &base {{j: &list [1]}}\nd:  # d\n{section}\n# e\ns: 1\n"
    after = with_value(before, ("d", "n", "k"), ["v"])
    expected = (load := YAML(typ="safe", pure=True).load)(before)
    entries = expected["d"] = expected["d"] or {}
    entries["n"] = {**(entries.get("n") or {}), "k": ["v"]}
    assert load(after) == expected
    assert sorted(re.findall("# .", after)) == sorted(re.findall("# .", before))
