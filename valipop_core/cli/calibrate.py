"""`valipop calibrate`: a noise profile that is learnt from a user's own true pairs."""

import math
from argparse import Namespace
from collections.abc import Iterator, Mapping

from valipop_core.errors import ValipopError, refusal
from valipop_core.inputs.customs import british
from valipop_core.log import log
from valipop_core.noise.calibration import DIGITS, Compared, Learnt, calibrate
from valipop_core.noise.learning_clusters import Clustered
from valipop_core.noise.pairs import read_pairs
from valipop_core.noise.profile_files import built_in
from valipop_core.storage.files import write_text

_BASE = "historical"
_ENOUGH_PAIRS, _ENOUGH_DIFFERING = 500, 100
"""With these, chance moves a share of all pairs by up to 4 points, and a share of those that differ by up to 10."""
_CLOSE_ENOUGH = 0.1
"""For the least important figure. The others must be closer, by their weight in the fit."""
_TITLES = {"forename": "Forenames", "surname": "Surnames", "age": "Birth years", "middle_name": "Middle names"}
_HEADER = f"""\
# A noise profile from `valipop calibrate`. Use it with `record_noise: THIS_FILE`.
# A rate is the share of cells in one record that have that error.
based_on: {_BASE}  # for all that the pairs do not show
"""


def execute(arguments: Namespace) -> int:
    output = arguments.output
    if output.is_dir() or (output.exists() and not _is_ours(output.read_bytes())):
        raise ValipopError(f"{output} already exists, and is not from calibrate. Choose another name.")
    pairs = read_pairs(arguments.pairs, arguments.sheet, arguments.columns)
    learnt, clustered = calibrate(pairs, built_in(_BASE), british())
    if not learnt:
        raise refusal(str(arguments.pairs), None, "no row has a name or a birth year on both sides.")
    print(*_table(learnt), *_odds(clustered), sep="\n", flush=True)
    for field, title in _TITLES.items():
        if field in learnt or field != "middle_name" or pairs.middle_names:
            doubts = _doubts(learnt[field]) if field in learnt else [f"no pair has them, so they are as in {_BASE}."]
            for doubt in doubts:
                log.warning("%s: %s", title, doubt)
    write_text(_HEADER + "".join(_sections(learnt, clustered)), output)
    print(f"\nWrote {output}. All that the pairs do not show, such as places and dates, is as in {_BASE}.")
    return 0


def _is_ours(content: bytes) -> bool:
    return not content or content.startswith(_HEADER.partition(".")[0].encode())


def _table(learnt: Mapping[str, Learnt]) -> Iterator[str]:
    yield f"{'% of pairs':34}{'Real':>8}{'Profile':>9}"
    for field, (_, figures) in learnt.items():
        yield f"{_TITLES[field]}, {_known(figures):,} pairs"
        for figure, real, fitted, pairs in figures:
            if pairs:
                yield f"  {figure.label:32}{100 * real:8.1f}{100 * fitted:9.1f}"


def _odds(clustered: Clustered | None) -> Iterator[str]:
    if clustered:
        yield "Differing in one field, given another"
        yield f"  {'odds ratio':32}{clustered.real:8.2f}{clustered.fitted:9.2f}"
    else:
        yield "Too few pairs differ in two fields to show how errors cluster."


def _known(figures: list[Compared]) -> int:
    return next(compared.pairs for compared in figures if compared.figure.out_of == "known")


def _doubts(learnt: Learnt) -> Iterator[str]:
    known, fewest = _known(learnt.figures), min(compared.pairs for compared in learnt.figures)
    if known < _ENOUGH_PAIRS:
        yield f"{known:,} pairs are too few for sure rates. Give {_ENOUGH_PAIRS} or more if you can."
    elif 0 < fewest < _ENOUGH_DIFFERING:
        yield f"{fewest} pairs differ, too few to be sure in what way. That takes {_ENOUGH_DIFFERING} or more."
    for figure, real, fitted, pairs in learnt.figures:
        if pairs and abs(real - fitted) > max(_CLOSE_ENOUGH / min(figure.weight, 3), 1 / math.sqrt(pairs)):
            label = figure.label.strip().removeprefix("of those: ")
            yield f"no mix of the known errors gives {real:.0%} for '{label}'. The profile gives {fitted:.0%}."


def _sections(learnt: Mapping[str, Learnt], clustered: Clustered | None) -> Iterator[str]:
    """Only numbers, so that the profile may be shared where the pairs may not."""
    for field, (rates, figures) in learnt.items():
        beyond = ", beyond what a census does under customs: british" * (field == "middle_name")
        yield f"\n{field}:  # from {_known(figures):,} pairs{beyond}\n"
        yield from (f"  {error}: {rate:.{DIGITS}f}\n" for error, rate in rates.items())
    if clustered:
        yield "\nclustering:\n"
        yield from (f"  {key}: {times:g}\n" for key, times in clustered.clustering.items())
