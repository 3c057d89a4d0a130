"""Writes config.schema.yaml: types and defaults from the settings, and each key's meaning from config/README.md."""

import re
from typing import Any

import yaml

from valipop_core.config.entries import RELATIVE_TO
from valipop_core.config.java_keys import RENAMED, SWITCHES, WITHOUT_EFFECT
from valipop_core.config.settings import Settings
from valipop_core.paths import PROJECT

SCHEMA = PROJECT / "workflow/schemas/config.schema.yaml"
_HEADER = "# The JSON Schema of a YAML config. `make schema` writes this file, so do not edit it.\n"
_ALSO_AS_TEXT = ("validation_years", "census_dates")


def schema_text() -> str:
    made = Settings.model_json_schema()
    keys = {key: _plain(rules) for key, rules in made["properties"].items()}
    for key in _ALSO_AS_TEXT:
        keys[key] = {"anyOf": [keys[key], {"type": "string"}], "default": keys[key].pop("default")}
    keys[RELATIVE_TO] = {"enum": ["working_directory", "config"], "type": "string", "default": "working_directory"}
    meanings = _meanings()
    keys = {key: {"description": meaning} | keys[key] for key, meaning in meanings.items()}
    keys |= {new: keys[old] | {"description": f"Another name for {old}"} for new, old in RENAMED.items()}
    keys |= {key: {"description": f"Turns {key}_format on or off", "type": "boolean"} for key in SWITCHES}
    keys |= {key: {"description": "Accepted, with no effect"} for key in WITHOUT_EFFECT}
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A config of the ValiPop workflow",
        "type": "object",
        "properties": keys,
        "additionalProperties": False,
        "allOf": [{"anyOf": _ways_to_give(key)} for key in made["required"]],
    }
    return _HEADER + yaml.dump(schema, Dumper=_WithoutAliases, sort_keys=False, width=120)


class _WithoutAliases(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _plain(rules: Any) -> Any:
    """Without pydantic's own additions. A date has no type, because YAML readers differ on whether it is text."""
    if not isinstance(rules, dict):
        return [_plain(part) for part in rules] if isinstance(rules, list) else rules
    if rules.get("format") == "date":
        return {"format": "date"}
    return {name: _plain(part) for name, part in rules.items() if name != "title"}


def _meanings() -> dict[str, str]:
    manual = re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", (PROJECT / "config/README.md").read_text(encoding="utf-8"))
    rows = re.findall(r"(?m)^\| `(\w+)` \| ([^|]*) \| (.*) \|$", manual)
    return {key: f"{default}, or {meaning[3:]}" if meaning[:3] == "Or " else meaning for key, default, meaning in rows}


def _ways_to_give(key: str) -> list[dict[str, Any]]:
    """A required key may go by either name, or stand in the sweep. A start from a structure needs no tS."""
    ways: list[dict[str, Any]] = []
    for name in (key, *(new for new, old in RENAMED.items() if old == key)):
        ways += [{"required": [name]}, {"required": ["sweep"], "properties": {"sweep": {"required": [name]}}}]
    structure = {"required": ["initial_population"], "properties": {"initial_population": {"const": "structure"}}}
    return ways + [structure] * (key == "tS")


if __name__ == "__main__":
    SCHEMA.write_text(schema_text(), encoding="utf-8")
