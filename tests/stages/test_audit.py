import hashlib
import json
import math
import shutil

import pytest

import leptofit
from leptofit.cli.analyses import audit_text
from leptofit.csv_files import read_csv_text
from leptofit.results.frames import from_frame, to_frame
from leptofit.results.records import AuditedFigure
from leptofit.stages import audit
from leptofit.workspace.audit_file import PrintedFigure
from leptofit.workspace.paths import BUNDLED


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The audit of a workspace whose user has spoilt or deleted all that it might read."""
    root = leptofit.init(tmp_path_factory.mktemp("study"))
    for name in ("data", "audit"):
        shutil.rmtree(root / name)
    (root / "models" / "sir.yaml").write_text("spoilt", encoding="utf-8")
    rows, folder = audit.run(root)
    return to_frame(AuditedFigure, rows).fillna({"note": ""}), folder


@pytest.mark.parametrize(
    ("model", "figure", "recomputed", "agrees"),
    [
        ("sir", "lambda", 0.0202731122, True),
        ("sir", "alpha", 0.641975309, True),
        ("sir", "S of the endemic point", 51647, False),
        ("sir", "I of the endemic point", -1647.48037, True),
        ("sir", "R of the endemic point", -32098.11767, True),
        ("sir", "endemic equilibria", 0, False),
        ("sseir-si", "R0", 0.617284, True),
        ("seir-si-saturated", "R0", 1.652893, False),
        ("seir-si-saturated", "R0, mu_r +10%", 1.652893 / 1.1, False),
        ("seir-si-saturated", "I_h on day 300", 1636.111, False),
        ("sirs-si", "R0 falls as rat mortality rises", -1, True),
    ],
)
def test_figures_are_recomputed_and_judged(stored, model, figure, recomputed, agrees):
    table = stored[0]
    row = table[(table["model"] == model) & (table["figure"] == figure)].iloc[0]
    assert (row["recomputed"], row["agrees"]) == (pytest.approx(recomputed), agrees)


def test_every_paper_is_covered_and_every_difference_has_a_cause(stored):
    table = stored[0]
    assert table["paper"].nunique() == 5
    assert table.loc[table["model"] == "seic", "agrees"].all()
    assert (table.loc[~table["agrees"], "note"] != "").all()
    assert audit_text(from_frame(AuditedFigure, table)).count(" NO [") == (~table["agrees"]).sum()


def test_the_table_is_stored_with_the_hashes_of_its_inputs(stored):
    table, folder = stored
    saved = read_csv_text((folder / "audit.csv").read_text(encoding="utf-8"))
    assert list(saved["printed"]) == list(table["printed"])
    provenance = json.loads((folder / "provenance.json").read_text(encoding="utf-8"))
    shipped = hashlib.sha256((BUNDLED / "models" / "sir.yaml").read_bytes()).hexdigest()
    assert (provenance["format"], provenance["inputs"]["models/sir.yaml"]) == (1, shipped)


@pytest.mark.parametrize(
    ("printed", "value", "outcome"),
    [
        ("0.62", 0.617, "agrees"),
        ("0.61", 0.617, "cut"),
        ("-0.61", -0.617, "cut"),
        ("0.620", 0.617, "differs"),
        ("0.63", 0.624, "differs"),
        ("0.61", 0.62, "differs"),
        ("1", 0.0, "differs"),
        ("< 0", -1e-9, "agrees"),
        ("> 1", 1.0, "differs"),
        ("1", math.nan, "differs"),
    ],
)
def test_agreement_is_to_the_printed_digits(printed, value, outcome):
    assert PrintedFigure(printed=printed).compare(value) == outcome


def test_a_users_own_paper_is_audited_and_its_faults_show_their_line(tmp_path):
    root = leptofit.init(tmp_path)
    (root / "models" / "sirs-si.yaml").rename(root / "models" / "mine.yaml")
    for file in root.glob("audit/*.yaml"):
        file.unlink()
    head = "format: 1\npaper: Mine\nmodel: mine\nchecks:\n- {where: here, run: analyse, figures:\n"
    (root / "audit" / "mine.yaml").write_text(head + '  {R0: "2.0"}}', encoding="utf-8")
    assert list(leptofit.audit(root)["agrees"]) == [True]
    (root / "audit" / "mine.yaml").write_text(head + '  {r0: "2.0"}}', encoding="utf-8")
    with pytest.raises(leptofit.LeptofitError, match=r"(?s)line 6.*Did you mean 'R0'"):
        leptofit.audit(root)
