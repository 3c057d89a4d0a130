"""Later stages see only the parsed tables and the settings, so if those are the same then so are the records."""

import shutil

import pytest

from tests.inputs.support import with_one_file_each
from tests.support.paths import EXAMPLE, PROJECT
from tests.support.resaving import WAYS, WORKBOOKS, resave, resave_inputs, workbook
from valipop_core.config.reading import read_settings
from valipop_core.inputs import properties as props
from valipop_core.inputs.parse import parse
from valipop_core.inputs.structure_files import read_cells
from valipop_core.storage.inputs import write_tables

CONFIG = PROJECT / "config/config.yaml"


def parsed_bytes(inputs, scratch):
    parsed = parse(inputs, props.PROPERTIES)
    assert (parsed.faults, parsed.warnings) == ([], [])
    write_tables(parsed.tables, scratch / "parsed")
    return (scratch / "parsed").read_bytes()


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """A file of each property, and what they are read as."""
    scratch = tmp_path_factory.mktemp("clean")
    folder = with_one_file_each(shutil.copytree(EXAMPLE, scratch / "inputs"))
    return folder, parsed_bytes(folder, scratch)


@pytest.mark.parametrize("way", [way for way in WAYS if not way.startswith("dates")])
def test_a_whole_input_set(way, clean, tmp_path):
    folder, due = clean
    inputs = shutil.copytree(folder, tmp_path / "inputs")
    resave_inputs(inputs, [way])
    assert any(path.read_bytes() != (inputs / path.relative_to(folder)).read_bytes() for path in folder.rglob("*.txt"))
    assert parsed_bytes(inputs, tmp_path) == due


@pytest.mark.parametrize("form", ["YAML", "key = value"])
@pytest.mark.parametrize("way", WAYS)
def test_its_config(way, form, tmp_path):
    def saved(text):
        text = WAYS[way][1](f"# Zoë's run\n{text}")
        if form == "YAML" or isinstance(text, bytes):
            return text
        return text.replace(": ", " = ").replace(":\xa0", "\xa0=\xa0")

    config = shutil.copy(CONFIG, tmp_path / "config")
    resave(config, saved)
    assert read_settings(config) == read_settings(CONFIG)


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_workbooks_in_an_input_set(kind, inputs):
    chosen = [props.RATIO_BIRTH, props.PARTNERING, props.SURNAME]
    for path in (path for prop in (*chosen, props.STRUCTURE) for path in props.files_of(prop, inputs)):
        resave(
            path,
            lambda text, path=path: workbook(kind, Table=text.replace(",", "\t") if path.suffix == ".csv" else text),
        )
    for table, due in zip(parse(inputs, chosen).tables, parse(EXAMPLE, chosen).tables, strict=True):
        assert (table.rows, table.columns, table.values.tolist()) == (due.rows, due.columns, due.values.tolist())
    assert read_cells(props.STRUCTURE, inputs).equals(read_cells(props.STRUCTURE, EXAMPLE))


def test_folders_in_another_letter_case(inputs):
    (inputs / "annotations/surname").rename(inputs / "annotations/Surname")
    (inputs / "annotations").rename(inputs / "ANNOTATIONS")
    assert len(parse(inputs, [props.SURNAME]).tables) == 1
