"""The arguments of `valipop`. Each command's module is imported only when it runs."""

import argparse
import logging
import sys
from importlib import import_module
from pathlib import Path

from valipop_core.cli import import_
from valipop_core.foundation.errors import ValipopError
from valipop_core.foundation.stage import log, log_to

_ERROR, _CANNOT_VALIDATE, _INTERRUPTED = 1, 2, 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="valipop", description="Make synthetic genealogical populations and check them."
    )
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str, **options: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, epilog=options.get("epilog"))

    run = command("run", "Run the pipeline.", epilog="Arguments after -- go to Snakemake, as in -- --cores 4.")
    run.add_argument("config", type=Path, help="a YAML file, or a ValiPop 'key = value' file")
    run.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="settings that replace the file's")

    init = command("init", "Write an example config and input set to edit.")
    init.add_argument("folder", type=Path)

    check = command("check", "Report every fault in an input set, and what the set implies.")
    check.add_argument("input_dir", type=Path)

    import_.add_arguments(command("import", "Convert published tables into an input set."))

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
    return parser


def main() -> int:
    given = sys.argv[1:]
    split = given.index("--") if given[:1] == ["run"] and "--" in given else len(given)
    arguments = _parser().parse_args(given[:split], argparse.Namespace(snakemake=given[split + 1 :]))
    log_to(logging.StreamHandler(), logging.INFO)
    try:
        module = "import_" if arguments.command == "import" else arguments.command
        return int(import_module(f"valipop_core.cli.{module}").execute(arguments))
    except (ValipopError, OSError) as error:
        log.error("%s", error)
        return _CANNOT_VALIDATE if arguments.command == "validate" else _ERROR
    except KeyboardInterrupt:
        return _INTERRUPTED
