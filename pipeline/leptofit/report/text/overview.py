"""The R0s of a dataset of several regions, for a modeller."""

from collections import Counter
from collections.abc import Iterator, Sequence

from leptofit.report.soundness import flaw
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import whose
from leptofit.results.names import MCMC, NAIVE
from leptofit.results.records import R0Estimate
from leptofit.results.statuses import Side, Verdict


def overview(r0s: Sequence[R0Estimate], language: Language) -> list[str]:
    """A paragraph for each model, and one for the naive method."""
    total, paragraphs = len({row.region for row in r0s}), []
    sound = [row for row in r0s if row.method == MCMC and not flaw(row)]
    for model in dict.fromkeys(row.model for row in r0s if row.method == MCMC):
        usable = [row for row in sound if row.model == model]
        lead = language("regions.model", model=model, n=len(usable), of=total)
        paragraphs.append(" ".join([lead, *_counts(usable, language)]))
    if naive := [row.r0 for row in r0s if row.method == NAIVE and row.r0 is not None]:
        span = language.span(*language.apart(min(naive), max(naive)))
        paragraphs.append(f"{language('answer.naive', r0=span)} {language('answer.naive_means')}")
    return paragraphs


def _counts(r0s: Sequence[R0Estimate], language: Language) -> Iterator[str]:
    if not r0s:
        return

    def regions(count: int) -> str:
        return language("regions.count" if count else "regions.none", n=count)

    sides = Counter(row.side or Side.ACROSS for row in r0s).most_common()
    told = language.listed(language(f"regions.{where}", regions=regions(n)) for where, n in sides)
    yield language("regions.sides", r0=whose(r0s[0], language), sides=told)
    yield language(
        "regions.by_data", regions=regions(sum(row.verdict == Verdict.DATA for row in r0s))
    )
    if forced := sum(bool(row.forced) for row in r0s):
        yield language("regions.forced", regions=regions(forced))
