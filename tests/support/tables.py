"""Contingency tables as files, and their fits."""

from valipop_core.storage.csv_writer import write_csvs
from valipop_core.validation.contingency import contingency_tables
from valipop_core.validation.gee import fit_table
from valipop_core.validation.gee_tables import find_contingency_table


def write_contingency_tables(population, rates, settings, folder):
    write_csvs({f"{name}-CT": table for name, table in contingency_tables(population, rates, settings).items()}, folder)


def fit_file(folder, table, *options):
    return fit_table(find_contingency_table(folder, table), table, *options)
