"""`valipop import`: published tables as an input set."""

from argparse import ArgumentParser
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("kind", choices=("wpp", "hmd", "hfd", "names"))
    parser.add_argument("sources", nargs="+", type=Path, metavar="SOURCE")
    parser.add_argument("--country", metavar="NAME")
    parser.add_argument("--into", type=Path, required=True, metavar="INPUT_DIR")
