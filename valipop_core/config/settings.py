"""Every config key with its type and default.

The keys are grouped by the stages that use them, so that a stage reruns only when one of its own changes.
"""

import math
import re
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from valipop_core.config.censuses import CensusDates, skipped_censuses
from valipop_core.config.profiles import CustomsName, RecordNoise
from valipop_core.config.spellings import respelled
from valipop_core.limits import FIRST_YEAR, LAST_YEAR, MAX_GROWTH, MAX_T0_POP_SIZE
from valipop_core.numerics.dates import MAX_AGE, spans
from valipop_core.reading.sheets import keyword

GRAPH_FILES = {"GEDCOM": "graph.ged", "GRAPHVIZ": "graph.dot", "GEOJSON": "graph.geojson", "FAM": "graph.fam"}

TOO_FEW_DEATHS = (
    "Only those born from t0 get a death record, so for decades no old person has one, and birth_death is too easy. "
    "For a record of every death, set record_scope: events."
)

_LONGEST_FOLDER_NAME = 255
_ISO_PERIOD = re.compile(r"P(?=\d)(?:(\d{1,9})Y)?(?:(\d{1,9})M)?(?:(\d{1,9})W)?(?:(\d{1,9})D)?")


def _months_and_days(period: str) -> tuple[int, int]:
    match = _ISO_PERIOD.fullmatch(period)
    if not match:
        raise ValueError("this is not an ISO 8601 period, such as P1Y, P6M or P147D")
    years, months, weeks, days = (int(part or 0) for part in match.groups())
    return 12 * years + months, 7 * weeks + days


def months_in(period: str) -> int:
    """The whole months of an ISO 8601 period, such as 18 for P1Y6M."""
    return _months_and_days(period)[0]


def days_in(period: str) -> int:
    """Months count at their mean length, rounded up, since these periods are minimums."""
    months, days = _months_and_days(period)
    return days - (-months * 146097 // 4800)


def _whole_months(period: str) -> str:
    months, days = _months_and_days(period)
    if days or not 0 < months <= 12_000:
        raise ValueError("give whole years or months, up to 1000 years, such as P10Y or P6M")
    return period


def _time_step(period: str) -> str:
    if months_in(_whole_months(period)) not in (1, 3, 6, 12):
        raise ValueError("the step is one of P1Y, P6M, P3M and P1M")
    return period


def _waiting_time(period: str) -> str:
    if days_in(period) > 3653:
        raise ValueError("this period is at most 10 years")
    return period


def _folder_name(name: str) -> str:
    if name.strip() in ("", ".", "..") or re.search(r"[/\\{}<>\x00-\x1f]", name):
        raise ValueError("this names one folder, so it has none of / \\ { } < > and is not '.' or '..'")
    if len(name.encode(errors="replace")) > _LONGEST_FOLDER_NAME:
        raise ValueError(f"a folder's name has at most {_LONGEST_FOLDER_NAME} bytes")
    return name


def _results_folder(path: str) -> str:
    if re.search(r"[{}<>\x00-\x1f]", path):
        raise ValueError("Snakemake cannot write to a path with a control character or any of { } < >")
    return path


def _upper(value: Any) -> Any:
    return "NONE" if value is None else value.upper() if isinstance(value, str) else value


def _graph_formats(value: Any) -> Any:
    """One format, a list of them, or text that lists them. A single one stays plain text, as in a Java config."""
    given = re.findall(r"[^\s,;\[\]'\"]+", value) if isinstance(value, str) else () if value is None else value
    if not isinstance(given, list | tuple):
        return value
    formats = [name for name in dict.fromkeys(str(name).upper() for name in given) if name != "NONE"]
    if not set(formats) <= set(GRAPH_FILES):
        raise ValueError(f"it should be NONE, or one or more of {', '.join(GRAPH_FILES)}")
    return formats if len(formats) > 1 else next(iter(formats), "NONE")


def _year_range(value: Any) -> Any:
    return re.findall(r"[^\s,;\[\]\u2010-\u2015\u2212-]+", value) if isinstance(value, str) else value


def _in_order(years: tuple[int, int] | None) -> tuple[int, int] | None:
    if years and years[0] >= years[1]:
        raise ValueError("give the first year and then a later one, such as [1941, 2018]")
    return years


Day = Annotated[date, Field(ge=date(FIRST_YEAR, 1, 1), le=date(LAST_YEAR, 1, 1))]
WaitingTime = Annotated[str, BeforeValidator(_upper), AfterValidator(_waiting_time)]
FolderName = Annotated[str, AfterValidator(_folder_name)]
RecordFormatName = Literal["NONE", "TD", "DS", "EG_SKYE", "VIS_PROCESSING"]
YearRange = Annotated[tuple[int, int] | None, BeforeValidator(_year_range), AfterValidator(_in_order)]


class KeyGroup(BaseModel):
    """Keys that belong together. A stage is given only its own group."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @field_validator("*", mode="before")
    @classmethod
    def _in_any_spelling(cls, value: Any, key: ValidationInfo) -> Any:
        return respelled(value, cls.model_fields[str(key.field_name)].annotation)


class Start(KeyGroup):
    tS: Day
    t0: Day


class End(KeyGroup):
    tE: Day


class SeparationModel(KeyGroup):
    separation_model: Literal["per_birth", "yearly"] = "per_birth"


class InitialPopulation(KeyGroup):
    initial_population: Literal["burn_in", "structure"] = "burn_in"
    age_start: float | None = Field(None, ge=0, le=MAX_AGE)
    age_end: float | None = Field(None, ge=0, le=MAX_AGE)


class Untracking(KeyGroup):
    untracking_age: float | None = Field(None, gt=0, le=MAX_AGE)


class StructureSettings(Start, InitialPopulation, Untracking):
    """Those that choose the cells of a population structure."""


class ExactSize(KeyGroup):
    exact_t0_size: bool = False


class SeedSettings(KeyGroup):
    deterministic: bool = False
    seed: int = 56854687


class BirthSpacing(KeyGroup):
    min_birth_spacing: WaitingTime = "P147D"
    min_gestation_period: WaitingTime = "P147D"


class LocalLives(KeyGroup):
    local_lives: bool = True


class CousinMarriage(KeyGroup):
    cousin_marriage: bool = False


class IntegritySettings(End, BirthSpacing, CousinMarriage):
    """Those that the integrity rules need."""


class Size(KeyGroup):
    t0_pop_size: int = Field(gt=0, le=MAX_T0_POP_SIZE)


class SimulationSettings(
    Size, Start, SeparationModel, InitialPopulation, Untracking, ExactSize, BirthSpacing, LocalLives, CousinMarriage
):
    set_up_br: float = Field(0.0133, gt=0, lt=1)
    set_up_dr: float = Field(0.0122, ge=0, lt=1)
    simulation_time_step: Annotated[str, BeforeValidator(_upper), AfterValidator(_time_step)] = "P1Y"
    recovery_factor: float = Field(1.0, ge=0)
    proportional_recovery_factor: float = Field(1.0, ge=0)
    binomial_sampling: bool = True


class TableSettings(Start, End, SeparationModel, Untracking, ExactSize):
    ct_tree_stepback: int = Field(1, ge=0, le=LAST_YEAR)
    ct_tree_precision: float = Field(1e-66, ge=0)


class FidelitySettings(Size, Start, End, SeparationModel, InitialPopulation, Untracking):
    fidelity_tolerance: float = Field(0.02, ge=0, lt=1)


class RecordSettings(Start):
    output_record_format: Annotated[RecordFormatName, BeforeValidator(_upper)] = "NONE"
    record_scope: Literal["target_population", "events"] = "target_population"


class Settings(SimulationSettings, TableSettings, FidelitySettings, RecordSettings, SeedSettings, IntegritySettings):
    """Every key of a run, checked against the others."""

    var_data_files: str = Field(min_length=1)
    input_width: Annotated[str, BeforeValidator(_upper), AfterValidator(_whole_months)] = "P1Y"
    occupation_model: Literal["careers", "resample", "change_tables"] = "careers"
    over_sized_geography_factor: float = Field(1.0, ge=1, le=1e6)
    output_graph_format: Annotated[str | list[str], BeforeValidator(_graph_formats)] = "NONE"
    forename_inheritance: float = Field(1.0, ge=0, le=4)
    census_dates: CensusDates = []
    customs: CustomsName = "none"
    record_noise: RecordNoise = "none"
    output_links: bool = False
    output_tables: bool = True
    validation_engine: Literal["auto", "r", "builtin"] = "auto"
    validation_years: YearRange = None
    results_save_location: Annotated[str, AfterValidator(_results_folder)] = "results"
    summary_results_save_location: str = "results"
    run_purpose: FolderName = "default"
    run_name: FolderName = "main"
    sweep: dict[str, list[Any]] | None = None

    # These have no effect, but the settings that earlier releases stored have them.
    log_level: str | None = None
    project_location: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _a_structure_needs_no_burn_in(cls, keys: Any) -> Any:
        if keyword(str(keys.get("initial_population"))) == "structure" and keys.get("tS") is None and "t0" in keys:
            return keys | {"tS": keys["t0"]}
        return keys

    @model_validator(mode="after")
    def _ages_are_in_order(self) -> Self:
        if self.age_start is not None and self.age_end is not None and self.age_end < self.age_start:
            raise ValueError(f"age_end ({self.age_end:g}) must not be below age_start ({self.age_start:g})")
        return self

    @model_validator(mode="after")
    def _dates_fit_the_steps(self) -> Self:
        if self.t0 < self.tS or (self.t0 == self.tS and self.initial_population == "burn_in"):
            raise ValueError(f"t0 ({self.t0}) must be later than tS ({self.tS})")
        if self.tE <= self.t0:
            raise ValueError(f"tE ({self.tE}) must be later than t0 ({self.t0})")
        step = self.simulation_time_step
        for key, day in (("t0", self.t0), ("tE", self.tE)):
            before, after = [(day, day), *spans(self.tS, day, months_in(step))][-1]
            if after != day:
                raise ValueError(
                    f"{key} ({day}) is not a whole number of {step} steps after tS; {before} and {after} are"
                )
        if months_in(self.input_width) % months_in(step):
            raise ValueError(f"input_width ({self.input_width}) is not a whole number of {step} steps")
        return self

    @model_validator(mode="after")
    def _founders_can_be_counted(self) -> Self:
        years = self.t0.year - self.tS.year if self.initial_population == "burn_in" else 0
        log_growth = years * math.log1p(self.set_up_br - self.set_up_dr)
        if log_growth < -math.log(MAX_GROWTH):
            raise ValueError(
                f"set_up_dr ({self.set_up_dr:g}) is so far above set_up_br that the population at tS would pass the "
                f"limit of {MAX_GROWTH:,} times t0_pop_size. `valipop check` gives the rates that suit the inputs"
            )
        if log_growth > math.log(1e300):
            raise ValueError(
                f"set_up_br ({self.set_up_br:g}) is so far above set_up_dr that nobody would be alive at tS"
            )
        return self

    @classmethod
    def as_stored(cls, keys: dict[str, Any]) -> Self:
        """Those of a finished run. The releases that had no key for local lives had no local lives."""
        return cls(**{"local_lives": False, **keys})

    @property
    def run_folder(self) -> Path:
        return Path(self.results_save_location, self.run_purpose, self.run_name)

    @property
    def input_folders(self) -> list[str]:
        return (self.sweep or {}).get("var_data_files", [self.var_data_files])

    @property
    def graph_formats(self) -> list[str]:
        given = self.output_graph_format
        return [name for name in ([given] if isinstance(given, str) else given) if name != "NONE"]

    @property
    def graph_suffixes(self) -> list[str]:
        return [Path(GRAPH_FILES[name]).suffix[1:] for name in self.graph_formats]

    def only(self, group: type[KeyGroup]) -> dict[str, Any]:
        """One group's keys as plain values, which Snakemake can compare between runs."""
        return self.model_dump(mode="json", include=set(group.model_fields))

    def warnings(self) -> list[str]:
        found = skipped_censuses(self.census_dates, self.t0, self.tE)
        if self.initial_population == "burn_in" and self.t0.year - self.tS.year < 150:
            found.append(
                f"tS is only {self.t0.year - self.tS.year} years before t0. With under 150, the founders "
                "still shape the ages and families at t0."
            )
        if self.initial_population == "burn_in" and (self.age_start, self.age_end) != (None, None):
            found.append("age_start and age_end are used only with initial_population = structure.")
        if self.output_links and self.record_scope == "target_population":
            found.append(TOO_FEW_DEATHS)
        if not self.deterministic and self.seed != SeedSettings().seed:
            found.append("seed is used only with deterministic = true; this run draws its own.")
        return found
