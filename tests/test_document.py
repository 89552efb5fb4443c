import pytest

from leptofit import LeptofitError
from leptofit.document import Schema, parse_document, read_document


class Inner(Schema):
    steps: int = 1


class Outer(Schema):
    format: int = 1
    name: str
    inner: Inner = Inner()


def test_words_and_numbers_are_those_of_yaml_1_2():
    assert parse_document("no: 1e-5", "f").data == {"no": 1e-5}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_from_any_editor(encoding, tmp_path):
    (path := tmp_path / "f.yaml").write_bytes("# é\r\nname: São – x\r\n".encode(encoding))
    assert read_document(path).data == {"name": "São – x"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "name: a\ninner:\n  stpes: 2",
            "line 3: unknown key 'stpes'.\n.*\n    Did you mean 'steps'",
        ),
        ("inner: {}", "'name' is missing"),
        ("name: a\ninner:\n  steps: many", "line 3: 'inner.steps' cannot be 'many'"),
        ("name: a\ninner:\n\tsteps: 2", "line 3: is not valid YAML"),
        ("name: a\nname: b", "line 2: is not valid YAML: found duplicate key"),
        ("inner:\xa0{}\nname: a", "line 1: is not valid YAML: it has a no-break space"),
        ("format: 2", "newer than this leptofit"),
        ("", "has no 'key: value' lines"),
        ("a: &a [*a]", "too deeply nested"),
    ],
)
def test_a_fault_names_its_line(text, message):
    with pytest.raises(LeptofitError, match=message):
        parse_document(text, "f").check(Outer, 1)
