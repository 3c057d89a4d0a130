"""A run's noise profile as the rules' params, so that they follow its content and not its path or its date."""

from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from valipop_core.config.noise import NOISE_LEVELS
from valipop_core.noise.profile_files import profile_of
from valipop_core.provenance.profiles import text_of_profile


@cache
def profile_rates(record_noise: str) -> dict[str, Any] | None:
    """The arguments of its Profile, or None for no noise. A new comment changes nothing here."""
    profile = profile_of(record_noise)
    return asdict(profile) if profile else None


@cache
def profile_text(record_noise: str) -> str | None:
    """For a user's own profile, which the provenance keeps."""
    return None if record_noise in NOISE_LEVELS else text_of_profile(Path(record_noise))
