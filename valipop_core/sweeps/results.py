"""What a sweep gives: sweep.csv, the page sweep.html, and sweep.json when every variant has finished."""

from collections import Counter
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from valipop_core.config.settings import Settings
from valipop_core.config.sweep import shown, variants
from valipop_core.storage.files import PathLike, write_json, write_text
from valipop_core.sweeps.factors import searches
from valipop_core.sweeps.outcomes import FEWEST_EVENTS, UNFINISHED, Outcome, outcome_of, outcomes_after_failure

TABLE, PAGE, SUMMARY = "sweep.csv", "sweep.html", "sweep.json"


def compare_variants(settings: Settings, table: PathLike, page: PathLike, summary: PathLike) -> None:
    outcomes = [outcome_of(variant) for variant in variants(settings)]
    _write_table(outcomes, table)
    _write_page(settings, outcomes, page)
    best = [{"for": search.others, **asdict(candidate)} for search in searches(outcomes) for candidate in search.best]
    write_json({"sweep": settings.sweep, "best_factors": best, "conclusions": conclusions(outcomes)}, summary)


def compare_after_failure(settings: Settings) -> list[str]:
    """Snakemake runs no job after a failed one. Without the summary, it will compare again next time."""
    outcomes = outcomes_after_failure(variants(settings))
    (settings.run_folder / SUMMARY).unlink(missing_ok=True)
    _write_table(outcomes, settings.run_folder / TABLE)
    _write_page(settings, outcomes, settings.run_folder / PAGE)
    return [*(f"{outcome.variant}: {outcome.error}" for outcome in outcomes if outcome.error), *conclusions(outcomes)]


def conclusions(outcomes: list[Outcome]) -> list[str]:
    """The lines that end a sweep's output: the verdicts, and the best recovery factors."""
    counts = Counter(outcome.verdict for outcome in outcomes)
    words = {"pass": "pass", "fail": "fail", "inconclusive": "inconclusive", UNFINISHED: "not finished"}
    tally = ", ".join(f"{counts[verdict]} {word}" for verdict, word in words.items() if counts[verdict])
    total = f"{len(outcomes)} variant{'s' * (len(outcomes) > 1)}"
    return [f"{total}: {tally}.", *(search.conclusion() for search in searches(outcomes))]


def _write_table(outcomes: list[Outcome], path: PathLike) -> None:
    import pyarrow as pa

    from valipop_core.storage.csv_writer import write_csv

    columns: dict[str, list[Any]] = {"variant": [outcome.variant for outcome in outcomes]}
    columns |= {key: [shown(outcome.values[key]) for outcome in outcomes] for key in outcomes[0].values}
    for field in fields(Outcome):
        if field.name not in ("variant", "values"):
            columns[field.name] = [getattr(outcome, field.name) for outcome in outcomes]
    write_csv(pa.table(columns), path)


def _write_page(settings: Settings, outcomes: list[Outcome], path: PathLike) -> None:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    from valipop_core.sweeps.plots import plots_by_key, plots_of_search

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters["shown"] = shown
    environment.filters["figure"] = lambda value, style: "" if value is None else format(value, style)
    page = environment.get_template("sweep.html").render(
        settings=settings.only(Settings),
        tally=conclusions(outcomes)[0],
        outcomes=outcomes,
        searches=[(search, plots_of_search(search)) for search in searches(outcomes)],
        plots=plots_by_key(outcomes),
        fewest_events=FEWEST_EVENTS,
    )
    write_text(page, path)
