"""What the jobs that write records start from."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from valipop_core.inputs.customs import customs_with
from valipop_core.numerics.dates import day_number
from valipop_core.records.register import Register
from valipop_core.storage.population import read_annotations, read_population


def read_register(files: Mapping[str, str], params: Mapping[str, Any]) -> Register:
    """From a rule's input, and its params `end`, `customs` and, for censuses, `local_lives`."""
    population = read_population(files["people"], files["partnerships"])
    end, customs = day_number(date.fromisoformat(params["end"])), customs_with(params["customs"])
    return Register(population, read_annotations(files), end, params.get("local_lives", False), customs)
