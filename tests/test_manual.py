"""The documented commands and examples, run as they are written."""

import re
import shlex
from pathlib import Path

import pytest
import typer.main
from kit import ROOT, read
from studies import edit
from typer.testing import CliRunner

import leptofit
from leptofit.cli.app import app

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = typer.main.get_command(app).commands


def blocks(page):
    """Each fenced block's language and text, with the prose before it."""
    pattern = r"(.*?)^```(\w*)\n(.*?)^```$"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands_in(text):
    return [shlex.split(line, comments=True) for line in re.findall(r"^leptofit (.*)", text, re.M)]


def parse(name, *arguments):
    COMMANDS[name].make_context(name, list(arguments))


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(leptofit.init(tmp_path))
    edit(tmp_path / "params.yaml", "workers: 0", "workers: 1")
    edit(tmp_path / "params.yaml", "min_ess: 2000", "min_ess: 200")
    edit(tmp_path / "params.yaml", "detailed_regions: 3", "detailed_regions: 0")
    return tmp_path


def follow(page):
    """Save the files that the page says to save, and run its commands and its Python."""
    ran = 0
    for prose, language, text in blocks(ROOT / "docs" / page):
        if saved := re.findall(r"(?:Save this as|ini sebagai) `(.*?)`", prose):
            Path(saved[-1]).write_text(text, encoding="utf-8")
        for arguments in commands_in(text) if language == "sh" else []:
            result = CliRunner().invoke(app, arguments, catch_exceptions=False)
            assert result.exit_code == 0, result.output
            ran += 1
        if language == "python":
            exec(text, {})
            ran += 1
    return ran


def test_the_stochastic_example_runs(study):
    assert follow("stochastic.md") == 1
    assert (study / "figures" / "outbreak-trajectories.png").exists()


def test_the_tutorial_ends_as_it_says(study):
    semarang = (study / "data" / "semarang" / "cases.csv").read_bytes()
    assert follow("tutorial.md") == 7
    assert (study / "data" / "semarang" / "cases.csv").read_bytes() == semarang
    appended = read(study / "history" / "semarang" / "2" / "cases.csv")
    assert list(read(study / "data" / "semarang" / "cases.csv")["cases"][-2:]) == [1, 1]
    assert list(appended["cases"][-3:]) == [1, 2, 3]
    r0 = read(study / "results" / "comparison.csv").query("method == 'mcmc'").set_index("model")
    assert r0.loc["spillover", "verdict"] == "prior"
    assert 1 < r0.loc["sir-clinical", "r0"] < 1.02
    scores = read(study / "results" / "demak" / "mcmc" / "scores.csv")
    assert set(scores.query("measure == 'cases'")["observed"]) == {65}


@pytest.mark.parametrize("page", ["mulai-cepat.md", "python.md", "models.md", "analysis.md"])
def test_a_pages_examples_run(study, page):
    assert follow(page) > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_commands_parse_and_its_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for arguments in commands_in("".join(block for *_, block in blocks(page))):
        parse(*arguments)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in titles]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_an_example_that_parses(name):
    example = shlex.split(re.search(r"Examples?:\s+leptofit (.*)", COMMANDS[name].help)[1])
    assert example[0] == name
    parse(*example)


def test_the_public_names_are_documented_and_the_citation_is_current():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in leptofit.__all__:
        assert getattr(leptofit, name).__doc__
        assert f"`{name}" in text
    assert f"\nversion: {leptofit.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
