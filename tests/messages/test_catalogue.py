"""Every message has a translation, and every translation a message."""

import re
import tomllib

import pytest
from message_templates import PACKAGE, in_bundled_files, in_code, in_source

from leptofit.messages.catalogue import FOLDER, SLOT, Template, files_of, languages
from leptofit.messages.matching import SHAPES

NOT_MESSAGES = {
    # Commands, the text of files, and names within the code.
    *("leptofit", "leptofit add", "leptofit read", "-P -m leptofit", "--table", "Jan {}-Dec"),
    *("format:", "letters:", "diseases:", "days: [{}, {}]", "typed in"),
    *("percent", "cases deaths", "part", "part of a count", ", seen as", "#{}, move"),
    *("Input should", "It must", "Extra data", "Sending large graph"),
    *("run {} --until", "leptofit add {} --replace --boundaries", "run"),
    # Labels in the figures of `simulate` and `control`, and the text of a `FitResult`.
    *("start", "optimal control", "no control", "fitted to {}, with 95% intervals"),
}
NOT_IN_THE_SOURCE = {"libraries", "former"}
"""The files for the texts of other programs, and for those that only earlier releases stored."""


def skeleton(template):
    return SLOT.sub("{}", template)


def core(text):
    """Without the slots and the stop at its ends, where the code may join it to another."""
    return re.sub(r"^(\{\}|\s)+|(\{\}|\s|\.)+$", "", text)


@pytest.fixture(scope="module")
def source():
    return list(in_source())


@pytest.fixture(scope="module")
def bundled():
    return set(in_bundled_files())


@pytest.fixture(scope="module", params=languages()[1:])
def language(request):
    return request.param


@pytest.fixture(scope="module")
def entries(language):
    return [
        (file, kind, english, translation)
        for file, kinds in files_of(language).items()
        for kind, translations in kinds.items()
        for english, translation in translations.items()
        if kind != "marks"
    ]


def test_every_message_of_the_source_has_a_translation(source, entries):
    known = {core(skeleton(english)) for _, _, english, _ in entries} | NOT_MESSAGES
    assert [(file, x.text) for file, x in source if x.is_prose and core(x.text) not in known] == []


def test_every_text_of_the_bundled_files_has_a_translation(bundled, entries, language):
    report = PACKAGE / "report" / "text" / "languages" / f"{language}.toml"
    glossary = tomllib.loads(report.read_text(encoding="utf-8"))["glossary"]
    assert bundled - {english for _, _, english, _ in entries} - set(glossary) == set()


def test_no_entry_is_stale(source, bundled, entries):
    written = {core(each.text) for _, each in source} | {core(text) for text in bundled}
    words = {word for text in written for word in re.findall(r"[\w-]+", text)}
    words |= set(re.findall(r"\w+", (PACKAGE / "tables/cells/vocabulary.toml").read_text("utf-8")))

    def is_written(file, english):
        text = core(skeleton(english))
        if file == "joins":  # These are put together from several strings.
            return set(re.findall(r"[A-Za-z_-]{3,}", text)) <= words | {"empty", "files", "rows"}
        return text in written or file in NOT_IN_THE_SOURCE

    assert [english for file, _, english, _ in entries if not is_written(file, english)] == []
    assert NOT_MESSAGES - written == set()


def test_a_translation_has_the_placeholders_of_its_template(entries):
    for _, _, english, translation in entries:
        slots = [number for number, _ in SLOT.findall(english)]
        assert slots == [str(n) for n in range(len(slots))], english
        assert sorted(SLOT.findall(translation)) == [(n, "") for n in slots], english


def test_a_translation_keeps_the_flags_of_its_template(entries):
    flags = re.compile(r"--[a-z-]+(?: \S+=\w*)?|'leptofit [^'{]*|\w+\.yaml").findall
    for _, _, english, translation in entries:
        assert set(flags(skeleton(english))) == set(flags(skeleton(translation))), english


def test_every_kind_is_defined_and_no_entry_twice(entries):
    asked = {kind.rstrip("+?") for *_, x, y in entries for kind in Template.of(x, y).kinds}
    assert asked - {kind for _, kind, _, _ in entries} - set(SHAPES) == {""}
    assert len({(kind, english) for _, kind, english, _ in entries}) == len(entries)


def test_what_the_code_formats_as_a_number_is_declared_one(source, entries):
    kinds = {skeleton(x).strip(): Template.of(x, y).kinds for *_, x, y in entries}
    for _, written in source:
        for slot, kind in enumerate(kinds.get(written.text.strip(), ())):
            if written.slots and written.is_prose and written.holds_number(slot):
                assert kind in ("number", "typed", "value"), written.text


def test_what_stands_in_quotes_is_declared_the_users_own(entries):
    assert [x for *_, x, _ in entries if re.search(r"'\{\d+:[^}]*\}'", x)] == []


def test_every_file_says_that_a_model_made_it(language):
    for path in (FOLDER / language).iterdir():
        first = path.read_text(encoding="utf-8").partition("\n")[0]
        assert "A language model made this" in first
        assert "no person has reviewed it" in first


def test_templates_are_found_however_the_code_writes_them():
    code = '''
def check(log, n: "Some | None"):
    """No message."""
    message = f"has {n:,} rows, "
    message += "which is many."
    log.warn(message, f"Keep {'the first' if n else re.sub('a b', '', n)}.", answer("none"))
'''
    found = {each.text for each in in_code(code) if each.is_prose}
    assert found == {"has {} rows, which is many.", "Keep {}.", "the first", "none"}
