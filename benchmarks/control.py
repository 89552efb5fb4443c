"""Time `leptofit control` on the paper's three problems, as a user runs it.

Each is a whole process. Exits with 1 if one takes more than 20 s or costs more than its target.
"""

import json
import subprocess
import sys
import time

TARGETS = {"u1": 10_527, "u2": 195_040, "u1,u2": 1_285}
MAX_SECONDS = 20
COMMAND = [sys.executable, "-m", "leptofit", "control", "seir-si-saturated", "--json", "--use"]


def main() -> bool:
    print("controls        cost   target  Pontryagin gap     time")
    passed = True
    for use, target in TARGETS.items():
        began = time.perf_counter()
        result = json.loads(subprocess.check_output([*COMMAND, use]))
        cost, gap, seconds = result["cost"], result["pontryagin_gap"], time.perf_counter() - began
        print(f"{use:8} {cost:11,.1f} {target:8,} {gap:15.1e} {seconds:6.1f} s")
        passed &= cost <= target and seconds <= MAX_SECONDS
    return passed


if __name__ == "__main__":
    sys.exit(not main())
