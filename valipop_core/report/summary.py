"""The content of summary.json."""

from typing import Any

from valipop_core.config.settings import Settings
from valipop_core.numerics.dates import day_number
from valipop_core.population.batches import present_on
from valipop_core.population.columns import Population
from valipop_core.validation.realism.lives import Lives
from valipop_core.validation.realism.places import FIRST_COUSINS
from valipop_core.validation.score import Fit, score_summary


def summarise(
    settings: Settings, seed: int, population: Population, fidelity: dict[str, Any], fits: list[Fit]
) -> dict[str, Any]:
    """The verdict, the score, the numbers of people and the settings."""
    people, start, end = population.people, day_number(settings.t0), day_number(settings.tE)
    return {
        "verdict": fidelity["verdict"],
        **score_summary(fits),
        "fidelity": {key: value for key, value in fidelity.items() if key != "verdict"},
        "people_made": len(people),
        "alive_at_t0": int(present_on(people, start).sum()),
        "alive_at_tE": int(present_on(people, end).sum()),
        "first_cousin_marriages_percent": FIRST_COUSINS.of(Lives(population, start, end)),
        "seed": seed,
        "settings": settings.only(Settings),
    }
