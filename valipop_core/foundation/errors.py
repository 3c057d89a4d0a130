"""Errors that are the user's to mend, and so are shown without a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass


class ValipopError(Exception):
    """A problem whose message says all that the user needs."""


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong, or doubtful, at one place in a user's file."""

    file: str
    line: int | None
    cause: str

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.cause}"


class InputError(ValipopError):
    """Every fault that was found, so that the user can mend them in one go."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = sorted(faults, key=lambda fault: (fault.file, fault.line or 0))
        super().__init__("\n".join(map(str, self.faults)))
