"""`valipop score-links`: the scores of a linker's results, whatever language it is written in."""

import json
import math
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from valipop_core.errors import ValipopError
from valipop_core.interface.answers import PublishedAnswers
from valipop_core.interface.run import open_run
from valipop_core.linkage.answers import Answers
from valipop_core.linkage.clusters import BCubed, score_clusters
from valipop_core.linkage.curves import curve_of
from valipop_core.linkage.link_files import read_linked_clusters, read_linked_pairs
from valipop_core.linkage.missed import missed_in_clusters, missed_pairs, recall_by_group
from valipop_core.linkage.scoring import Score, score_pairs
from valipop_core.linkage.training import in_part

_RATIOS = ("precision", "recall", "f1")
_TITLES = {"pairwise": "Pairwise", "b_cubed": "B-cubed", "b_cubed_by_id": "B-cubed by mention"}

Scores = dict[str, Any]


def execute(arguments: Namespace) -> int:
    answers, task, part = _answers_in(arguments.folder), arguments.task, arguments.part
    if task == "people":
        scores, missed = _of_people(answers, arguments.file, part)
    else:
        scores, missed = _of_pairs(answers, task, arguments.file, part)
    by_group = {name: recall_by_group(missed, group) for name, group in answers.groups.items()}
    scores = {"task": task, "part": part or "all", **scores}
    if arguments.json:
        by = {name: table.rename(index=str).to_dict("index") for name, table in by_group.items()}
        print(json.dumps(_without_nan(scores | {"by": by}), indent=2))
    else:
        print(*_in_words(scores), "", _side_by_side(by_group), sep="\n")
    return 0


def _answers_in(folder: Path) -> Answers:
    if (folder / "answers").is_dir() or (folder / "blind").is_dir():
        return PublishedAnswers(folder / "answers")
    if not (folder / "validation").is_dir():
        raise ValipopError(f"{folder} is neither a run nor a benchmark's folder, which has blind/ and answers/.")
    return open_run(folder)._answers


def _of_pairs(answers: Answers, name: str, file: Path, part: str | None) -> tuple[Scores, pd.DataFrame]:
    task = answers.task(name)
    true, found = answers.pairs(task), read_linked_pairs(file, task, answers)
    if part:
        true, found = (in_part(pairs, answers.mentions, part) for pairs in (true, found))
    scores = _figures(score_pairs(found, true, ordered=True))
    if "score" in found and len(found):
        curve = curve_of(found, true)
        scores["best"] = curve.iloc[int(curve["f1"].argmax())].to_dict()
    return scores, missed_pairs(found, true)


def _of_people(answers: Answers, file: Path, part: str | None) -> tuple[Scores, pd.DataFrame]:
    true, found = answers.clusters(), read_linked_clusters(file, answers)
    if part:
        true = true[(answers.mentions["part"] == part).to_numpy()]
        found = found[found.index.isin(true.index)]
    score = score_clusters(found, true)
    scores = {"mentions": len(true), "without_cluster": len(true) - int(found.count()), "exact": score.exact}
    return scores | {name: _figures(getattr(score, name)) for name in _TITLES}, missed_in_clusters(found, true)


def _figures(score: Score | BCubed) -> Scores:
    return {name: getattr(score, name) for name in _RATIOS} | asdict(score)


def _without_nan(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _without_nan(inner) for key, inner in value.items()}
    return None if isinstance(value, float) and math.isnan(value) else value


def _in_words(scores: Scores) -> Iterator[str]:
    def ratios(figures: Scores) -> str:
        return "precision {precision:.3f}, recall {recall:.3f}, F1 {f1:.3f}".format(**figures)

    task = scores["task"] if scores["part"] == "all" else "{task}, {part} part".format(**scores)
    if "exact" in scores:
        yield f"{task}: {scores['mentions']:,} mentions, of which {scores['without_cluster']:,} were given no cluster"
        yield from (f"{title}: {ratios(scores[name])}" for name, title in _TITLES.items())
        yield f"People found whole and pure: {scores['exact']:.3f}"
    else:
        yield f"{task}: {ratios(scores)}"
        yield "Pairs: {true_positives:,} right, {false_positives:,} wrong, {false_negatives:,} missed".format(**scores)
    if "best" in scores:
        yield f"Best threshold, a score of {scores['best']['threshold']!r} or more: {ratios(scores['best'])}"


def _side_by_side(by_group: dict[Any, pd.DataFrame]) -> str:
    table = pd.concat({name: table.rename(index=str).rename_axis(None) for name, table in by_group.items()})
    return "There are no true pairs." if table.empty else table.to_string(float_format="{:.3f}".format)
