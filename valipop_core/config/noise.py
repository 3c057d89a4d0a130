"""The key `record_noise`."""

import os
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

NOISE_LEVELS = ("none", "light", "historical", "heavy")


def _level_or_path(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    level = "none" if value is None else str(value).strip().lower()
    return level if level in NOISE_LEVELS else value


RecordNoise = Annotated[str, BeforeValidator(_level_or_path), Field(min_length=1)]
