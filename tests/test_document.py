import pytest
from kit import ROOT
from ruamel.yaml import YAML

from leptofit import LeptofitError, document
from leptofit.document import Schema, parse_document, read_document
from leptofit.quick_yaml import composed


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


BUNDLED = [*ROOT.glob("models/**/*.yaml"), *ROOT.glob("audit/*.yaml"), ROOT / "params.yaml"]
ODD = [
    *("a: [b:c, d]", "a: {b:1}", "a: {b: , c}", "a: [?b, c?]", 'a: {"b":1}', "a: [b:]", "a:\tb"),
    *("a: &b:c 1", "a: !!str 1", "%YAML 1.1\n---\na: no", "a: 1\n---\nb: 2", "a: *b", "<<:\nb: 1"),
    *(
        "a: b\x85c",
        "a: >\n\n  b",
        "a: |2\n   b",
        "a: [010, 0o10, 1_0, 1:30, ~, =]",
        "a: 2024-13-01",
    ),
    *("a: &x {b: 1}\nc: {<<: *x, d: '2'}", "a: " + "[" * 30, "a: \ud800", "a: 'b'#c"),
]


@pytest.mark.parametrize("given", [*BUNDLED, *ODD], ids=lambda x: ascii(getattr(x, "name", x))[:30])
def test_the_quick_scanner_changes_no_value_line_or_message(given, monkeypatch):
    def outcome():
        try:
            return repr(parse_document(text, "f"))
        except LeptofitError as error:
            return str(error)

    text = given if isinstance(given, str) else given.read_text(encoding="utf-8")
    assert given in ODD or composed(text, YAML(typ="safe", pure=True))
    quick = outcome()
    monkeypatch.setattr(document, "composed", lambda *_: None)
    assert outcome() == quick
