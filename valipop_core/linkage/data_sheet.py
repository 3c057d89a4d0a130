"""The page that says what a benchmark holds and where it came from."""

from collections.abc import Mapping
from textwrap import indent
from typing import Any, NamedTuple

import pandas as pd
import yaml

from valipop_core.linkage.training import PARTS


class Origin(NamedTuple):
    """All that it takes to make a benchmark again."""

    release: str
    config: Mapping[str, Any]
    commands: str
    inputs: Mapping[str, str]
    """The checksum of each input file."""


_SHEET = """\
# A record linkage benchmark

Release {release} of the ValiPop workflow made these records of a synthetic population. Nobody in them is real.

`blind/` is for the linker. Its ids and the order of its rows are random, and `mentions.csv` has a row for each person
named on a record. `answers/` is for scoring. To hold a blind trial, withhold it, and this sheet's seed too, since the
seed makes the answers again. `answers/training/` tells nothing of anyone in the test part, and can be handed out.

## Scoring

Save pairs of `record_id`s under the headings `left` and `right`, with a `score` if you have one. For the task `people`,
save `mention_id` and `cluster`. Then, in this folder:

    valipop score-links . TASK FILE

A task is `people`, a file of pairs in `answers/` such as `siblings`, or two roles such as
`marriage.bride:death.deceased`. If you learnt from `answers/training/`, add `--part test`.

## Counts

Nobody is named in both the training part and the test part. Records that would join the two are in neither.

| Part | Records | Mentions | People |
|---|---|---|---|
{parts}

| File | Rows |
|---|---|
{rows}

## Making it again

With release {release}:

{commands}

## Config

{config}
## Checksums

These are SHA-256. In this folder, `grep -E '  (blind|answers)/' datasheet.md | sha256sum --check` checks them.

{checksums}

The inputs were:

{inputs}
"""


def data_sheet(origin: Origin, mentions: pd.DataFrame, rows: Mapping[str, int], checksums: Mapping[str, str]) -> str:
    """What comes from the user stands in indented blocks, where Markdown leaves it as text."""
    parts = {**{part: mentions[mentions["part"] == part] for part in PARTS}, "all": mentions}
    return _SHEET.format(
        release=origin.release,
        parts="\n".join(
            f"| {part} | {own['record_id'].nunique():,} | {len(own):,} | {own['person_id'].nunique():,} |"
            for part, own in parts.items()
        ),
        rows="\n".join(f"| `{path}` | {rows[path]:,} |" for path in sorted(rows)),
        commands=_block(origin.commands),
        config=_block(yaml.safe_dump(dict(origin.config), allow_unicode=True, sort_keys=False)),
        checksums=_listed(checksums),
        inputs=_listed(origin.inputs),
    )


def _listed(checksums: Mapping[str, str]) -> str:
    return _block("\n".join(f"{checksum}  {path}" for path, checksum in checksums.items()))


def _block(text: str) -> str:
    return indent(text, "    ")
