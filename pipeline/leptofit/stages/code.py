"""The stage that stands for leptofit's code among the dependencies of the others.

DVC hashes a dependency a dozen times for each stage that lists it, and rewrites every entry of
`dvc.lock` after each stage. So one stage lists the code, and the rest only the file that it writes.
"""

from leptofit.workspace.atomic import write_text
from leptofit.workspace.paths import Workspace
from leptofit.workspace.sources import hash_of, sources

FILE = "code.sha256"


def run(workspace: Workspace) -> None:
    write_text(workspace.results / FILE, hash_of(sources()) + "\n")
