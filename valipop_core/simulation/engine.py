"""The simulation, step by step. `_take_step` lists what happens in one."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from valipop_core.config.settings import SimulationSettings, months_in
from valipop_core.geography.parishes import NO_PARISHES, Parishes
from valipop_core.inputs.crises import crises_in, during
from valipop_core.inputs.migrants import FLOWS, IMMIGRATION
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import MOVE_DISTANCE, MOVE_RATE, WEDDING_TO_BIRTH
from valipop_core.inputs.structure import Structure
from valipop_core.inputs.untracking import among_tracked
from valipop_core.log import Progress
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import day_number, spans
from valipop_core.population.columns import Population
from valipop_core.simulation.machinery.books import Books
from valipop_core.simulation.machinery.roll_call import call_roll, head_count
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.size_limits import refuse_explosion, refuse_extinction
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.machinery.whereabouts import Whereabouts
from valipop_core.simulation.modifiers.seasons import seasons_of
from valipop_core.simulation.processes.births import plan_maternities
from valipop_core.simulation.processes.childless_marriage import marry_without_children
from valipop_core.simulation.processes.deaths import draw_deaths, draw_newborn_deaths
from valipop_core.simulation.processes.delivery import deliver
from valipop_core.simulation.processes.destinations import Land
from valipop_core.simulation.processes.emigration import emigrate, plan_emigration
from valipop_core.simulation.processes.immigration import Immigration
from valipop_core.simulation.processes.last_weddings import with_last_weddings
from valipop_core.simulation.processes.migration import migrate
from valipop_core.simulation.processes.moves import draw_moves, with_usual_moves
from valipop_core.simulation.processes.separation import YearlySeparation, separate_after_births
from valipop_core.simulation.processes.settling import place_newcomers
from valipop_core.simulation.processes.wedding_dates import waits_of
from valipop_core.simulation.processes.years_ahead import years_ahead
from valipop_core.simulation.start.base_population import add_base_population
from valipop_core.simulation.start.dependants import give_founders_parents
from valipop_core.simulation.start.founders import add_founders, founding_end
from valipop_core.simulation.start.founding_families import found_families, founders_pasts


class Simulation:
    """All that carries over from one step to the next is in `state` and `books`, and past t0 only `state`."""

    def __init__(
        self,
        settings: SimulationSettings,
        rates: Rates,
        seed: int,
        structure: Structure | None = None,
        parishes: Parishes = NO_PARISHES,
    ) -> None:
        rates = among_tracked(rates, settings.untracking_age)
        self.state = state = State(structure, settings.untracking_age)
        self._land = Land(parishes, structure) if settings.local_lives and len(parishes) else None
        if self._land:
            opening = day_number(structure.start if structure else settings.tS)
            state.whereabouts = Whereabouts(state.people, state.couples, parishes.points, opening)
            rates = with_usual_moves(rates, self._land)
        self._crises = crises_in(rates, parishes if self._land else NO_PARISHES)
        self.books = Books(rates, settings)
        self.yearly_separation = YearlySeparation()
        self._immigration = Immigration(settings, rates, seed, structure)
        self._settings, self._rates, self._seed, self._structure = settings, rates, seed, structure
        self._founding_end = day_number(settings.tS) if structure else founding_end(settings, rates)

    def run(self, start: date, end: date, looking_ahead: bool = False) -> None:
        """The steps from `start` up to `end`. A look ahead is no part of the run, so it may die out or explode."""
        if self._structure:
            start = max(start, self._structure.start)
            if self.state.people.count == 0:
                self._found(self._structure)
        all_steps = spans(self._settings.tS, end, months_in(self._settings.simulation_time_step))
        steps = [(first, last) for first, last in all_steps if first >= start]
        progress = Progress(f"Simulating {start.year} to {end.year}", len(steps))
        roster, known = None, 0
        for done, (first, last) in enumerate(steps):
            if first == self._settings.t0:
                # A balance left from the burn-in would be an error in the years that are validated.
                self.books = Books(self._rates, self._settings)
            step = self._begin_step(day_number(first), day_number(last))
            years = self._immigrate(step, roster, known)
            place_newcomers(self.state, step)
            roster, known = call_roll(self.state, step, roster, known), self.state.people.count
            if not looking_ahead:
                refuse_explosion(step, len(roster), known)
                if len(roster) == 0 and step.start >= self._founding_end:
                    refuse_extinction(step)
            progress.show(done, f"year {first.year}, {len(roster):,} alive")
            self._take_step(step, roster, years)

    def finish(self, end: date) -> Population:
        """The population of a run that has reached `end`. The simulation is of no further use afterwards."""
        at_end, day = self.state.snapshot(), day_number(end)
        table = self._rates[WEDDING_TO_BIRTH].at(day) if WEDDING_TO_BIRTH in self._rates else None
        self.run(end, end + timedelta(days=waits_of(table).longest - 1), looking_ahead=True)
        population, couples = self.state.population(at_end), self.state.couples
        residences = self.state.whereabouts.residences(population.people, day) if self.state.whereabouts else None
        self.state = State()  # The people's rows are most of the run's memory.
        return replace(with_last_weddings(population, couples, day), residences=residences)

    def _begin_step(self, start: int, end: int) -> Step:
        seasons, crises = seasons_of(self._rates, start, end), during(self._crises, start, end)
        step = Step(start, end, self._seed, self._settings, self.books.in_force(start), self._land, seasons, crises)
        if self.state.whereabouts:
            self.state.whereabouts.begin_step(step.ledgers[MOVE_RATE].table, step.ledgers[MOVE_DISTANCE].table)
        return step

    def _found(self, structure: Structure) -> None:
        settings, day = self._settings, day_number(structure.start)
        add_base_population(self.state, structure, settings.t0_pop_size, self._seed, settings.binomial_sampling)
        step = self._begin_step(day, day)
        found_families(self.state, step, founders_pasts(self.state, step))
        give_founders_parents(self.state, step)
        place_newcomers(self.state, step)

    def _immigrate(self, step: Step, previous: Roster | None, known: int) -> Array | None:
        """Immigrants come before the roll is called. Gives the years that will be lived, if migration needs them."""
        if not any(prop in self._rates for prop in FLOWS):
            return None
        years = years_ahead(step, head_count(self.state, step, previous, known))
        if any(prop in self._rates for prop in IMMIGRATION):
            self._immigration.immigrate(self.state, step, years.sum())
        return years

    def _take_step(self, step: Step, roster: Roster, years: Array | None) -> None:
        state = self.state
        plans = None if years is None else plan_emigration(state, step, roster, years)
        draw_deaths(state, step, roster)
        if plans:
            emigrate(state, step, roster, plans)
        migrate(state, step, roster)
        place_newcomers(state, step)
        marry_without_children(state, step, roster)
        first_newborn = state.people.count
        delivered = deliver(state, step, roster, plan_maternities(state, step, roster))
        if step.start < self._founding_end:
            add_founders(state, step, births=state.people.count - first_newborn)
            place_newcomers(state, step)
        newborn = np.arange(first_newborn, state.people.count, dtype=np.int32)
        draw_newborn_deaths(state, step, newborn)
        if self._settings.separation_model == "yearly":
            self.yearly_separation.separate(state, step, roster.women)
        else:
            separate_after_births(state, step, delivered)
        draw_moves(state, step, roster, newborn)
        for ledger in step.ledgers.values():
            ledger.end_step()
