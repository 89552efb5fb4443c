"""Most of a short command's time goes on imports, so each keeps to the libraries that it needs."""

import re
import subprocess
import sys

import pytest

import leptofit

SLOW = {"babel", "matplotlib", "pandas", "pandera", "rich", "scipy.linalg", "scipy.stats", "sympy"}


@pytest.mark.parametrize(
    ("command", "needed"),
    [
        ("code", set()),
        ("read cases.csv --language id", {"pandas"}),
        ("add new --cases cases.csv --population 100000", {"pandas"}),
        ("analyse sir", {"sympy"}),
        ("naive central-java", {"pandas", "scipy.linalg", "sympy"}),
    ],
)
def test_a_command_imports_no_slow_library_in_vain(command, needed, tmp_path):
    leptofit.init(tmp_path)
    (tmp_path / "cases.csv").write_text("year,cases\n2020,3\n2021,5\n", encoding="utf-8")
    line = [sys.executable, "-X", "importtime", "-m", "leptofit", *command.split()]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True)
    assert SLOW & set(re.findall(r"\| +(\S+)$", done.stderr, re.MULTILINE)) == needed
