from datetime import date

import pytest

from leptofit.workspace.editing import with_entry


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("d:\n  a: 1  # x\n\n# y\ns: 1\n", "d:\n  a: 1  # x\n  n:\n    k: [v]\n\n# y\ns: 1\n"),
        ("d:\n    a:\n    - 1", "d:\n    a:\n    - 1\n    n:\n        k: [v]"),
        ("d:\n  a:\n    b:\n# y\ns: 1", "d:\n  a:\n    b:\n  n:\n    k: [v]\n# y\ns: 1"),
        ("d:  # x\ns: 1", "d:  # x\n  n:\n    k: [v]\ns: 1"),
        ("d: {}\n", "d:\n  n:\n    k: [v]\n"),
        ("d: {a: 1}  # x", "d: {a: 1, n: {k: [v]}} # x"),
        ("d:\n  n:\n    k:\n      - old\n    j: 2  # x", "d:\n  n:\n    k: [v]\n    j: 2  # x"),
        ("d:\n  a: &x {k: 1}\n  b: *x\n", "d:\n  a: &x {k: 1}\n  b: *x\n  n:\n    k: [v]\n"),
    ],
)
def test_an_edit_leaves_the_rest_of_the_file_alone(before, after):
    assert with_entry(before, "d", "n", {"k": ["v"]}).rstrip("\n") == after.rstrip("\n")


def test_other_sections_keep_their_spelling_and_text_stays_text():
    before = "---\nb: True\nd:\n  a: {k: 'x'}  # x\n\n# y\ns: { z: null }\n"
    entry = "  '2024':\n    k: ['1', 'a, b']\n    until: \"2023-12-31\"\n"
    after = with_entry(before, "d", "2024", {"k": ["1", "a, b"], "until": date(2023, 12, 31)})
    assert after == before.replace("# x\n", f"# x\n{entry}")


def test_a_file_that_is_one_mapping_in_braces_is_edited_whole():
    assert with_entry("{d: {a: 1},\n s: 1}", "d", "n", {"k": 2}) == "{d: {a: 1, n: {k: 2}}, s: 1}\n"
