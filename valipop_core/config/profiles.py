"""The keys `record_noise` and `customs`. Each is the name of a profile that comes with ValiPop, or a path."""

import os
from functools import partial
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

NOISE_LEVELS = ("none", "light", "historical", "heavy")
CUSTOMS = ("none", "british")
BUILT_IN = {"record_noise": NOISE_LEVELS, "customs": CUSTOMS}


def _name_or_path(names: tuple[str, ...], value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    name = "none" if value is None else str(value).strip().lower()
    return name if name in names else value


RecordNoise = Annotated[str, BeforeValidator(partial(_name_or_path, NOISE_LEVELS)), Field(min_length=1)]
CustomsName = Annotated[str, BeforeValidator(partial(_name_or_path, CUSTOMS)), Field(min_length=1)]
