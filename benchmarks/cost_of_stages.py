"""Single stages, timed in memory. `cost.py stages` times whole jobs, which also start, read and write."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from common import stages_of
from countries import imported, keys_for

from valipop_core import example_inputs, simulate
from valipop_core.households.addresses import draw_addresses
from valipop_core.inputs.structure_choice import choose_structure
from valipop_core.interface.stages import Stages
from valipop_core.noise import names
from valipop_core.numerics.dates import day_number
from valipop_core.numerics.long_tables import Batched
from valipop_core.records.census import census as take_census
from valipop_core.simulation.engine import Simulation
from valipop_core.storage.csv_writer import csv_bytes
from valipop_core.validation.gee_builtin import fit_builtin
from valipop_core.validation.gee_models import MODELS, default_years, rows_to_fit
from valipop_core.validation.gee_r import fit_with_r
from valipop_core.validation.gee_tables import read_contingency_table


def least_time(
    work: Callable[..., object], *arguments: object, clock: Callable[[], float] = time.process_time
) -> float:
    """Of three calls, since the first also loads kernels and makes indexes."""
    seconds = []
    for _ in range(3):
        began = clock()
        work(*arguments)
        seconds.append(clock() - began)
    return min(seconds)


def _at_size(config: Path, overrides: list[str], size: int) -> Stages:
    return stages_of(config, [f"over_sized_geography_factor={math.ceil(size / 1e6)}", *overrides], t0_pop_size=size)


def _make_text(tables: Iterable[Batched]) -> None:
    for table in tables:
        sum(map(len, csv_bytes(table)))


def founders(config: Path, overrides: list[str], size: int) -> None:
    """The CPU time that it takes to draw founders from a structure, with their parities, partners and marriages."""
    stages = stages_of(config, overrides)
    structure, rates = choose_structure(Path(stages.settings.var_data_files), stages.settings), stages.rates()
    settings = stages.settings.model_copy(update={"initial_population": "structure", "t0_pop_size": size})
    seconds = least_time(
        lambda: Simulation(settings, rates, stages.seed, structure).run(structure.start, structure.start)
    )
    print(f"{size:,} founders: {seconds:.2f} CPU s")


def census(config: Path, overrides: list[str], sizes: list[int], night: str) -> None:
    """The CPU time of homes with their addresses, and of one census with its CSV text, for each person ever made."""
    for size in sizes:
        stages = _at_size(config, overrides, size)
        factor, end = stages.settings.over_sized_geography_factor, day_number(stages.settings.tE)
        homes = least_time(
            draw_addresses,
            stages.population,
            stages.rates("households"),
            stages.given_streets,
            stages.parishes,
            factor,
            end,
            1,
        )
        # A copy of the register has worked out nothing yet, as in a job.
        listing = least_time(
            lambda book: _make_text([take_census(replace(book), date.fromisoformat(night))]), stages.register
        )
        people = len(stages.population.people)
        costs = f"homes {1e6 * homes / people:.2f} µs, census {1e6 * listing / people:.2f} µs"
        print(f"Size {size:,}, {people:,} people: {costs}", flush=True)


def noise(config: Path, overrides: list[str], sizes: list[int]) -> None:
    """The CPU time of the noise stage, beside that of making the same records and censuses without it."""

    def without_noise(stages: Stages) -> None:
        _make_text([*stages.records().values(), *(stages.census(night.year) for night in stages.census_dates)])

    def with_noise(stages: Stages) -> None:
        names._misspelt.cache_clear()  # A job starts with nothing remembered.
        transcript = stages.transcript()
        _make_text(transcript.tables.values())
        pq.write_table(transcript.changes.table(), pa.MockOutputStream())

    print("     Size     People  Clean, s  Noise, s  Ratio  Noise, µs a person")
    for size in sizes:
        stages = _at_size(config, ["record_noise=historical", *overrides], size)
        clean, noisy = least_time(without_noise, stages), least_time(with_noise, stages)
        people = len(stages.population.people)
        print(f"{size:9,}{people:11,}{clean:10.2f}{noisy:10.2f}{noisy / clean:7.1f}{1e6 * noisy / people:20.1f}")


def kin(size: int) -> None:
    """The CPU time that it takes to count the kin of about so many living people in the example."""
    run, day = simulate(example_inputs(), t0_pop_size=size, tE="1861-01-01", seed=1), "1861-01-01"
    print(f"{len(run.kin(day)):,} alive: {least_time(run.kin, day):.2f} CPU s")


def engines(table: Path) -> None:
    """The wall time that each engine takes to fit the death model to one table."""
    model, rows = MODELS["death"], read_contingency_table(table, "death")
    data = rows_to_fit(rows, model, default_years(rows), oldest_mother=55)
    in_r, built_in = (least_time(fit, data, model.terms, clock=time.perf_counter) for fit in (fit_with_r, fit_builtin))
    difference = (fit_with_r(data, model.terms)["p"] - fit_builtin(data, model.terms)["p"]).abs().max()
    print(f"{len(data):,} rows: {in_r:.3f} s in R, {built_in:.3f} s built in; p differs by {difference:.1e} at most.")


def migration(source: Path, countries: list[str], founders: int) -> None:
    """The CPU time for each person made, of a country with its emigration and immigration and without them."""
    for country in countries:
        with TemporaryDirectory() as scratch:
            sets = [imported(source, country, Path(scratch, str(moves)), moves) for moves in (False, True)]
            _microseconds_each(imported(source, country, Path(scratch, "to load the kernels")), 1000)
            without, with_it = (_microseconds_each(inputs, founders) for inputs in sets)
        for what, closed, open_ in zip(("population", "whole run"), without, with_it, strict=True):
            print(f"{country}, {what}: {open_:.1f} against {closed:.1f} µs, {open_ / closed:.2f} times")


def _microseconds_each(inputs: Path, founders: int) -> tuple[float, float]:
    """To make the population, and to make it, annotate it and judge it."""
    start = time.process_time()
    run: Any = simulate(inputs, **keys_for(founders), over_sized_geography_factor=1000)
    made = time.process_time() - start
    for table in ("people", "occupations", "addresses", "summary"):
        getattr(run, table)
    count = run.stages.population.people.resident.sum()
    return 1e6 * made / count, 1e6 * (time.process_time() - start) / count
