"""All datasets on one screen: each one's finding, and its naive R0 beside the calibrated ones."""

import json
import shutil
import textwrap
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

from leptofit.cli.console import say
from leptofit.cli.wording import worded
from leptofit.results.names import ANSWERS_FILE, MCMC, NAIVE, REPORT
from leptofit.results.records import R0Estimate
from leptofit.results.statuses import Status, Verdict

MOST_LINES = 23
"""A screen has one more, for the prompt."""
NARROWEST, WIDEST = 80, 100
LINES_FOR_A_FINDING = 3


def print_overview(results: Path, r0s: Sequence[R0Estimate], language: str) -> None:
    width = min(max(shutil.get_terminal_size().columns, NARROWEST), WIDEST)
    blocks = []
    for name in dict.fromkeys(row.dataset for row in r0s):
        finding = f"{name}: {_headline(results / name, language)}"
        line = r0_line([row for row in r0s if row.dataset == name])
        blocks.append(
            textwrap.wrap(finding, width, subsequent_indent="  ", max_lines=LINES_FOR_A_FINDING)
            + textwrap.wrap(line, width, initial_indent="  ", subsequent_indent="    ")
        )
    end = [x for text in _closing(results, r0s) for x in textwrap.wrap(worded(text), width)]
    room = MOST_LINES - len(end)
    lengths = [*accumulate(map(len, blocks), initial=0)]
    shown = len(blocks) if lengths[-1] <= room else sum(n < room for n in lengths[1:])
    gap = [""] if lengths[-1] + len(blocks) <= room else []
    for block in blocks[:shown]:
        print(*block, *gap, sep="\n")
    if shown < len(blocks):
        say(f"... and {len(blocks) - shown:,} more datasets.")
    print(*end, sep="\n")


def r0_line(r0s: Sequence[R0Estimate]) -> str:
    """Of one dataset. A span is that of the estimates of several models or regions."""
    naive = [row.r0 for row in r0s if row.method == NAIVE and row.r0 is not None]
    calibrated = [x for x in r0s if x.method == MCMC and x.status != Status.NOT_APPLICABLE]
    parts = [f"naive {_span(naive, '.2g')}"] if naive else []
    for host in dict.fromkeys(row.r0_of for row in calibrated):
        parts.append(_of_host(host, [row for row in calibrated if row.r0_of == host]))
    return "R0: " + "; ".join(worded(part, "reproduction") for part in parts or ["none applies"])


def _of_host(host: str, r0s: Sequence[R0Estimate]) -> str:
    sound = [row for row in r0s if row.status == Status.OK and not row.misfit]
    known = [row for row in sound if row.r0 is not None and row.verdict != Verdict.PRIOR]
    host = host or "the model"
    if not known:
        return f"in {host} not determined" if sound else f"in {host} no sound fit"
    span = _span([row.r0 for row in known if row.r0 is not None], "#.3g")
    if all(row.survey_only for row in known):
        return f"in {host} {span} (from surveys)"
    if len(known) == 1 and (low := known[0].low) is not None and (high := known[0].high):
        return f"in {host} {span} (95%: {low:#.3g}-{high:#.3g})"
    return f"in {host} {span}"


def _span(values: Sequence[float], form: str) -> str:
    low, high = (format(x, form).removesuffix(".") for x in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"


def _headline(folder: Path, language: str) -> str:
    try:
        answers = json.loads((folder / REPORT / ANSWERS_FILE).read_bytes())["answers"]
        return str(answers[language][0])
    except (OSError, ValueError, LookupError, TypeError):
        return worded(f"Its report is missing or damaged: run 'leptofit report {folder.name}'.")


def _closing(results: Path, r0s: Sequence[R0Estimate]) -> list[str]:
    lines = [f"Open {results / 'index.html'}. 'leptofit show DATASET' lists every fit."]
    if any(row.r0 is not None for row in r0s):
        lines[:0] = [
            "A span covers the estimates of the sound fits. Where animals carry a disease, R0 in "
            "people says neither that it will vanish nor that people spread it."
        ]
    return lines
