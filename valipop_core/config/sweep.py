"""The `sweep` key: lists of values for other keys, and the variants that their product makes."""

import hashlib
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import yaml

from valipop_core.config.entries import ALL_KEYS, COMMAND_LINE, Entry, known_key
from valipop_core.config.settings import Settings
from valipop_core.errors import InputError, quoted, refusal
from valipop_core.limits import MAX_VARIANTS
from valipop_core.reading.yaml_nodes import refuse_commas_in_numbers

Entries = dict[str, Entry]

_PLACES = ("results_save_location", "summary_results_save_location", "run_purpose", "run_name", "sweep")
_LONGEST_NAME = 240
_DOUBTFUL_COMMA = re.compile(r"\d,0\d|\d,\d.*,\s|,\s.*\d,\d|^0,\d+$|^\d{1,2},\d{3}$")
"""As in 10,000 or 0,5 or 1,500, and in a list that has spaces after only some of its commas."""
_FORM = "a sweep gives keys their lists of values, as in sweep: {seed: [1, 2]} or sweep.seed = 1, 2."


@dataclass(frozen=True)
class Variant:
    """One run of a sweep: its values of the swept keys, all its settings, and its folder."""

    values: dict[str, Any]
    settings: Settings
    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name


def variants(settings: Settings) -> Iterator[Variant]:
    """A run for each combination of the swept values. A plain run has none."""
    sweep = settings.sweep or {}
    for combination in product(*sweep.values()) if sweep else ():
        values = dict(zip(sweep, combination, strict=True))
        yield Variant(values, settings_with(settings, values), variant_folder(settings, labels_of(values)))


def settings_with(settings: Settings, values: Mapping[str, Any]) -> Settings:
    """The settings of one variant, as it would be run alone."""
    return Settings.model_validate({**settings.only(Settings), **values, "sweep": None})


def variant_folder(settings: Settings, labels: Mapping[str, str]) -> Path:
    return settings.run_folder / "variants" / name_of(labels)


def name_of(labels: Mapping[str, str]) -> str:
    """A variant's name, such as recovery_factor=0.5,seed=1."""
    return ",".join(f"{key}={label}" for key, label in sorted(labels.items()))


def labels_of(values: Mapping[str, Any]) -> dict[str, str]:
    return {key: label_of(key, value) for key, value in values.items()}


def label_of(key: str, value: Any) -> str:
    """A value as part of a folder's name. It depends on no other value, so a longer list renames nothing."""
    text = shown(value)
    if key != "var_data_files" and re.fullmatch(r"[\w.+-]{1,30}", text, re.ASCII):
        return text
    readable = re.sub(r"[^\w-]+", "_", Path(text).name, flags=re.ASCII)[:20]
    return f"{readable}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}"


def shown(value: Any) -> str:
    """A setting's value as names and tables show it."""
    if isinstance(value, list | tuple):
        return "+".join(map(shown, value)) or "none"
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def checked_with_sweep(entries: Entries, check: Callable[[Entries], Settings]) -> Settings:
    """The settings of the first variant with the whole sweep beside them, once `check` has passed every variant."""
    plain = {key: entry for key, entry in entries.items() if key.partition(".")[0] != "sweep"}
    swept = _swept(entries, plain)
    if not swept:
        return check(plain)
    if "seed" in swept and "deterministic" not in swept:
        # Otherwise every variant would ignore its seed.
        plain["deterministic"] = replace(swept["seed"], key="deterministic", value=True)
    checked = [
        check(plain | {key: replace(swept[key], value=value) for key, value in zip(swept, values, strict=True)})
        for values in product(*(entry.value for entry in swept.values()))
    ]
    for key in Settings.model_fields.keys() - swept.keys():
        if any(getattr(settings, key) != getattr(checked[0], key) for settings in checked):
            raise _refusal(_last(swept), f"the default of {key} follows a swept key, so this sweep must set {key}.")
    dumped = [settings.model_dump(mode="json", include=set(swept)) for settings in checked]
    sweep = {key: _distinct(entry, [values[key] for values in dumped]) for key, entry in swept.items()}
    if max(len(name_of(labels_of(values))) for values in dumped) > _LONGEST_NAME:
        raise _refusal(_last(swept), f"a variant's folder would have a name of over {_LONGEST_NAME} characters.")
    return checked[0].model_copy(update={"sweep": sweep})


def _swept(entries: Entries, plain: Entries) -> Entries:
    """Each swept key's entry, with a list as its value."""
    swept: Entries = {}
    for key, entry in entries.items():
        if key == "sweep":
            swept = {known_key(str(name)): replace(entry, value=value) for name, value in _as_mapping(entry).items()}
        elif key.startswith("sweep."):
            swept[key.removeprefix("sweep.")] = entry
    for key, entry in swept.items():
        if key in _PLACES:
            raise _refusal(entry, f"{key} cannot be swept, because the variants share one folder.")
        if key in ALL_KEYS and key not in Settings.model_fields:
            raise _refusal(entry, f"{key} cannot be swept, because it is no setting of its own.")
        # KEY=VALUE on the command line narrows a file's sweep to that value.
        narrowed = key in plain and plain[key].file == COMMAND_LINE != entry.file
        swept[key] = replace(plain[key], value=[plain[key].value]) if narrowed else _listed(replace(entry, key=key))
    if (count := math.prod(len(entry.value) for entry in swept.values())) > MAX_VARIANTS:
        raise _refusal(_last(swept), f"this sweep has {count:,} variants, and the limit is {MAX_VARIANTS:,}.")
    return swept


def _as_mapping(entry: Entry) -> Mapping[Any, Any]:
    value = entry.value
    if value is None or (isinstance(value, str) and value.lower() in ("", "none", "null")):
        return {}
    if isinstance(value, str):
        try:
            root = yaml.compose(value, Loader=yaml.BaseLoader)
            for _, values in root.value if isinstance(root, yaml.MappingNode) else ():
                refuse_commas_in_numbers(values, entry.file, entry.line)
            value = yaml.load(value, Loader=yaml.BaseLoader)
        except (yaml.YAMLError, RecursionError) as error:
            raise _refusal(entry, _FORM) from error
    if not isinstance(value, Mapping):
        raise _refusal(entry, _FORM)
    return value


def _listed(entry: Entry) -> Entry:
    values = entry.value
    if isinstance(values, str):
        if ";" not in values and _DOUBTFUL_COMMA.search(values):
            cause = f"in {quoted(values)}, a comma may belong to a number. Put semicolons between the values."
            raise _refusal(entry, cause)
        # Semicolons leave commas free for decimals and for paths.
        parts = values.strip().removeprefix("[").removesuffix("]").split(";" if ";" in values else ",")
        values = [part.strip().strip("\"'") for part in parts if part.strip()]
    elif not isinstance(values, list | tuple):
        values = [] if values is None or isinstance(values, Mapping) else [values]
    if not values:
        raise _refusal(entry, f"the sweep has no list of values for {entry.key}. Give one, such as [1, 2].")
    return replace(entry, value=list(values))


def _distinct(entry: Entry, values: list[Any]) -> list[Any]:
    by_label = {label_of(entry.key, value): value for value in values}
    if len(by_label) < len(entry.value):
        raise _refusal(entry, f"the sweep's list for {entry.key} has the same value twice.")
    return list(by_label.values())


def _last(swept: Entries) -> Entry:
    return list(swept.values())[-1]


def _refusal(entry: Entry, cause: str) -> InputError:
    return refusal(entry.file, entry.line, cause)
