"""The migration that `import wpp` derives, judged by a projection that shares no code with it."""

import shlex
import shutil

import numpy as np
import pandas as pd
import pytest

from tests.countries.projection import project, structure_in
from tests.importers.downloads import write_downloads
from tests.importers.support import run_import, snapshot, write_wpp
from tests.support.paths import EXAMPLE, SHARED, needs_shared
from valipop_core import simulate
from valipop_core.importers import wpp
from valipop_core.importers.published import sources_in
from valipop_core.inputs import properties as props
from valipop_core.inputs.migrants import FLOWS
from valipop_core.inputs.properties import files_of

THIRTY = SHARED / "wpp2019-thirty"


def by_five_years(people):
    return people[:, :85].reshape(2, -1, 5).sum(axis=2)


def written_unchecked(conversion, inputs):
    """The projection parses all of some 300 files, so the import's own check would only double the cost."""
    for folder, files in conversion.files.items():
        (inputs / folder).mkdir(parents=True)
        for name, text in files.items():
            (inputs / folder / name).write_text(text, "utf-8")
    return inputs


def test_yearly_tables_lead_from_the_first_population_to_the_last(tmp_path):
    inputs = run_import("wpp", write_downloads(tmp_path / "un"), "--country", "Ruritania", into=tmp_path / "inputs")
    projected = project(inputs, 1950, 1954).people
    assert by_five_years(projected) == pytest.approx(by_five_years(structure_in(inputs, 1954)), rel=0.01)


@needs_shared
@pytest.mark.parametrize("country", ["Qatar", "Syrian Arab Republic", "Sweden"])
def test_a_real_country_ends_as_the_un_has_it_with_the_uns_net_migration(tmp_path, country):
    inputs = written_unchecked(wpp.convert(sources_in([THIRTY]), country), tmp_path)
    projection, un = project(inputs, 1950, 2020), structure_in(inputs, 2020)
    assert projection.people.sum() == pytest.approx(un.sum(), rel=0.005)
    assert by_five_years(projection.people) / un.sum() == pytest.approx(by_five_years(un) / un.sum(), abs=0.001)
    published = pd.read_csv(THIRTY / "migration.txt", sep="\t", index_col="name").loc[country, "1950-1955":"2015-2020"]
    totals = np.array([structure_in(inputs, year).sum() for year in range(1955, 2025, 5)])
    gaps = (projection.net_migrants.reshape(-1, 5).sum(axis=1) - 1000 * published.to_numpy(float)) / totals
    assert np.abs(gaps).max() < 0.01


def test_derived_tables_take_the_place_of_the_examples_and_go_with_the_next_closed_import(inputs, tmp_path):
    source, own = write_wpp(tmp_path / "wpp"), snapshot(inputs / props.MIGRATION.folder)
    run_import("wpp", source, "--country", "Ruritania", "--no-migration", into=inputs)
    assert snapshot(inputs / props.MIGRATION.folder) == own and not (inputs / "migration").exists()

    run_import("wpp", source, "--country", "Ruritania", into=inputs)
    assert [len(files_of(prop, inputs)) for prop in (props.MIGRATION, *FLOWS)] == [0, 5, 5, 5, 5]
    assert snapshot(inputs / "replaced/2" / props.MIGRATION.folder) == own

    shutil.rmtree(inputs / FLOWS[0].folder)
    shutil.copytree(EXAMPLE / props.MIGRATION.folder, inputs / FLOWS[0].folder)
    run_import("wpp", source, "--country", "Upper Ruritania", "--no-migration", into=inputs)
    assert [len(files_of(prop, inputs)) for prop in FLOWS] == [1, 0, 0, 0], "a user's own table stays"


def test_without_populations_there_is_a_note_and_no_migration(inputs, tmp_path, capsys):
    source = write_wpp(tmp_path / "wpp")
    run_import("wpp", source / "mxF.txt", source / "mxM.txt", "--country", "Ruritania", into=inputs)
    assert "No migration is derived" in capsys.readouterr().out
    assert files_of(props.MIGRATION, inputs) and not (inputs / "migration").exists()


def test_real_rates_retire_the_examples_crisis_and_seasons_but_not_a_users_own(inputs, tmp_path):
    (inputs / props.DEATH_SEASON.folder / "all.txt").write_text("YEAR\t1900\nDATA\n1-12\t1\n")
    run_import("wpp", write_wpp(tmp_path / "wpp"), "--country", "Ruritania", into=inputs)
    assert [len(files_of(prop, inputs)) for prop in (props.CRISES, props.BIRTH_SEASON, props.DEATH_SEASON)] == [0, 0, 1]


def test_the_printed_command_makes_room_where_the_streets_are_too_few(inputs, tmp_path, capsys):
    street = '[{"address": {"road": "Only Street"}, "boundingbox": [56, 56.1, -3, -2.9], "maximumNumberOfAbodes": 99}]'
    files_of(props.GEOGRAPHY, inputs)[0].write_text(street)
    run_import("wpp", write_downloads(tmp_path / "un"), "--country", "Ruritania", into=inputs)
    keys = dict(word.split("=") for word in shlex.split(capsys.readouterr().out.splitlines()[-1]) if "=" in word)
    run = simulate(keys.pop("var_data_files"), **keys, seed=1)
    assert run.addresses["house_number"].max() > 99
