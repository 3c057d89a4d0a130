"""The father of each maternity: the mother's partner if he was alive at the conception, or else a new one.

A new partner's band of age follows the partnering table, and the table of adulterous births says whether he has a
partner already. Where no such man can be found, a single man of another band will do.
"""

import numpy as np

from valipop_core.inputs.properties import ADULTEROUS_BIRTH, PARTNERING
from valipop_core.inputs.tables import NO_CELL
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.births import Maternities
from valipop_core.simulation.processes.suitors import Suitors
from valipop_core.simulation.processes.untracking import tracked_until


def find_partnerships(state: State, step: Step, suitors: Suitors, births: Maternities, turn: int) -> Array:
    """The partnership of each maternity, or NOBODY where no father can be found."""
    mothers = state.people.rows(births.mother)
    partnerships = np.where(mothers["single_from"] > births.day - step.gestation, mothers["partnership"], NOBODY)
    old, new = (partnerships != NOBODY).nonzero()[0], (partnerships == NOBODY).nonzero()[0]
    fathers_born, days = state.people["birth"][state.couples["man"][partnerships[old]]], births.day[old]
    if step.settings.untracking_age is not None:
        # A man whom she met or lost within this step may be past the untracking age by the birth.
        partnerships[old[days >= tracked_until(step, fathers_born)]] = NOBODY
    adultery_due = _adultery_due(step, np.minimum(age_on(fathers_born, days), MAX_AGE), births.size[old])
    partnerships[new] = _form_partnerships(state, step, suitors, births[new], adultery_due, turn)
    return partnerships


def _form_partnerships(
    state: State, step: Step, suitors: Suitors, births: Maternities, adultery_due: Array, turn: int
) -> Array:
    ledger, adultery = step.ledgers[PARTNERING], step.ledgers[ADULTEROUS_BIRTH]
    rows = ledger.table.filled_row_of_age[births.age]
    bands = ledger.share_out(rows, births.key, step.salt("partner's age band", turn))
    low, high = _band_limits(step, bands)
    ages = suitors.likely_ages(births, low, high, step.salt("partner's age", turn))
    adulterous, adultery_rows = _choose_adulterous(step, births, ages, adultery_due, turn)

    # He must be in both tables' bands, or the adultery would count for another age.
    limited = adultery_rows != NO_CELL
    low = np.where(limited, np.maximum(low, adultery.table.row_low[adultery_rows]), low)
    high = np.where(limited, np.minimum(high, adultery.table.row_high[adultery_rows]), high)
    partnerships = suitors.pair(births, adulterous, low, high, step.salt("partner", turn))
    made, missed = adulterous & (partnerships != NOBODY), adulterous & (partnerships == NOBODY)
    adultery.record(adultery_rows[made], births.size[made])
    # Few of the youngest men have a partner, so some who are sought among them cannot be found.
    adultery.postpone(adultery_rows[missed], births.size[missed])

    found_in = _try_other_bands(step, suitors, births, rows, bands, partnerships, turn)
    found = partnerships != NOBODY
    ledger.miss(ledger.cell(rows, bands))
    ledger.record_unplanned(ledger.cell(rows, found_in)[found])
    return partnerships


def _try_other_bands(
    step: Step, suitors: Suitors, births: Maternities, rows: Array, bands: Array, partnerships: Array, turn: int
) -> Array:
    """Fill the gaps in `partnerships` with single men: from her own band, then from her row's likeliest."""
    shares = step.ledgers[PARTNERING].table.values
    found_in = bands.copy()
    if (partnerships != NOBODY).all():
        return found_in
    for choice, band in enumerate([bands, *np.argsort(-shares, axis=1, kind="stable")[rows].T]):
        alone = np.flatnonzero((partnerships == NOBODY) & (shares[rows, band] > 0))
        if len(alone):
            faithful, salt = np.zeros(len(alone), bool), step.salt("other partner", turn, choice)
            partnerships[alone] = suitors.pair(births[alone], faithful, *_band_limits(step, band[alone]), salt)
            found_in[alone] = band[alone]
    return found_in


def _band_limits(step: Step, bands: Array) -> tuple[Array, Array]:
    table = step.ledgers[PARTNERING].table
    return np.minimum(table.column_low[bands], MAX_AGE), np.minimum(table.column_high[bands], MAX_AGE)


def _choose_adulterous(step: Step, births: Maternities, ages: Array, due: Array, turn: int) -> tuple[Array, Array]:
    """Adultery is a share of all births, but only those to single women can provide it."""
    ledger = step.ledgers[ADULTEROUS_BIRTH]
    rows, rates = ledger.table.row_of_age[ages], ledger.table.by_age[ages, 0]
    due = due + _adultery_due(step, ages, births.size)
    adulterous = np.zeros(len(births), bool)
    adulterous[ledger.choose(due, rows, rates, births.key, step.salt("adultery", turn), births.size)] = True
    return adulterous, rows


def _adultery_due(step: Step, fathers_ages: Array, sizes: Array) -> Array:
    ledger = step.ledgers[ADULTEROUS_BIRTH]
    rows = np.maximum(ledger.table.row_of_age[fathers_ages], 0)
    return ledger.tally(rows, ledger.table.by_age[fathers_ages, 0] * sizes)
