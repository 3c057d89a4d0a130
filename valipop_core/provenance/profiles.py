"""A user's noise profile, as a run's provenance keeps it. It is short, so it is kept whole."""

import os
from pathlib import Path
from typing import Self

from pydantic import BaseModel

from valipop_core.limits import MAX_CONFIG_BYTES
from valipop_core.reading.text import read_lines

ARCHIVED_PROFILE = "noise.yaml"


def text_of_profile(path: Path) -> str:
    return "\n".join(read_lines(path, str(path), MAX_CONFIG_BYTES))


class KeptProfile(BaseModel):
    """Where the profile was, and what it said."""

    places: list[str]
    """As seen from the run, and then in full."""
    text: str

    @classmethod
    def of(cls, path: Path, text: str, run: Path) -> Self:
        return cls(places=[os.path.relpath(path.resolve(), run.resolve()), str(path.resolve())], text=text)

    def changes(self, run: Path) -> list[str]:
        """A line if the file now says something else, or is gone."""
        if not (path := self._found(run)):
            return [f"Noise profile missing: {self.places[-1]}. The copy in the provenance stands in for it."]
        return [] if text_of_profile(path) == self.text else [f"Noise profile differs: {path}"]

    def file_for(self, run: Path, scratch: Path) -> Path:
        """Like the inputs, the profile is taken as it is now. If it is gone, its text is written into `scratch`."""
        if path := self._found(run):
            return path
        (scratch / ARCHIVED_PROFILE).write_text(self.text, encoding="utf-8")
        return scratch / ARCHIVED_PROFILE

    def _found(self, run: Path) -> Path | None:
        paths = (run / place for place in (ARCHIVED_PROFILE, *self.places))
        return next((path.resolve() for path in paths if path.is_file()), None)
