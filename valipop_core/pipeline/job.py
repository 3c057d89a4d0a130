"""What surrounds a stage when Snakemake runs it as a job: its log, its cost and its errors."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path

from valipop_core.errors import ValipopError
from valipop_core.log import log, log_to
from valipop_core.pipeline.collector import spare_the_collector
from valipop_core.pipeline.messages import Marking
from valipop_core.pipeline.written import note_written, start_list
from valipop_core.provenance.costs import log_cost
from valipop_core.storage.files import WITNESSES, PathLike
from valipop_core.storage.locks import join


@contextmanager
def stage(log_file: PathLike) -> Iterator[None]:
    """Log to the terminal and to the stage's file, and end a user's error without a traceback."""
    spare_the_collector()
    started = time.monotonic()
    log_to(Marking(), logging.INFO)
    logging.raiseExceptions = False  # A full disk is reported once, and not for each line of the log.
    run, name = Path(log_file).parents[1], Path(log_file).stem.replace("_", " ")
    try:
        Path(log_file).parent.mkdir(parents=True, exist_ok=True)
        log_to(logging.FileHandler(log_file, "w", encoding="utf-8", errors="backslashreplace"), logging.DEBUG)
        with join(Path(log_file)) or nullcontext():
            log.info("Running %s", name, extra={"passing": True})
            start_list(run)
            WITNESSES.append(partial(note_written, run))
            yield
    except ValipopError as error:
        log.error("%s", error)
        sys.exit(1)
    except OSError as error:
        log.debug("The system refused.", exc_info=True)
        log.error("%s stopped: %s. Once that is mended, the same command finishes the run.", name, error)
        sys.exit(1)
    except MemoryError:
        log.debug("Out of memory.", exc_info=True)
        log.error("%s ran out of memory. Lower t0_pop_size, or run the same command with more memory.", name)
        sys.exit(1)
    except Exception:
        log.exception("%s crashed, which is a fault of this program.", name)
        sys.exit(1)
    log_cost(started)
