"""What `valipop run` shows while Snakemake works: a progress bar on a terminal, and a line a stage elsewhere."""

import os
import sys
import threading
import time
from collections import defaultdict, deque
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Self

from tqdm import tqdm

from valipop_core.pipeline import snakemake_internals as snakemake
from valipop_core.pipeline.messages import ASK_FOR_MARKS, Message, message_in

_STAGES = {
    "parse": ("parse", "choose_seed"),
    "annotate": ("annotate",),
    "write report": ("summarise", "write_report", "record_provenance"),
}
"""Small rules that count as one stage, by how their names start. Any other rule is a stage of its own."""
_ONLY_TARGETS = ("all", "data", "reports")
_LINES_OF_A_CAUSE = 30


class Console:
    """Reads Snakemake's output line by line, keeps all of it in a log, and shows what the user needs."""

    def __init__(self, run: Path, is_sweep: bool) -> None:
        self.log_file = snakemake.SNAKEMAKE / f"log/{datetime.now():%Y-%m-%dT%H%M%S.%f}.valipop.log"
        # A file's time comes from a coarser clock.
        self._run, self._is_sweep, self._started = run, is_sweep, time.time() - 1
        self._bar: tqdm | None = None
        self._tenths_done, self._has_planned = 0, False
        self._shown: set[str] = set()
        self._errors: dict[str, list[str]] = defaultdict(list)
        self._remarks: deque[str] = deque(maxlen=10_000)

    def __enter__(self) -> Self:
        os.environ[ASK_FOR_MARKS] = "1"
        self.log_file.parent.mkdir(parents=True, exist_ok=True)
        self._log = self.log_file.open("wb", buffering=0)
        return self

    def __exit__(self, *_: object) -> None:
        del os.environ[ASK_FOR_MARKS]
        self._log.close()
        if self._bar is not None:
            self._bar.close()

    def read(self, line: str) -> None:
        with suppress(OSError):  # On a full disk, the jobs' own errors must still be shown.
            self._log.write(line.encode())
        if message := message_in(line):
            self._show_message(message)
        elif steps := snakemake.steps_in(line):
            self._show_steps(*steps)
        else:
            self._remarks.append(line.rstrip())
            if rule := snakemake.rule_started_in(line):
                self._show_stage(rule)
            elif snakemake.is_news(line):
                self._show_once(line.rstrip())

    def answer(self) -> list[str]:
        """All that Snakemake said, if it was asked for something other than jobs, such as to unlock."""
        return [] if self._has_planned else list(self._remarks)

    def causes(self) -> list[str]:
        """Why the run failed: in the jobs' words if they had time for any, and otherwise in Snakemake's."""
        errors = ["\n".join(lines) for lines in self._errors.values()] or self._errors_in_logs()
        return list(dict.fromkeys(errors)) or snakemake.complaints_in(self._remarks)[-_LINES_OF_A_CAUSE:]

    def _errors_in_logs(self) -> list[str]:
        """A job on a cluster can speak only through its log."""
        logs = (path for path in sorted(self._run.glob("**/log/*.log")) if path.stat().st_mtime >= self._started)
        texts = (path.read_text(encoding="utf-8", errors="replace").partition("\nError: ")[2] for path in logs)
        return [f"Error: {text.rstrip()}" for text in texts if text]

    def _show_message(self, message: Message) -> None:
        if message.kind == "error":
            self._errors[message.process].append(message.text)
        elif message.kind != "passing":
            self._show_once(message.text)
        elif self._bar is not None:
            self._bar.set_description_str(message.text)

    def _show_stage(self, rule: str) -> None:
        if rule in _ONLY_TARGETS:
            return
        stage = next((name for name, rules in _STAGES.items() if rule.startswith(rules)), rule.replace("_", " "))
        if self._bar is None:
            self._show_once(f"Running {stage}")
        else:
            self._bar.set_description_str(f"Running {stage}")

    def _show_steps(self, done: int, total: int) -> None:
        self._has_planned = True
        if self._bar is None and total and sys.stderr.isatty():
            form = "{percentage:3.0f}%|{bar:20}| {n}/{total} jobs, {elapsed}  {desc}"
            self._bar = tqdm(total=total, bar_format=form, leave=False, dynamic_ncols=True)
            threading.Thread(target=_keep_time, args=[self._bar], daemon=True).start()
        if self._bar is not None:
            self._bar.n = done
            self._bar.refresh()
        elif self._is_sweep and done < total and 10 * done // total > self._tenths_done:
            # A sweep goes through each stage many times, so the stages alone would not show how far it is.
            self._tenths_done = 10 * done // total
            self._show_once(f"{done} of {total} jobs are done.")

    def _show_once(self, line: str) -> None:
        """The variants of a sweep, and the jobs of one stage, often have the same to say."""
        if line not in self._shown:
            self._shown.add(line)
            tqdm.write(line, file=sys.stderr)


def _keep_time(bar: tqdm) -> None:
    """A clock that stands still through a long job would look like a hang."""
    while not bar.disable:
        bar.refresh()
        time.sleep(1)
