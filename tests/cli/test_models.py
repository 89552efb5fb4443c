import io
import json
import math

import pandas as pd
import pytest
from matplotlib.image import imread
from typer.testing import CliRunner

from leptofit import LeptofitError
from leptofit.cli.app import app


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command outside any workspace, where the bundled models are used."""
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(app, line.split(), catch_exceptions=False)


def test_analyse_prints_json_in_the_documented_shape(run):
    found = json.loads(run("analyse sseir-si --scenario endemic --set beta_R=2/1e4 --json").stdout)
    assert found["r0"] == pytest.approx(2e-4 * 5000 / 0.36)
    assert found["r0_formula"] == "Lambda_R*beta_R/eta_R^2"
    assert found["sensitivity"]["eta_R"] == -2
    free, endemic = found["equilibria"]
    assert (free["kind"], free["stable"], endemic["stable"]) == ("disease-free", False, True)
    assert free["eigenvalues"][0] == pytest.approx([1 / 0.6 - 0.6, 0])
    assert endemic["state"]["S_R"] == pytest.approx(3000)


def test_analyse_says_it_in_words(run):
    text = run("analyse sirs-si").stdout
    for words in ("R0 = 2, in rats", "Endemic equilibrium: stable", "holds: every minor"):
        assert words in text
    assert "There is no R0: 'e' fills even when no one is infected" in run("analyse seic").stdout


def test_simulate_prints_a_trajectory_that_matches_a_closed_form(run):
    table = pd.read_csv(io.StringIO(run("simulate sirs-si --until 250.5 --set i_V=0.05").stdout))
    assert list(table) == ["time", "s", "i", "r", "i_V"]
    assert list(table["time"]) == [*range(251), 250.5]
    logistic = [0.5 / (1 + 9 * math.exp(-0.005 * t)) for t in table["time"]]
    assert list(table["i_V"]) == pytest.approx(logistic, rel=1e-8)


def test_simulate_sweeps_and_draws(run, tmp_path):
    options = "--sweep rho=0.1,0.2 --phase s,i --bifurcation gamma_V=0.001,0.02 --figures out"
    table = pd.read_csv(io.StringIO(run(f"simulate sirs-si --until 900 {options}").stdout))
    ill = table[table["time"] == 900].set_index("rho")["i"]
    assert ill[0.1] > ill[0.2]
    for name in ("diagram", "sweep", "phase", "bifurcation"):
        assert imread(tmp_path / "out" / f"sirs-si-{name}.png").std() > 0.02


def test_a_compartment_that_goes_negative_is_warned_of(run, tmp_path):
    lines = ["format: 1", "time_unit: day", "compartments: {x: water}", "initial: {x: 1}"]
    text = "\n".join([*lines, "flows: {leak: {from: x, rate: 0.4}}"])
    (tmp_path / "leak.yaml").write_text(text, encoding="utf-8")
    assert "'x' is below 0 at time 2.51" in run("simulate leak.yaml --until 5 --step 1").stderr


def test_control_prints_saves_and_draws(run, tmp_path):
    command = "control seir-si-saturated --use u1"
    found = json.loads(run(f"{command} --json --csv u.csv --figures . --format svg").stdout)
    assert found["cost"] == pytest.approx(10_516.1, abs=0.05)
    last = pd.read_csv(tmp_path / "u.csv").iloc[-1]
    assert dict(last) == pytest.approx({"time": 300, "u1": last["u1"], **found["final"]})
    assert len(list(tmp_path.glob("seir-si-saturated-*.svg"))) == 2
    assert "the minimum condition holds" in run(f"{command} --until 50").stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("analyse seir-si", "Did you mean 'sseir-si'"),
        ("analyse seic --set b=0,3", "with decimal points"),
        ("analyse seic --set b", "cannot read --set 'b'"),
        ("analyse seic --region Pati", "needs its dataset"),
        ("analyse sir --set N=1", "'S' starts at -15"),
        ("simulate seic --until -1", "--until cannot be -1"),
        ("simulate seic --until 1 --step 1e-9", "more than 1,000,000 rows"),
        ("simulate seic --until 1 --phase s", "two compartments"),
        ("simulate seic --until 1 --phase s,I", "Did you mean 'i'"),
        ("simulate seic --until 1 --bifurcation b=0,1", "has no R0"),
        ("simulate sirs-si --until 1 --bifurcation rho=0.1,1", "R0 does not vary with 'rho'"),
        ("control seir-si-saturated --until 0", "--until cannot be 0"),
    ],
)
def test_bad_arguments_get_a_remedy(run, line, words):
    with pytest.raises(LeptofitError, match=words):
        run(line)


def test_saved_controls_and_printed_trajectories_suit_a_spreadsheet(run, tmp_path):
    model = """
format: 1
time_unit: day
compartments: {Sã: well, MAR1: ill}
parameters: {u: {value: 0}}
flows: {cure: {from: MAR1, to: Sã, rate: u * MAR1}}
initial: {Sã: 0, MAR1: 1}
control: {bounds: {u: [0, 1]}, cost: MAR1 + u^2, until: 2}
"""
    (tmp_path / "own.yaml").write_text(model, encoding="utf-8")
    assert run("simulate own.yaml --until 1").stdout.startswith("time,Sã,'MAR1\n")
    run("control own.yaml --csv u.csv")
    assert (tmp_path / "u.csv").read_bytes().startswith("time,u,Sã,'MAR1\n".encode("utf-8-sig"))
