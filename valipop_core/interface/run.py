"""A finished run as pandas frames."""

from collections.abc import Collection
from datetime import date
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any, Literal, overload

import pandas as pd
import pyarrow as pa

from valipop_core.config.censuses import censuses_taken
from valipop_core.errors import ValipopError
from valipop_core.interface.answers import AnswersOfRun
from valipop_core.linkage.answers import Answers
from valipop_core.linkage.curves import Scored, as_scored, curve_of
from valipop_core.linkage.mentions import mentions_in
from valipop_core.linkage.missed import missed_pairs, recall_by_error, recall_by_group
from valipop_core.linkage.scoring import Pairs, Score, as_pairs, score_pairs
from valipop_core.linkage.tasks import all_kinds
from valipop_core.noise.changes import CHANGES
from valipop_core.numerics.csv_text import as_typed
from valipop_core.numerics.dates import day_number
from valipop_core.population.episodes import event_histories
from valipop_core.population.kin import living_kin
from valipop_core.population.tables import people_from, population_from
from valipop_core.records.kinds import RECORD_KINDS, census_kind, path_of_records, table_name
from valipop_core.storage.csv_reader import text_batches
from valipop_core.storage.files import PathLike, read_json
from valipop_core.storage.parquet import read_table

# An id column that has a gap would otherwise become floats.
_NULLABLE = {pa.int32(): pd.Int32Dtype()}
_MADE_BY = {
    "links": "output_links=true",
    "records": "an output_record_format",
    "census": "that date in census_dates",
    "transcribed": "an output_record_format",
}


def open_run(folder: PathLike) -> "Run":
    """The run in a folder such as results/example/main. Each table is read when it is first used."""
    if not Path(folder, "validation/summary.json").is_file():
        raise ValipopError(f"{folder} is not a finished run: it has no validation/summary.json.")
    return Run(Path(folder))


class Run:
    """A population with its records, true links and verdict, from `open_run` or `simulate`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __repr__(self) -> str:
        return f"open_run({str(self.folder)!r})"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The `verdict`, the `valipop_score`, the numbers of people, the seed and every setting."""
        return self._json("validation/summary")

    @cached_property
    def people(self) -> pd.DataFrame:
        """Everyone who lives from tS to tE, with their names, causes of death and classes."""
        files = ("population/people", "annotations/names", "annotations/causes")
        people, *labels = (self._frame(file) for file in files)
        if "middle_names" not in labels[0]:  # Only customs give any.
            labels[0]["middle_names"] = pd.Categorical.from_codes([-1] * len(people), pd.Index([], dtype=str))
        columns = pd.concat([people, *(frame.drop(columns="id") for frame in labels)], axis=1)
        return columns.assign(social_class=self._classes())

    @cached_property
    def partnerships(self) -> pd.DataFrame:
        return self._frame("population/partnerships")

    @cached_property
    def occupations(self) -> pd.DataFrame:
        """A row for each change of occupation."""
        return self._frame("annotations/occupations")

    @cached_property
    def addresses(self) -> pd.DataFrame:
        """A row for each move or change of position, with the street's parts and coordinates."""
        streets = self._frame("annotations/streets").loc[:, "road":"longitude"]
        stays = self._frame("annotations/addresses")
        # Without a geography there are homes, but no addresses.
        return (stays if len(streets) else stays[:0]).join(streets, on="street_id")

    @cached_property
    def parishes(self) -> pd.DataFrame:
        """In order of name. There are none without a geography."""
        self._require_places("parishes")
        return self._frame("parsed/parishes")[["name", "latitude", "longitude", "county"]]

    @cached_property
    def residences(self) -> pd.DataFrame:
        """A row for each resident's first parish, and one for each move to another."""
        self._require_places("residences")
        if not self._settings["local_lives"]:
            raise ValipopError("This run has no residences. Run it with local_lives=true.")
        if self.parishes.empty:
            raise ValipopError("This run has no residences, because its inputs have no annotations/geography.")
        residences = self._frame("population/residences")
        return residences.assign(parish=residences["parish"].cat.set_categories(self.parishes["name"]))

    def kin(self, on: date | str | int) -> pd.DataFrame:
        """Those who live in the country on a date, or on 1 January of a year, with the numbers of their living kin.

        These are blood kin in the country, half-kin included.
        """
        people = people_from(self._table("population/people"))
        return living_kin(people, on, (self._settings["tS"], self._settings["tE"]))

    def episodes(self) -> pd.DataFrame:
        """A row for each stretch of a life in the country with one parish, marital status and number of children."""
        population = population_from(self._table("population/people"), self._table("population/partnerships"))
        residences = self._table("population/residences") if self._settings.get("local_lives") else None
        return _as_frame(event_histories(population, residences, day_number(date.fromisoformat(self._settings["tE"]))))

    def records(self, kind: str, *, transcribed: bool = False) -> pd.DataFrame:
        """The birth, death or marriage records, as text. The transcribed ones have the errors of `record_noise`."""
        return self._records(_one_of(RECORD_KINDS, kind), transcribed)

    def census(self, year: int, *, transcribed: bool = False) -> pd.DataFrame:
        """Everyone in the country on that year's date in `census_dates`, by household with the head first."""
        if str(year) not in map(str, self._census_years):
            taken = ", ".join(map(str, self._census_years)) or "none"
            advice = "Add a date between t0 and tE to census_dates."
            raise ValipopError(f"This run has no census of {year!r}. Its years are: {taken}. {advice}")
        return _with_numbers(self._records(census_kind(year), transcribed))

    @cached_property
    def changes(self) -> pd.DataFrame:
        """A row for each error of `record_noise`, with its place, its kind, and the clean and the written value."""
        return self._frame("transcribed/changes") if self._has_noise else _as_frame(CHANGES.empty_table())

    def blind_records(self, kind: str) -> pd.DataFrame:
        """The records of a kind, such as birth or census_1881, shuffled, without giveaways and with any noise."""
        records = _as_text(self._csv("links", table_name(_one_of(all_kinds(self._census_years), kind))))
        return (records if kind in RECORD_KINDS else _with_numbers(records)).astype({"record_id": "int64"})

    @cached_property
    def roles(self) -> pd.DataFrame:
        """For each record, who is its child, mother, groom and so on."""
        return pd.read_csv(self._csv("links", "roles"), dtype=dict.fromkeys(("record_type", "role"), "category"))

    @cached_property
    def mentions(self) -> pd.DataFrame:
        """A blind row for each person named on a blind record, with what was written of them."""
        return self._mentions.drop(columns="person_id")

    def true_clusters(self) -> "pd.Series[int]":
        """The person_id of each mention_id."""
        return self._mentions.set_index("mention_id")["person_id"]

    def true_pairs(self, task: str) -> pd.DataFrame:
        """The pairs of blind records that a linker should find, as in birth_death or marriage.bride:death.deceased."""
        return self._answers.pairs(self._answers.task(task))

    @overload
    def score(self, task: str, predicted: Pairs) -> Score: ...

    @overload
    def score(self, task: str, predicted: Pairs, *, by_error: Literal[True]) -> pd.DataFrame: ...

    @overload
    def score(self, task: str, predicted: Pairs, *, by: str) -> pd.DataFrame: ...

    def score(
        self, task: str, predicted: Pairs, *, by_error: bool = False, by: str | None = None
    ) -> Score | pd.DataFrame:
        """Score pairs of `record_id`s of the blind records, in either order unless they join two roles of one kind.

        `by` gives a frame instead: for each sex, social_class, immigrant, moved or name_frequency, the true pairs and
        how many were missed. `by_error` gives the same for each kind of error.
        """
        if by_error and by is not None:
            raise ValipopError("Give either by or by_error.")
        true, pairs = self.true_pairs(task), self._answers.checked(self._answers.task(task), as_pairs(predicted))
        if by is not None:
            return recall_by_group(missed_pairs(pairs, true), self._answers.group(by))
        if by_error:
            return recall_by_error(pairs, true, self.roles, self.changes)
        return score_pairs(pairs, true, ordered=True)

    def curve(self, task: str, scored: Scored) -> pd.DataFrame:
        """From pairs with a `score`: the precision, recall and f1 of those at or above each threshold."""
        true = self.true_pairs(task)
        return curve_of(self._answers.checked(self._answers.task(task), as_scored(scored)), true)

    @cached_property
    def _answers(self) -> Answers:
        return AnswersOfRun(self)

    @cached_property
    def _mentions(self) -> pd.DataFrame:
        """With their person_id."""
        roles, streets = self.roles, self._table("annotations/streets")
        kinds = all_kinds(self._census_years)
        files = ((kind, pa.concat_tables(text_batches(self._csv("links", table_name(kind))))) for kind in kinds)
        return mentions_in(files, self._json("links/links")["record_format"], roles, streets)

    def _records(self, kind: str, transcribed: bool) -> pd.DataFrame:
        path = path_of_records(kind)
        if transcribed and not self._has_noise:
            raise ValipopError("This run has no transcribed records. Run it with a record_noise, such as historical.")
        return _as_text(self._csv("transcribed", path) if transcribed else self._csv(*path.split("/")))

    def _require_places(self, what: str) -> None:
        if "local_lives" not in self._settings:
            raise ValipopError(f"This run has no {what}, because an earlier release made it. Run it again for them.")

    @property
    def _has_noise(self) -> bool:
        return bool(self._settings.get("record_noise", "none") != "none")

    @cached_property
    def _census_years(self) -> list[int]:
        keys = self._settings
        t0, end, *nights = map(date.fromisoformat, (keys["t0"], keys["tE"], *keys.get("census_dates", ())))
        return [night.year for night in censuses_taken(nights, t0, end)]

    def _frame(self, name: str) -> pd.DataFrame:
        return _as_frame(self._table(name))

    # A run in memory has its own version of the methods below, which alone read files.

    @property
    def _settings(self) -> dict[str, Any]:
        return dict(self.summary["settings"])

    def _table(self, name: str) -> pa.Table:
        return read_table(self.folder / f"{name}.parquet")

    def _classes(self) -> "pd.Series[Any]":
        if (self.folder / "annotations/classes.parquet").is_file():
            return self._frame("annotations/classes")["social_class"]
        return pd.Series(dtype="category")  # The run is an earlier release's.

    def _json(self, name: str) -> dict[str, Any]:
        return read_json(self.folder / f"{name}.json")

    def _csv(self, folder: str, name: str) -> Path | BytesIO:
        path = self.folder / folder / f"{name}.csv"
        if not path.is_file():
            raise ValipopError(f"{self.folder} has no {folder}/{name}.csv. Run it again with {_MADE_BY[folder]}.")
        return path


def _one_of(known: Collection[str], given: str) -> str:
    if given not in known:
        raise ValipopError(f"{given!r} is not one of {', '.join(known)}.")
    return given


def _as_frame(table: pa.Table) -> pd.DataFrame:
    return pd.DataFrame(table.to_pandas(date_as_object=False, types_mapper=_NULLABLE.get))


def _with_numbers(census: pd.DataFrame) -> pd.DataFrame:
    numbers = census.columns.intersection(["household_id", "person_id", "age"])
    # Noise may leave an age blank.
    return census.astype({heading: "Int64" if census[heading].hasnans else "int64" for heading in numbers})


def _as_text(file: Path | BytesIO) -> pd.DataFrame:
    """Only an empty field is missing: Nan and Null are names, and a date in figures starts with 0."""
    frame = pd.read_csv(file, dtype=str, keep_default_na=False, na_values=[""], encoding="utf-8")
    for heading in frame.columns:
        if (marked := frame[heading].str.startswith("'", na=False)).any():
            frame.loc[marked, heading] = as_typed(pa.array(frame.loc[marked, heading].tolist())).to_pylist()
    return frame
