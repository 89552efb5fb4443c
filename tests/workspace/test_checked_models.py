import pytest
from kit import named_model
from studies import edit, workspace

from leptofit import LeptofitError, model
from leptofit.workspace.checked_models import CheckedModels
from leptofit.workspace.needs import needs_of
from leptofit.workspace.paths import Workspace

NAMES = ["sir", "spillover", "seic"]


@pytest.fixture
def space(tmp_path):
    known = CheckedModels(space := Workspace(workspace(tmp_path)))
    known.needs(NAMES)
    known.keep()
    return space


def test_what_was_kept_is_what_the_models_need(space, monkeypatch):
    monkeypatch.setattr(model, "load_model", None)
    known = CheckedModels(space)
    assert known.needs(NAMES) == needs_of([named_model(name) for name in NAMES])
    assert (known.can_pool(NAMES), known.can_pool(["seic"])) == (True, False)


def test_a_model_is_checked_again_when_a_file_that_it_includes_changes(space):
    edit(space.models / "shared" / "swings.yaml", "normal(0, 0.6)", "normal(0, -1)")
    with pytest.raises(LeptofitError, match="impossible prior"):
        CheckedModels(space).needs(["sir"])


def test_a_model_that_reaches_outside_the_folder_is_always_checked(space):
    (base := space.root / "base.yaml").write_text("format: 1\nextends: models/sir", "utf-8")
    (space.models / "own.yaml").write_text("format: 1\nextends: ../base", "utf-8")
    known = CheckedModels(space)
    known.needs(["own"])
    known.keep()
    edit(base, "models/sir", "models/gone")
    with pytest.raises(LeptofitError, match="there is no model"):
        CheckedModels(space).needs(["own"])


@pytest.mark.parametrize("damage", ["", "[]", '{"key": 1}'])
def test_a_damaged_record_is_passed_over(space, damage):
    (space.private / "models" / "sir.json").write_text(damage, encoding="utf-8")
    assert CheckedModels(space).needs(["sir"]) == needs_of([named_model("sir")])
