"""`valipop import`: published tables, converted into an input set.

The parser loads this module for every command, so the importers are loaded only when they run.
"""

import shlex
import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from valipop_core.errors import ValipopError
from valipop_core.limits import FIRST_YEAR, LAST_YEAR

if TYPE_CHECKING:
    from valipop_core.importers.conversion import Conversion
    from valipop_core.importers.published import Source

_NAME_KINDS = ("female_forename", "male_forename", "surname")
_OWN_LAYOUTS = ("names", "lifetable", "fertility")
_ONLY_FOR = {
    ("kind", "--as"): ("names",),
    ("immigrants", "--immigrants"): ("names",),
    ("sex", "--sex"): ("lifetable",),
    ("no_migration", "--no-migration"): ("wpp",),
    ("places", "--places"): ("census",),
    ("country", "--country"): ("wpp", "hmd", "hfd", *_OWN_LAYOUTS),
    ("where", "--where"): _OWN_LAYOUTS,
    **{(key, f"--{key}"): (*_OWN_LAYOUTS, "census") for key in ("year", "columns", "credit")},
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "publisher",
        choices=("wpp", "hmd", "hfd", *_OWN_LAYOUTS, "census"),
        type=str.lower,
        help="the UN's World Population Prospects, the Human Mortality or Fertility Database, lists of names, "
        "a statistics office's life table or rates of fertility, or a transcript of a census",
    )
    parser.add_argument("sources", nargs="+", type=Path, metavar="SOURCE", help="a file, or a folder of them")
    parser.add_argument("--country", metavar="NAME", help="its name or code; needed if the files hold several")
    parser.add_argument("--into", required=True, type=Path, metavar="INPUT_DIR", help="the input set to change")
    parser.add_argument("--no-migration", action="store_true", help="with wpp: derive no emigration or immigration")
    parser.add_argument("--sheet", metavar="NAME", help="the sheet to read, of a workbook that has several")
    own = parser.add_argument_group(", ".join((*_OWN_LAYOUTS, "census")))
    own.add_argument(
        "--columns",
        action="append",
        default=[],
        metavar="ROLE=HEADING,...",
        help="which column is which, by heading or by number from 1. The roles are sex, year and country; name and "
        "count; age, qx, mx and lx; or age and rate. female=CODE,male=CODE give the sexes' codes. A census has "
        "household, surname, forename, relation, condition, sex, age, occupation, parish, birthplace and others",
    )
    own.add_argument("--where", action="append", default=[], metavar="HEADING=VALUE", help="take only these rows")
    own.add_argument("--year", help="such as 1950 or 2017-2019: those to take, or those of a table that gives none")
    own.add_argument("--credit", metavar="TEXT", help="the publisher, for the header of the written files")
    own.add_argument("--sex", choices=("female", "male", "both"), type=str.lower, help="with lifetable: whose it is")
    own.add_argument("--as", dest="kind", choices=_NAME_KINDS, help="with names: whose they are")
    own.add_argument("--immigrants", action="store_true", help="with names: they are those of immigrants")
    own.add_argument("--places", type=Path, metavar="FILE", help="with census: a table of parishes and their positions")


def execute(arguments: Namespace) -> int:
    from valipop_core.importers.install import install
    from valipop_core.importers.outdated import retire_examples_calendar

    try:
        _check(arguments)
        conversion = _convert(arguments)
        if arguments.publisher != "census":  # It only scales the rates that are there.
            retire_examples_calendar(conversion, arguments.into)
        backup = install(conversion, arguments.into)
    except ValipopError as error:
        raise ValipopError(f"{error}\nNothing was changed.") from error
    _show_changes(conversion, arguments.into, backup)
    _show_next_step(arguments.into)
    return 0


def _check(arguments: Namespace) -> None:
    for (key, option), publishers in _ONLY_FOR.items():
        if getattr(arguments, key) and arguments.publisher not in publishers:
            raise ValipopError(f"{option} is only for {', '.join(publishers)}.")
    if (arguments.into / "inputs/death").is_dir() and not (arguments.into / "death").exists():
        if arguments.publisher != "census":
            advice = f"Did you mean --into {arguments.into / 'inputs'}?"
            raise ValipopError(f"{arguments.into} is not an input set. {advice}")
        arguments.into /= "inputs"  # A twin is fitted to a whole study.


def _convert(arguments: Namespace) -> "Conversion":
    from valipop_core.importers import hfd, hmd, wpp
    from valipop_core.importers.outdated import retire_outdated_migration
    from valipop_core.importers.published import sources_in
    from valipop_core.reading.workbooks import is_workbook

    sources, country, sheet = sources_in(arguments.sources), arguments.country, arguments.sheet
    if sheet is not None and not any(is_workbook(source.path) for source in sources):
        raise ValipopError("--sheet is for workbooks, and none of the sources is one.")
    if arguments.publisher == "census":
        from valipop_core.cli import import_census

        return import_census.convert(arguments)
    if arguments.publisher in _OWN_LAYOUTS:
        return _convert_own_layout(sources, arguments)
    if arguments.publisher == "wpp":
        conversion = wpp.convert(sources, country, sheet, migration=not arguments.no_migration)
        retire_outdated_migration(conversion, arguments.into)
        return conversion
    return {"hmd": hmd.convert, "hfd": hfd.convert}[arguments.publisher](sources, country, sheet)


def _convert_own_layout(sources: list["Source"], arguments: Namespace) -> "Conversion":
    from valipop_core.importers import fertility, lifetable, names
    from valipop_core.importers.request import Request
    from valipop_core.importers.series import keep_earlier_years
    from valipop_core.importers.spans import years_in

    year = None if arguments.year is None else years_in(arguments.year)
    if arguments.year is not None and not year:
        due = f"a year between {FIRST_YEAR} and {LAST_YEAR - 1}, or a span such as 2017-2019"
        raise ValipopError(f"--year {arguments.year} is not {due}.")
    request = Request(arguments.country, year, arguments.sheet, arguments.where, arguments.columns, arguments.credit)
    if arguments.publisher == "names":
        conversion = names.convert(sources, request, arguments.kind, arguments.immigrants)
    elif arguments.publisher == "lifetable":
        conversion = lifetable.convert(sources, request, arguments.sex)
    else:
        conversion = fertility.convert(sources, request)
    keep_earlier_years(conversion, arguments.into)
    return conversion


def _show_changes(conversion: "Conversion", input_dir: Path, backup: Path | None) -> None:
    from valipop_core.importers.overview import example_folders

    for note in dict.fromkeys(conversion.notes):
        print(f"Note: {note}")
    print(f"Replaced in {input_dir}{f', for {conversion.population}' if conversion.population else ''}:")
    width = max(map(len, conversion.contents))
    for folder, contents in conversion.contents.items():
        print(f"  {folder:{width}}  {contents}")
    if backup:
        print(f"The earlier files are kept in {backup}, which runs ignore.")
    if folders := example_folders(input_dir):
        print("These still hold the example's values, which are not of your population:")
        print(textwrap.fill(", ".join(folders), 100, initial_indent="  ", subsequent_indent="  "))


def _show_next_step(input_dir: Path) -> None:
    from valipop_core.importers.next_run import settings_to_run
    from valipop_core.importers.overview import missing_folders

    if missing := missing_folders(input_dir):
        print(f"A run also needs {', '.join(missing)}.\n'valipop init' writes a whole input set to import into.")
        return
    config = input_dir.parent / "config.yaml"
    in_a_study = input_dir.name == "inputs" and config.is_file()
    files = [str(config)] if in_a_study else ["CONFIG", f"var_data_files={input_dir}"]
    settings, notes = settings_to_run(input_dir, config if in_a_study else None)
    for note in notes:
        print(note)
    print(f"To run it:\n  {shlex.join(['valipop', 'run', *files, *settings])}")
