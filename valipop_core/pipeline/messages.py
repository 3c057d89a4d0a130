"""How a job marks its messages, so that `valipop run` can tell them from Snakemake's own."""

import logging
import os
import re
from typing import NamedTuple

ASK_FOR_MARKS = "VALIPOP_MARK_MESSAGES"
"""The environment variable by which the command asks for this."""

_MARKED = re.compile(r"\[(passing|info|warning|error) (\d+)\] (.*)")


class Message(NamedTuple):
    """One line of a job's message."""

    kind: str
    """passing, for news of progress that need not stay on the screen; info; warning; or error."""
    process: str
    text: str


class Marking(logging.StreamHandler):  # type: ignore[type-arg]
    """Marks each line, if that is asked for, because the lines of jobs that run at once may be mixed."""

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        if ASK_FOR_MARKS not in os.environ:
            return text
        kind = "passing" if getattr(record, "passing", False) else record.levelname.lower()
        return "\n".join(f"[{kind} {record.process}] {line}" for line in text.split("\n"))


def message_in(line: str) -> Message | None:
    found = _MARKED.match(line)
    return Message(*found.groups()) if found else None
