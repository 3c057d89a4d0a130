"""Stops a run whose population explodes or dies out."""

from valipop_core.errors import ValipopError
from valipop_core.limits import MAX_GROWTH, MAX_PEOPLE
from valipop_core.numerics.dates import year_of
from valipop_core.simulation.machinery.step import Step

_ALWAYS_ALLOWED = 100_000


class DiedOutError(ValipopError):
    pass


def refuse_explosion(step: Step, alive: int, made: int) -> None:
    """Stops a run that has outgrown the limits, before it exhausts the memory."""
    if alive > max(MAX_GROWTH * step.settings.t0_pop_size, _ALWAYS_ALLOWED):
        what = f"the population has grown to {alive:,}, past the limit of {MAX_GROWTH:,} times t0_pop_size"
    elif made > MAX_PEOPLE:
        what = f"the run has made {made:,} people, past the limit of {MAX_PEOPLE:,}"
    else:
        return
    raise ValipopError(
        f"In {year_of(step.start)} {what}. The rates of birth or immigration may be too high (a row of ordered_birth "
        "sums to that age's whole fertility rate), or set_up_br too low. `valipop check` gives the growth that the "
        "inputs imply."
    )


def refuse_extinction(step: Step) -> None:
    """A structure that is limited by age may be meant as a cohort, which is followed until nobody is left."""
    settings = step.settings
    limits = settings.age_start, settings.age_end, settings.untracking_age
    if settings.initial_population == "structure" and any(age is not None for age in limits):
        return
    causes = "the inputs imply a steep decline (`valipop check` gives their growth rate)"
    if settings.untracking_age is not None:
        causes += f", or untracking_age ({settings.untracking_age:g}) cuts childbearing short"
    raise DiedOutError(
        f"The population died out in {year_of(step.start - 1)}. Either {causes}, "
        "or t0_pop_size is so small that chance ended it."
    )
