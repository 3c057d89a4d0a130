"""The CPU time of the noise stage, beside that of writing the same records and censuses without it.

Usage: python benchmarks/noise_cost.py CONFIG SIZE... [KEY=VALUE...]

The times leave out what the two jobs share, which is starting and reading the population, so the ratio of whole jobs
is lower. No file is written.
"""

import math
import sys
import time
from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from valipop_core.config.reading import read_settings
from valipop_core.interface.stages import Stages
from valipop_core.noise import names
from valipop_core.numerics.long_tables import Batched
from valipop_core.storage.csv_writer import csv_bytes


def seconds_to_write(tables: Iterable[Batched]) -> float:
    began = time.process_time()
    for table in tables:
        sum(map(len, csv_bytes(table)))
    return time.process_time() - began


def clean_tables(stages: Stages) -> Iterable[Batched]:
    yield from stages.records().values()
    yield from (stages.census(night.year) for night in stages.census_dates)


overrides = [word for word in sys.argv[2:] if "=" in word]
print("     Size     People    Changes  Clean, s  Noise, s  Ratio  Noise, µs a person")
for size in (int(word) for word in sys.argv[2:] if "=" not in word):
    keys = [f"t0_pop_size={size}", f"over_sized_geography_factor={math.ceil(size / 1e6)}", "record_noise=historical"]
    settings = read_settings(Path(sys.argv[1]), keys + overrides)
    stages = Stages(settings, settings.seed)
    seconds_to_write(clean_tables(stages))  # It makes the indexes that both use.
    clean = seconds_to_write(clean_tables(stages))
    names._misspelt.cache_clear()  # A job starts with nothing remembered.
    began = time.process_time()
    transcript = stages.transcript()
    seconds_to_write(transcript.tables.values())
    pq.write_table(changes := transcript.changes.table(), pa.MockOutputStream())
    noise, people = time.process_time() - began, len(stages.population.people)
    times = f"{clean:10.2f}{noise:10.2f}{noise / clean:7.1f}{1e6 * noise / people:20.1f}"
    print(f"{size:9,}{people:11,}{len(changes):11,}{times}", flush=True)
