"""The content of summary.json."""

from typing import Any

from valipop_core.config.settings import Settings
from valipop_core.numerics.dates import day_number
from valipop_core.population.batches import present_on
from valipop_core.population.columns import People
from valipop_core.validation.score import Fit, score_summary


def summarise(
    settings: Settings, seed: int, people: People, fidelity: dict[str, Any], fits: list[Fit]
) -> dict[str, Any]:
    """The verdict, the score, the numbers of people and the settings."""
    return {
        "verdict": fidelity["verdict"],
        **score_summary(fits),
        "fidelity": {key: value for key, value in fidelity.items() if key != "verdict"},
        "people_made": len(people),
        "alive_at_t0": int(present_on(people, day_number(settings.t0)).sum()),
        "alive_at_tE": int(present_on(people, day_number(settings.tE)).sum()),
        "seed": seed,
        "settings": settings.only(Settings),
    }
