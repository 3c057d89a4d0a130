"""A user's profile of errors or of customs, as a run's provenance keeps it. It is short, so it is kept whole."""

import os
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel

from valipop_core.limits import MAX_CONFIG_BYTES
from valipop_core.reading.text import read_lines

_SUBJECTS = {"record_noise": "noise", "customs": "customs"}


def text_of_profile(path: Path) -> str:
    return "\n".join(read_lines(path, str(path), MAX_CONFIG_BYTES))


class KeptProfile(BaseModel):
    """Where the profile was, and what it said."""

    places: list[str]
    """As seen from the run, and then in full."""
    text: str
    key: Literal["record_noise", "customs"] = "record_noise"

    @classmethod
    def of(cls, path: Path, text: str, run: Path, key: Any = "record_noise") -> Self:
        return cls(places=[os.path.relpath(path.resolve(), run.resolve()), str(path.resolve())], text=text, key=key)

    @property
    def archived_name(self) -> str:
        return f"{_SUBJECTS[self.key]}.yaml"

    def changes(self, run: Path) -> list[str]:
        """A line if the file now says something else, or is gone."""
        what = f"{_SUBJECTS[self.key].title()} profile"
        if not (path := self._found(run)):
            return [f"{what} missing: {self.places[-1]}. The copy in the provenance stands in for it."]
        return [] if text_of_profile(path) == self.text else [f"{what} differs: {path}"]

    def file_for(self, run: Path, scratch: Path) -> Path:
        """Like the inputs, the profile is taken as it is now. If it is gone, its text is written into `scratch`."""
        if path := self._found(run):
            return path
        (scratch / self.archived_name).write_text(self.text, encoding="utf-8")
        return scratch / self.archived_name

    def _found(self, run: Path) -> Path | None:
        paths = (run / place for place in (self.archived_name, *self.places))
        return next((path.resolve() for path in paths if path.is_file()), None)
