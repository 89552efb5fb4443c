"""A new workspace, with the bundled models and datasets."""

import compileall
import json
import re
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from leptofit.api.add import ALL_MODELS
from leptofit.decoding import read_text
from leptofit.errors import Finding, LeptofitError
from leptofit.workspace.atomic import replacing, write_text
from leptofit.workspace.checked_models import CheckedModels
from leptofit.workspace.paths import BUNDLED, PACKAGE, AnyPath, Workspace

_FOLDERS = ("data", "models", "audit")
_FILES = (".dvc/config", ".dvcignore", ".gitattributes", "dvc.yaml", "params.yaml")
_GITIGNORE = "/results/\n/history/\n/dvc.lock\n/dvc_plots/\n/.dvc/tmp/\n/.dvc/cache/\n/.leptofit/\n"


def init(folder: AnyPath, *, relink: bool = False) -> Path:
    """Make a workspace in `folder`, ready for `dvc repro`. Nothing there is overwritten.

    With `relink`, only point an existing workspace's `dvc.yaml` at this installation of leptofit.
    """
    root = Path(folder)
    if relink:
        _link(root / "dvc.yaml")
        return root
    if root.exists() and not root.is_dir():
        raise LeptofitError(Finding("is a file.", "Name a new or empty folder.", str(root)))
    if taken := [name for name in (*_FOLDERS, *_FILES) if (root / name).exists()]:
        message = f"already has {', '.join(taken)}."
        raise LeptofitError(Finding(message, "Name a new or empty folder.", str(root)))
    files = [path for name in _FOLDERS for path in (BUNDLED / name).rglob("*") if path.is_file()]
    for name in [*(path.relative_to(BUNDLED).as_posix() for path in files), *_FILES]:
        in_a_checkout, in_a_wheel = BUNDLED / name, BUNDLED / name.removeprefix(".")
        with replacing(root / name) as draft:
            shutil.copyfile(in_a_checkout if in_a_checkout.exists() else in_a_wheel, draft)
    if not (root / ".gitignore").exists():
        write_text(root / ".gitignore", _GITIGNORE)
    _link(root / "dvc.yaml")
    _check_default_models(Workspace(root))
    return root


def _check_default_models(workspace: Workspace) -> None:
    """So that even the first `add` is quick."""
    known = CheckedModels(workspace)
    with suppress(LeptofitError):  # an edited checkout's, which `add` will tell of
        known.needs(ALL_MODELS)
    known.keep()


def _link(stages: Path) -> None:
    python = Path(sys.executable).as_posix()
    python = python if re.fullmatch(r"[\w./:-]+", python) else f'"{python}"'
    links = {"leptofit": f"{python} -P -m leptofit", "code": PACKAGE.resolve().as_posix()}
    lines = read_text(stages).split("\n")
    if any(line.startswith("  - shipped: ") for line in lines):  # earlier releases wrote none
        links["shipped"] = (BUNDLED / "models").resolve().as_posix()
    for name, value in links.items():
        start = f"  - {name}: "
        if not (found := [i for i, line in enumerate(lines) if line.startswith(start)]):
            remedy = "Copy dvc.yaml from a new workspace."
            raise LeptofitError(Finding(f"has no '{name}' under 'vars'.", remedy, str(stages)))
        lines[found[0]] = start + json.dumps(value, ensure_ascii=False)
    write_text(stages, "\n".join(lines))
    # DVC ignores nothing outside a workspace, so later byte code would look like a change.
    compileall.compile_dir(PACKAGE, quiet=2)
