"""The truth by which a linker is scored. A run and a published benchmark both hold it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from valipop_core.errors import ValipopError
from valipop_core.linkage.tasks import Side, Task, task_named
from valipop_core.numerics.arrays import Array


class Answers(ABC):
    """Each table is read when it is first needed."""

    census_years: list[int]

    @property
    @abstractmethod
    def record_ids(self) -> Mapping[str, range]:
        """Those of each kind of record."""

    @property
    @abstractmethod
    def mentions(self) -> pd.DataFrame:
        """mention_id, record_id, record_type, role, the true person_id, and the record's `part` of the split."""

    @property
    @abstractmethod
    def groups(self) -> pd.DataFrame:
        """By person_id, a column for each way of grouping people that the run allows."""

    @abstractmethod
    def listed_pairs(self, task: str) -> pd.DataFrame: ...

    def task(self, name: str) -> Task:
        return task_named(name, self.census_years)

    def clusters(self) -> "pd.Series[int]":
        return self.mentions.set_index("mention_id")["person_id"]

    def pairs(self, task: Task) -> pd.DataFrame:
        """left and right, and the ids of their people or partnerships."""
        if task.is_listed:
            return self.listed_pairs(task.name)
        left, right = (on_side(self.mentions, side)[["record_id", "person_id"]] for side in (task.left, task.right))
        both = left.merge(right, on="person_id").set_axis(["left", "left_id", "right"], axis=1)
        both = both[both["left"] < both["right"] if task.left == task.right else both["left"] != both["right"]]
        both = both.assign(right_id=both["left_id"])[["left", "right", "left_id", "right_id"]]
        return both.sort_values(["left", "right"], ignore_index=True).astype("int64")

    def is_of(self, kind: str, ids: "pd.Series[int]") -> Array:
        return ids.between(self.record_ids[kind].start, self.record_ids[kind].stop, inclusive="left").to_numpy()

    def in_order(self, task: Task, pairs: pd.DataFrame) -> pd.DataFrame:
        """Turned as the true pairs are. Between two roles of one kind, only the order given says which is which."""
        left, right = pairs["left"], pairs["right"]
        turn = (left > right).to_numpy() if task.left == task.right else ~self.is_of(task.left.kind, left)
        return pairs.assign(left=np.where(turn, right, left), right=np.where(turn, left, right))

    def strays(self, task: Task, in_order: pd.DataFrame) -> Array:
        """The rows that do not join the task's two kinds of record."""
        fit = self.is_of(task.left.kind, in_order["left"]) & self.is_of(task.right.kind, in_order["right"])
        return np.flatnonzero(~fit)

    def checked(self, task: Task, pairs: pd.DataFrame) -> pd.DataFrame:
        """Ids from records/ would otherwise get a score near 0, and no hint of why."""
        turned = self.in_order(task, pairs)
        if len(stray := self.strays(task, turned)):
            raise ValipopError(
                f"A pair of {task.name} joins a {task.left.kind} to a {task.right.kind}, by the record_id of the blind "
                f"records, but {pairs[['left', 'right']].iloc[stray[0]].tolist()} does not. "
                "For other ids, use score_pairs."
            )
        return turned

    def group(self, name: str) -> "pd.Series[Any]":
        if name not in self.groups:
            raise ValipopError(f"{name!r} is not among this run's groups: {', '.join(self.groups.columns)}.")
        return self.groups[name]


def on_side(mentions: pd.DataFrame, side: Side) -> pd.DataFrame:
    return mentions[(mentions["record_type"] == side.kind) & mentions["role"].isin(side.roles)]
