"""Simulated populations with all their annotations, each made once."""

from tests.support.paths import EXAMPLE
from tests.support.runs import simulated
from valipop_core.linkage.links import true_links
from valipop_core.records.vital import records
from valipop_core.storage.csv_writer import write_csvs
from valipop_core.storage.files import write_json


def annotated(inputs=EXAMPLE, **changes):
    stages = simulated(inputs, **changes).stages
    return stages.settings, stages.register


def write_records(register, settings, folder):
    write_csvs(records(register, settings), folder)


def write_links(register, settings, folder):
    links = true_links(register, settings)
    write_csvs(links.tables, folder)
    write_json(links.contents, folder / "links.json")
