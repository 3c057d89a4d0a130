"""The keys of the Java ValiPop of 2026, which renamed many of its own, and those that have no effect here."""

from collections.abc import Mapping
from typing import NamedTuple

RENAMED = {
    "input_distributions_path": "var_data_files",
    "initialisation_start": "tS",
    "simulation_start": "t0",
    "simulation_end": "tE",
    "target_initial_population_size": "t0_pop_size",
    "initialisation_birth_rate": "set_up_br",
    "initialisation_death_rate": "set_up_dr",
    "distribution_granularity": "input_width",
    "group_name": "run_purpose",
    "record_export_format": "output_record_format",
    "population_export_format": "output_graph_format",
    "contingency_table_export": "output_tables",
    "contingency_table_stepback": "ct_tree_stepback",
    "contingency_table_precision": "ct_tree_precision",
}
"""Each new name, with the old one that the settings go by."""


class Switch(NamedTuple):
    """What a key such as record_export turns on or off, and the format to write if the config names none."""

    format_key: str
    usual_format: str


SWITCHES = {
    "record_export": Switch("output_record_format", "TD"),
    "population_export": Switch("output_graph_format", "GEDCOM"),
}

WITHOUT_EFFECT: Mapping[str, str] = {
    "log_level": "each stage keeps a full log",
    "project_location": "nothing is read from the program's folder",
    "validation_export": "the verdict is always written, and the score goes with the tables",
    "validation_frequency_threshold": "the score reads every cell above 0.5",
    "scale_contingency_table_target_frequencies": "the tables' expected counts are not scaled",
    "suppress_solely_categorical_correlations": "the score counts every term with SourceSTAT",
    "acceptable_validation_score": "the verdict says whether a run passes",
}
"""Each with what happens here instead."""

TEMPORARY = "!TEMP!"
"""As a place for results, this stands for a temporary folder."""
