"""What a stage says when it ends: a few lines, however much there is to tell."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from leptofit.cli.console import say, warn
from leptofit.errors import Finding
from leptofit.results.frames import read_rows
from leptofit.results.names import REPORT, VALIDATE
from leptofit.results.records import Fit, R0Estimate
from leptofit.results.statuses import Status


@contextmanager
def warnings_of(
    command: str, verbose: bool, of_fits: bool = False
) -> Iterator[Callable[[Sequence[Finding]], None]]:
    """Yield what to call with warnings. They are told even if the command then fails."""
    found: list[Finding] = []
    try:
        yield warn if verbose else found.extend
    finally:
        if found:
            _warn_briefly([*dict.fromkeys(found)], command, of_fits)


def _warn_briefly(findings: Sequence[Finding], command: str, of_fits: bool) -> None:
    """Only those of fits differ in gravity."""
    gravest = findings[0]
    if of_fits:
        from leptofit.stages.fitting import gravity

        gravest = max(findings, key=gravity)
    brief = replace(gravest, remedy=gravest.remedy.partition("\n")[0], excerpt="")
    warn([brief])
    if len(findings) > 1 or brief != gravest:
        say(f"Warnings in all: {len(findings):,}. To read them: leptofit {command} --verbose")


def say_outcome(folder: Path, stages: Sequence[str]) -> None:
    """How the last fits ended, and where the results are."""
    last, page = folder / stages[-1], folder / REPORT / "index.html"
    fitted = [stage for stage in stages if stage not in (VALIDATE, REPORT)]
    if not fitted:
        say(f"Open {page}" if stages[-1] == REPORT else f"Wrote {last}")
        return
    tally = _tally(read_rows(Fit, folder / fitted[-1]))
    if stages[-1] == REPORT:
        from leptofit.cli.overview import r0_line

        print(r0_line(read_rows(R0Estimate, last)))
        say(f"Open {page} (fits: {tally})")
    else:
        say(f"Wrote {last} (fits: {tally})")


def _tally(fits: Sequence[Fit]) -> str:
    """In the words of `fits.csv`."""
    ends = Counter("misfit" if x.status == Status.OK and x.misfit else x.status for x in fits)
    return ", ".join(f"{ends[end]:,} {end}" for end in (*Status, "misfit") if ends[end]) or "0"
