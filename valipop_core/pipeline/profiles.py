"""A run's profiles as the rules' params, so that they follow the content and not a path or a date."""

from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from valipop_core.config.profiles import BUILT_IN
from valipop_core.inputs.customs import ByYear, customs_of
from valipop_core.noise.profile_files import profile_of
from valipop_core.provenance.profiles import text_of_profile


@cache
def profile_rates(record_noise: str) -> dict[str, Any] | None:
    """The arguments of its Profile, or None for no noise. A new comment changes nothing here."""
    profile = profile_of(record_noise)
    return asdict(profile) if profile else None


@cache
def customs_shares(customs: str, input_dir: str, keys: tuple[str, ...]) -> dict[str, ByYear] | None:
    found = customs_of(customs, Path(input_dir))
    return found.only(keys) if found else None


def profile_texts(settings: dict[str, Any]) -> dict[str, str]:
    """Of the user's own profiles, which the provenance keeps, by config key."""
    return {key: _text(settings[key]) for key, names in BUILT_IN.items() if settings[key] not in names}


@cache
def _text(path: str) -> str:
    return text_of_profile(Path(path))
