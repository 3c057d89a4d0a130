"""The stages of one run, chained in memory as the rules chain them through files. Each runs when first needed."""

from dataclasses import replace
from datetime import date
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import pyarrow as pa

from valipop_core.config.censuses import censuses_taken
from valipop_core.config.settings import Settings, months_in
from valipop_core.households.addresses import draw_addresses
from valipop_core.identities.callings import employers
from valipop_core.identities.causes import draw_causes
from valipop_core.identities.local_surnames import Homelands
from valipop_core.identities.names import draw_names
from valipop_core.identities.occupations import occupations_in_batches
from valipop_core.identities.social_classes import social_classes
from valipop_core.inputs.crises import placed
from valipop_core.inputs.customs import customs_of
from valipop_core.inputs.geography import parse_geography
from valipop_core.inputs.parse import parse_group
from valipop_core.inputs.periods import Rates, rates_between
from valipop_core.inputs.properties import GROUPS, fingerprint
from valipop_core.inputs.structure_choice import choose_structure
from valipop_core.inputs.tables import Table, greatest_birthing_age
from valipop_core.linkage.blind import Noise
from valipop_core.linkage.links import Links, true_links
from valipop_core.noise.profile_files import profile_of
from valipop_core.noise.transcription import Transcript, transcribe
from valipop_core.numerics.dates import day_number
from valipop_core.numerics.long_tables import Batched
from valipop_core.population.annotations import Annotations
from valipop_core.population.columns import Population
from valipop_core.population.integrity import Limits, check_integrity
from valipop_core.population.tables import partnerships_table, people_table, population_from
from valipop_core.records.census import census
from valipop_core.records.register import Register
from valipop_core.records.vital import records
from valipop_core.report.summary import summarise
from valipop_core.simulation.phases import simulate_preliminary, simulate_target
from valipop_core.storage.csv_writer import csv_bytes
from valipop_core.storage.population import residences_table
from valipop_core.validation.contingency import contingency_tables
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.occupations import tally_occupations
from valipop_core.validation.fidelity.verdict import Fidelity, judge, tally_events
from valipop_core.validation.gee import fit_table
from valipop_core.validation.score import TABLES, Fit, choose_engine

_GROUPS = (*GROUPS, "households")


@lru_cache(maxsize=2 * len(_GROUPS))
def _parsed(input_dir: Path, group: str, content: str) -> list[Table]:
    """A notebook tries many settings on one input set, so files are parsed again only when their content changes."""
    return parse_group(input_dir, group)


class Stages:
    """Reads all the inputs at once, so that their faults come first and later edits change nothing."""

    def __init__(self, settings: Settings, seed: int) -> None:
        self.settings, self.seed, folder = settings, seed, Path(settings.var_data_files)
        self._tables = {group: _parsed(folder, group, fingerprint(folder, group)) for group in _GROUPS}
        self.structure = choose_structure(folder, settings) if settings.initial_population == "structure" else None
        self.given_streets, self.parishes, _ = parse_geography(folder)
        self.noise, self.customs = profile_of(settings.record_noise), customs_of(settings.customs, folder)

    def rates(self, group: str = "demography") -> Rates:
        settings = self.settings
        return rates_between(self._tables[group], settings.tS, settings.tE, months_in(settings.input_width))

    @cached_property
    def population(self) -> Population:
        settings, months = self.settings, months_in(self.settings.input_width)
        early = rates_between(self._tables["demography"], settings.tS, settings.t0, months)
        state, _ = simulate_preliminary(settings, early, self.seed, self.structure, self.parishes)
        made, _ = simulate_target(settings, self.rates(), self.seed, settings.tE, state, self.structure, self.parishes)
        # Later stages see the population as they would find it stored.
        population = population_from(people_table(made.people), partnerships_table(made.partnerships))
        population = replace(population, residences=made.residences)
        check_integrity(population, Limits.of(settings, self.parishes.size))
        return population

    @property
    def people(self) -> pa.Table:
        return people_table(self.population.people)

    @property
    def partnerships(self) -> pa.Table:
        return partnerships_table(self.population.partnerships)

    @property
    def residences(self) -> pa.Table:
        return residences_table(self.population.residences, self.parishes.names)

    @cached_property
    def names(self) -> pa.Table:
        people, residences, settings = self.population.people, self.population.residences, self.settings
        places = Homelands(residences, self.parishes, day_number(settings.t0)) if residences else None
        inheritance, couples = settings.forename_inheritance, self.population.partnerships
        return draw_names(people, self.rates("names"), self.seed, inheritance, places, self.customs, couples)

    @cached_property
    def causes(self) -> pa.Table:
        people, residences = self.population.people, self.population.residences
        crises = placed(self._tables["demography"], self.parishes)
        return draw_causes(people, self.rates("causes"), self.seed, crises, residences)

    @cached_property
    def occupations(self) -> pa.Table:
        model, end = self.settings.occupation_model, day_number(self.settings.tE)
        rates = self.rates("occupations")
        return pa.concat_tables(occupations_in_batches(self.population, self.addresses, rates, model, end, self.seed))

    @cached_property
    def classes(self) -> pa.Table:
        rates, end = self.rates("occupations"), day_number(self.settings.tE)
        return social_classes(self.population, self.occupations, rates, end)

    @cached_property
    def _housing(self) -> tuple[pa.Table, pa.Table]:
        factor, end = self.settings.over_sized_geography_factor, day_number(self.settings.tE)
        population, rates, seed = self.population, self.rates("households"), self.seed
        employs = employers(population, self.rates("occupations"), self.settings.occupation_model, seed)
        return draw_addresses(population, rates, self.given_streets, self.parishes, factor, end, seed, employs)

    @property
    def addresses(self) -> pa.Table:
        return self._housing[0]

    @property
    def streets(self) -> pa.Table:
        return self._housing[1]

    @cached_property
    def register(self) -> Register:
        annotations = Annotations(*(getattr(self, name) for name in Annotations._fields))
        end = day_number(self.settings.tE)
        return Register(self.population, annotations, end, self.settings.local_lives, self.customs)

    def records(self) -> dict[str, Batched]:
        return records(self.register, self.settings)

    @property
    def census_dates(self) -> list[date]:
        return censuses_taken(self.settings.census_dates, self.settings.t0, self.settings.tE)

    def census(self, year: int) -> Batched:
        return census(self.register, next(night for night in self.census_dates if night.year == year))

    def links(self) -> Links:
        noise = Noise(self.noise, lambda: self.transcribed[1]) if self.noise else None
        return true_links(self.register, self.settings, self.census_dates, noise)

    def transcript(self) -> Transcript:
        assert self.noise
        return transcribe(self.register, self.settings, self.census_dates, self.noise)

    @cached_property
    def transcribed(self) -> tuple[dict[str, bytes], pa.Table]:
        """The text of each file, and the log of changes. All are made at once, since they share it."""
        tables, changes = self.transcript()
        return {path: b"".join(csv_bytes(table)) for path, table in tables.items()}, changes.table()

    @cached_property
    def link_contents(self) -> dict[str, Any]:
        return self.links().contents

    @cached_property
    def fidelity(self) -> Fidelity:
        settings, people, rates = self.settings, self.population.people, self.rates("occupations")
        events = tally_events(History(self.population, self.parishes), self.rates(), settings, self.structure)
        work = tally_occupations(people, self.occupations, rates, settings.occupation_model, settings)
        return judge([events, work], settings)

    @cached_property
    def fits(self) -> list[Fit]:
        settings = self.settings
        if not settings.output_tables:
            return []
        tables = contingency_tables(self.population, self.rates(), settings, self.parishes)
        engine, oldest = choose_engine(settings.validation_engine), greatest_birthing_age(self._tables["demography"])
        return [fit_table(tables[name].to_pandas(), name, engine, settings.validation_years, oldest) for name in TABLES]

    @property
    def summary(self) -> dict[str, Any]:
        return summarise(self.settings, self.seed, self.population, self.fidelity.summary(), self.fits)
