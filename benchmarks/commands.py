"""Time the commands that a user waits for, start to end, on a synthetic region of yearly counts.

Each round has a new workspace, so nothing is left from the round before.

    python benchmarks/commands.py [ROUNDS [COMMAND]...]
"""

import os
import sys
from collections import defaultdict
from statistics import median

import pandas as pd
from harness import measure, study

COUNTS = pd.DataFrame(
    {
        "Tahun": range(2018, 2025),
        "Kasus": [12, 18, 9, 25, 31, 22, 40],
        "Meninggal": [2, 3, 1, 4, 5, 2, 6],
    }
)
COMMANDS = [
    "read counts.csv",
    "read counts.xlsx",
    "read counts.csv --language id",
    "add new --cases counts.csv --population 1200000",
    "add baru --cases counts.xlsx --population 1200000 --language id",
    *(f"analyse {model}" for model in ("sir", "spillover", "sseir-si", "seic", "chains")),
    "run new",
]


def processor_seconds() -> float:
    """Of the processes that have ended. Windows does not tell."""
    return os.times().children_user + os.times().children_system


rounds, *wanted = sys.argv[1:] or ["3"]
wanted += ["add"] if "run" in wanted else []
chosen = [line for line in COMMANDS if not wanted or line.split()[0] in wanted]
figures = defaultdict(list)
for _ in range(int(rounds)):
    with study() as root:
        COUNTS.to_csv(root / "counts.csv", index=False)
        COUNTS.to_excel(root / "counts.xlsx", index=False)
        for line in chosen:
            before = processor_seconds()
            seconds, megabytes = measure(root, "leptofit", *line.split())
            figures[line].append((seconds, processor_seconds() - before, megabytes))
for line in chosen:
    medians = map(median, zip(*figures[line], strict=True))
    print("{}: {:.2f} s, {:.2f} s of CPU, {:.0f} MB".format(line, *medians))
