"""The arguments of `valipop`. Each command's module is imported only when it runs."""

import argparse
import io
import logging
import os
import resource
import shutil
import sys
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from valipop_core.cli import import_
from valipop_core.errors import ValipopError
from valipop_core.limits import LEAST_ADDRESS_SPACE, MEGABYTE
from valipop_core.log import log, log_to
from valipop_core.paths import EXAMPLES, SLURM_PROFILE

_ERROR, _CANNOT_VALIDATE, _INTERRUPTED, _BROKEN_PIPE = 1, 2, 130, 141


def _study_or_path(given: str) -> Path:
    """A study's folder stands for its config. An input set that holds a config is still an input set."""
    config = Path(given, "config.yaml")
    with suppress(OSError):
        if config.is_file() and not config.with_name("death").is_dir():
            return config
    return Path(given)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="valipop", description="Make synthetic genealogical populations and check them."
    )
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str, epilog: str | None = None) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, epilog=epilog)

    run = command("run", "Run the pipeline.", epilog="Arguments after -- go to Snakemake, as in -- --cores 4.")
    run.add_argument("config", type=_study_or_path, help="a study, a YAML file, or a ValiPop 'key = value' file")
    run.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="settings that replace the file's")
    run.add_argument("--slurm", action="store_true", help="submit the jobs to a Slurm cluster")
    run.add_argument("--verbose", action="store_true", help="show all of Snakemake's output, in place of the progress")

    init = command("init", "Write a study to edit: an example's config and inputs, and a Snakefile.")
    init.add_argument("folder", type=Path)
    init.add_argument("--example", type=str.lower, choices=list(EXAMPLES), default="island", help="which one to copy")

    check = command("check", "Report every fault in an input set, and what the set implies.")
    check.add_argument(
        "input_dir",
        type=_study_or_path,
        metavar="INPUT_DIR",
        help="an input set, or a study or config to check together with its inputs",
    )

    import_.add_arguments(command("import", "Convert published tables into an input set."))

    compare = command("compare", "Set each mark of a real census beside that of a run's nearest census.")
    compare.add_argument("run_dir", type=Path)
    compare.add_argument("transcript", type=Path, help="a table or workbook, with a row for each person")
    compare.add_argument("--columns", action="append", default=[], metavar="ROLE=HEADING,...", help="as for import")
    compare.add_argument("--sheet", metavar="NAME", help="which sheet, if a workbook has several")
    compare.add_argument("--year", help="of the census, if the file gives none or several")

    calibrate = command(
        "calibrate",
        "Learn a noise profile from your own true pairs of records.",
        epilog="The columns are forename_a, forename_b, surname_a, surname_b, birth_year_a and birth_year_b. "
        "Any two that go together may be absent. The headings of linkage tools are known too, and so is a table of "
        "records with a column of clusters.",
    )
    calibrate.add_argument("pairs", type=Path, help="a table or workbook, with a row for each person")
    calibrate.add_argument("--output", type=Path, required=True, metavar="PROFILE", help="the YAML file to write")
    calibrate.add_argument("--sheet", metavar="NAME", help="which sheet, if a workbook has several")
    calibrate.add_argument(
        "--columns",
        action="append",
        default=[],
        metavar="ROLE=HEADING,...",
        help="which column is which: those below and match, or forename, surname, birth_year and cluster",
    )

    benchmark = command("benchmark", "Write a linkage benchmark to publish: blind records, answers and a data sheet.")
    benchmark.add_argument("run", metavar="RUN", help="a run with links, or a standard one: small, medium or large")
    benchmark.add_argument("folder", type=Path, metavar="DIR")

    links = command(
        "score-links",
        "Score a linker's results, with its recall by group.",
        epilog="The file has the columns left and right, which are record_ids, and may have score. "
        "For the task people, it has mention_id and cluster.",
    )
    links.add_argument("folder", type=Path, metavar="RUN_OR_DIR", help="a run with links, or a benchmark's folder")
    links.add_argument("task", help="such as people, siblings, census_1871_1881 or marriage.bride:death.deceased")
    links.add_argument("file", type=Path, help="a table or workbook")
    links.add_argument("--part", choices=("training", "test"), help="score only the records of this part")
    links.add_argument("--json", action="store_true", help="print the scores as JSON")

    score = command("score", "Give the ValiPop score of contingency tables, ours or the Java program's.")
    score.add_argument("tables_dir", type=Path)
    score.add_argument("--engine", choices=("auto", "r", "builtin"), default="auto")
    score.add_argument("--years", nargs=2, type=int, metavar=("FIRST", "LAST"), help="as validation_years")
    score.add_argument("--greatest-birthing-age", type=int, default=55, metavar="AGE", help="default: 55")

    validate = command(
        "validate",
        "Check a finished run against its inputs.",
        epilog="Exits 0 on pass, 1 on fail, 3 on inconclusive, and 2 if the check cannot be made.",
    )
    validate.add_argument("run_dir", type=Path)
    validate.add_argument("--inputs", type=Path, metavar="INPUT_DIR", help="check against these inputs instead")
    validate.add_argument("--output", type=Path, metavar="CSV", help="write every comparison to this file")

    reproduce = command(
        "reproduce",
        "Make a finished run again from nothing, and compare.",
        epilog="Exits 0 if the results are the same, else 1. The scratch folder is made under TMPDIR.",
    )
    reproduce.add_argument("run_dir", type=Path, help="a run, or an unpacked archive")
    reproduce.add_argument("--cores", default="all", metavar="N")

    archive = command("archive", "Pack a run's config, inputs, provenance and report, for others to reproduce.")
    archive.add_argument("run_dir", type=Path)
    archive.add_argument("zip_file", type=Path, nargs="?", help="default: <run_purpose>-<run_name>.zip")
    for reader in (reproduce, archive):
        reader.add_argument("--inputs", type=Path, metavar="INPUT_DIR", help="where the inputs are, if they have moved")
    return parser


def _arguments(given: list[str], snakemake: list[str]) -> argparse.Namespace:
    parser = _parser()
    arguments, rest = parser.parse_known_args(given, argparse.Namespace(snakemake=snakemake, slurm=False))
    # argparse takes no more KEY=VALUE after an option.
    if arguments.command == "run" and not any(word.startswith("-") for word in rest):
        arguments.overrides = [*arguments.overrides, *rest]
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if arguments.slurm:
        if not shutil.which("sbatch"):
            parser.error("--slurm needs Slurm's sbatch, which is not on PATH. Run this on a cluster's login node.")
        if not find_spec("snakemake_executor_plugin_slurm"):
            parser.error("--slurm needs Snakemake's plugin: pip install snakemake-executor-plugin-slurm")
        arguments.snakemake += ["--profile", str(SLURM_PROFILE)]
    return arguments


def _execute(arguments: argparse.Namespace) -> int:
    module = "import_" if arguments.command == "import" else arguments.command.replace("-", "_")
    return int(import_module(f"valipop_core.cli.{module}").execute(arguments))


def _execute_within_memory(arguments: argparse.Namespace) -> int:
    """Under `ulimit -v`, Snakemake and the libraries hang or fail in words that do not name it."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return _execute(arguments)
    cause = f"`ulimit -v` allows each process only {limit // MEGABYTE:,} MB"
    if limit < LEAST_ADDRESS_SPACE:
        raise ValipopError(f"{cause}, and even a small run needs {LEAST_ADDRESS_SPACE // MEGABYTE:,}. Raise the limit.")
    if status := _execute(arguments):
        log.warning("%s. If nothing above names another cause, raise the limit.", cause)
    return status


def main() -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A name that the locale lacks must not end the command.
            stream.reconfigure(errors="backslashreplace")
    given = sys.argv[1:]
    split = given.index("--") if given[:1] == ["run"] and "--" in given else len(given)
    arguments = _arguments(given[:split], snakemake=given[split + 1 :])
    log_to(logging.StreamHandler(), logging.INFO)
    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        # Arrow's own allocator reserves a gigabyte at once, which `ulimit -v` counts as used.
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    try:
        return _execute_within_memory(arguments) if arguments.command in ("run", "reproduce") else _execute(arguments)
    except BrokenPipeError:  # As under `head`, which has read all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except (ValipopError, OSError, MemoryError) as error:
        log.error("%s", "There is not enough memory for this." if isinstance(error, MemoryError) else error)
        return _CANNOT_VALIDATE if arguments.command == "validate" else _ERROR
    except KeyboardInterrupt:
        return _INTERRUPTED
