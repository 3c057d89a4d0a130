"""The search for recovery factors: which do best over the seeds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf
from statistics import fmean
from typing import Any

from valipop_core.config.sweep import shown
from valipop_core.sweeps.outcomes import UNFINISHED, Outcome

FACTORS = ("recovery_factor", "proportional_recovery_factor")


@dataclass(frozen=True)
class Candidate:
    """One choice of recovery factors, and how it did over the seeds."""

    factors: dict[str, float]
    runs: int
    unfinished: int
    failed: int
    mean_score: float | None
    mean_worst_error: float | None

    @property
    def rank(self) -> tuple[float, ...]:
        """The verdict comes before the score, which can miss large errors."""
        means = (inf if mean is None else mean for mean in (self.mean_score, self.mean_worst_error))
        return (self.unfinished + self.failed, self.unfinished, *means)


@dataclass(frozen=True)
class FactorSearch:
    """Among the variants that differ only in their factors and seeds."""

    others: dict[str, Any]
    candidates: list[Candidate]
    """The best first."""

    @property
    def best(self) -> list[Candidate]:
        """All that tie, or none if nothing was measured."""
        first = self.candidates[0]
        if first.mean_score is None and first.mean_worst_error is None:
            return []
        return [candidate for candidate in self.candidates if candidate.rank == first.rank]

    def conclusion(self) -> str:
        start = f"Best factors for {in_words(self.others)}" if self.others else "Best factors"
        if not self.best:
            return f"{start}: none can be named, because too few events were compared."
        first = self.best[0]
        seeds = f"over {first.runs} seeds" if first.runs > 1 else "on one seed"
        doubt = f", though {first.rank[0]} failed" if first.rank[0] else ""
        return f"{start}: {' or '.join(in_words(candidate.factors) for candidate in self.best)} ({seeds}{doubt})."


def in_words(values: dict[str, Any]) -> str:
    return ", ".join(f"{key}={shown(value)}" for key, value in values.items())


def searches(outcomes: list[Outcome]) -> list[FactorSearch]:
    """A ranking of the recovery factors for each combination of the other swept keys."""
    keys = list(outcomes[0].values)
    factors = [key for key in FACTORS if key in keys]
    others = [key for key in keys if key not in (*FACTORS, "seed") and varies(outcomes, key)]
    found = [
        FactorSearch(values, sorted((_candidate(*runs) for runs in grouped(group, factors)), key=lambda one: one.rank))
        for values, group in grouped(outcomes, others)
    ]
    return [search for search in found if len(search.candidates) > 1]


def grouped(outcomes: list[Outcome], keys: list[str]) -> Iterator[tuple[dict[str, Any], list[Outcome]]]:
    """The variants that agree on these keys, with the values that they share."""
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[repr([outcome.values[key] for key in keys])].append(outcome)
    for group in groups.values():
        yield {key: group[0].values[key] for key in keys}, group


def varies(outcomes: list[Outcome], key: str) -> bool:
    return any(outcome.values[key] != outcomes[0].values[key] for outcome in outcomes)


def mean_of(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return round(fmean(known), 6) if known else None


def _candidate(factors: dict[str, float], runs: list[Outcome]) -> Candidate:
    verdicts = [run.verdict for run in runs]
    return Candidate(
        factors,
        len(runs),
        verdicts.count(UNFINISHED),
        verdicts.count("fail"),
        mean_of(run.valipop_score for run in runs),
        mean_of(run.worst_error for run in runs),
    )
