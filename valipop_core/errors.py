"""Errors that are the user's to mend, and so are shown without a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice

_FAULTS_SHOWN = 10
_LONGEST_QUOTE = 60


class ValipopError(Exception):
    """A problem whose message says all that the user needs."""


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong, or doubtful, at one place in a user's file."""

    file: str
    line: int | None
    cause: str

    def place(self) -> tuple[str, int]:
        return self.file, self.line or 0

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.cause}"


class InputError(ValipopError):
    """Every fault that was found, so that the user can mend them in one go."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = sorted(faults, key=Fault.place)
        super().__init__("\n".join(map(str, self.faults)))


def refusal(file: str, line: int | None, cause: str) -> InputError:
    """For a fault after which nothing more can be read."""
    return InputError([Fault(file, line, cause)])


def first_few(faults: Iterable[Fault], count: int) -> list[Fault]:
    """The first of `count` faults of one kind, and a line for the rest, which are never put into words."""
    shown = list(islice(faults, _FAULTS_SHOWN + 1))
    if count > len(shown):
        shown[-1] = replace(shown[-1], cause=f"{count - _FAULTS_SHOWN} more such faults start here.")
    return shown


def quoted(text: str) -> str:
    """A user's text as a message shows it."""
    return repr(text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}...")
