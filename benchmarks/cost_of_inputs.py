"""Large inputs: what it costs to read them, and to refuse those that are past a limit."""

import gzip
import io
import json
import os
import pickle
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import openpyxl  # type: ignore[import-untyped]

from valipop_core import limits
from valipop_core.config.reading import read_settings
from valipop_core.households.addresses import draw_addresses
from valipop_core.identities.names import draw_names
from valipop_core.inputs import properties as props
from valipop_core.inputs.geography import read_geography
from valipop_core.inputs.parse import parse_group
from valipop_core.inputs.periods import Rates, rates_between
from valipop_core.paths import EXAMPLE_CONFIG, example_inputs
from valipop_core.population.columns import Population
from valipop_core.simulation.engine import Simulation

SETTINGS = read_settings(EXAMPLE_CONFIG)
HEADER = (
    "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,Location,VarID,Variant,Time,"
    "MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,ASFR,PASFR,Births\n"
)
VARIANTS = ("Medium", "High", "Low", "Constant fertility")


def rates(inputs: Path, group: str) -> Rates:
    return rates_between(parse_group(inputs, group), SETTINGS.tS, SETTINGS.tE, 12)


@contextmanager
def example_to_edit() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        yield shutil.copytree(example_inputs(), Path(scratch, "inputs"))


def simulate(inputs: Path) -> None:
    simulation = Simulation(SETTINGS, rates(inputs, "demography"), seed=1)
    simulation.run(SETTINGS.tS, SETTINGS.tE)
    (inputs / "population.pickle").write_bytes(pickle.dumps(simulation.state.population()))
    use_streets(inputs, simulation.state.population())  # Compiles the kernels, so that no measurement does.


def write_names(inputs: Path, count: int) -> None:
    shares = 1 / np.arange(10, count + 10)
    order = np.random.default_rng(1).permutation(count)
    rows = (f"Námé{name:x}\t{share:.6e}\n" for name, share in zip(order, shares / shares.sum(), strict=True))
    props.files_of(props.SURNAME, inputs)[0].write_text("YEAR\t1900\nDATA\n" + "".join(rows), "utf-8")


def write_streets(inputs: Path, count: int) -> None:
    corners = np.random.default_rng(1).uniform((55, -6), (58, -2), (count, 2)).round(5).tolist()
    streets = [
        {"road": f"Road {i}", "town": f"Town {i // 200}", "boundingbox": [south, south + 0.001, west, west + 0.001]}
        for i, (south, west) in enumerate(corners)
    ]
    props.files_of(props.GEOGRAPHY, inputs)[0].write_text(json.dumps(streets, indent=1), "utf-8")


def use_names(inputs: Path, population: Population) -> None:
    draw_names(population.people, rates(inputs, "names"), seed=1)


def use_streets(inputs: Path, population: Population) -> None:
    end = int(population.people.entry[population.people.resident].max())
    draw_addresses(population, {}, *read_geography(inputs)[:2], 1, end, seed=1)


def cost(use: Callable[[Path, Population], None], inputs: Path) -> tuple[float, float]:
    """CPU seconds without the imports, and the whole process's peak memory in MiB."""
    population = pickle.loads((inputs / "population.pickle").read_bytes())
    began = time.process_time()
    use(inputs, population)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return time.process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def in_a_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def large_inputs(names: int, streets: int) -> None:
    """The cost of a name table and a geography at their usual size, and at ten times that."""
    with example_to_edit() as inputs:
        in_a_new_process(simulate, inputs)
        for what, usual, write, use in (
            ("names", names, write_names, use_names),
            ("streets", streets, write_streets, use_streets),
        ):
            costs = []
            for count in (usual, 10 * usual):
                in_a_new_process(write, inputs, count)
                costs.append(in_a_new_process(cost, use, inputs))
                print(f"{count:,} {what}, read and drawn from: {costs[-1][0]:.1f} CPU s, {costs[-1][1]:.0f} MiB")
            seconds, memory = np.divide(costs[1], costs[0])
            print(f"Ten times the {what}: {seconds:.1f} times the time, {memory:.1f} times the memory")


def time_refusal(what: str, *arguments: str | Path, cwd: Path) -> None:
    began, before = time.perf_counter(), os.times()
    done = subprocess.run(
        [sys.executable, "-m", "valipop_core", *arguments],
        cwd=cwd,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "limit" in done.stdout + done.stderr, done
    cpu = sum(os.times()[2:4]) - sum(before[2:4])
    print(f"valipop {arguments[0]} refuses {what} in {time.perf_counter() - began:.1f} s ({cpu:.1f} CPU s)")


def refusals() -> None:
    """The time that it takes to refuse a file that is past a limit, in 2 GiB of memory."""
    with example_to_edit() as inputs:
        table = props.files_of(props.MARRIAGE, inputs)[0]
        for what, content, size in (
            ("a file of 10 GB", "", 10**10),
            ("too many lines", "DATA\n" + "0\t0\n" * limits.MAX_LINES, None),
            ("too many cells", "DATA\n0+" + "\t0" * limits.MAX_CELLS, None),
        ):
            table.write_text(content, "utf-8")
            os.truncate(table, size or len(content))
            time_refusal(what, "check", inputs, cwd=inputs.parent)
            time_refusal(what, "run", EXAMPLE_CONFIG, f"var_data_files={inputs}", cwd=inputs.parent)
        for what, workbook in large_workbooks():
            table.write_bytes(workbook)
            time_refusal(what, "import", "names", table, "--into", inputs, cwd=inputs.parent)
            time_refusal(what, "check", inputs, cwd=inputs.parent)
            time_refusal(what, "run", EXAMPLE_CONFIG, f"var_data_files={inputs}", cwd=inputs.parent)


def large_workbooks() -> Iterator[tuple[str, bytes]]:
    book, plain = openpyxl.Workbook(), io.BytesIO()
    book.worksheets[0].append([1, 2])
    book.save(plain)
    for what, cell, padding in (
        ("a workbook that unpacks to 3 GB", b"B1", 3000),
        ("a workbook with too many cells", b"Z999999", 0),
        ("a workbook that needs too much memory", b"ZZ99999", 0),
    ):
        content = io.BytesIO()
        with ZipFile(plain) as old, ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as new:
            for name in old.namelist():
                with new.open(name, "w", force_zip64=True) as part:
                    part.write(old.read(name).replace(b'"B1"', b'"%s"' % cell))
                    part.writelines([b" " * limits.MEGABYTE] * padding * name.endswith("sheet1.xml"))
        yield what, content.getvalue()


def write_download(path: Path, places: int) -> int:
    """Gives the size of the text."""
    rows = [
        f"{number},{variant},{year},{year}.5,{age},{age},1,{60 + age / 7:.3f},2.857,{year / 13:.3f}\n"
        for number, variant in enumerate(VARIANTS)
        for year in range(1950, 2101)
        for age in range(15, 50)
    ]
    with gzip.open(path, "wt", encoding="utf-8-sig", compresslevel=1) as file:
        size = file.write(HEADER)
        for code in range(places):
            place = f'{code},{code},,AAA,AA,{code},4,Country/Area,900,"Place {code}, Rep. of",'
            size += file.write(place + place.join(rows))
    return size


def un_download(places: int) -> None:
    """The cost of importing one country from a download of the UN's size: every place and variant, by single ages."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "WPP2024_Fertility_by_Age1.csv.gz")
        size = write_download(path, places)
        command = ["import", "wpp", str(path), "--country", f"Place {places // 2}", "--into", f"{folder}/inputs"]
        process = subprocess.Popen([sys.executable, "-m", "valipop_core", *command], stdout=subprocess.DEVNULL)
        _, status, used = os.wait4(process.pid, 0)
        assert status == 0
    print(f"{size / 1e6:,.0f} MB of text: {used.ru_utime + used.ru_stime:.1f} CPU s, {used.ru_maxrss / 1000:.0f} MB")
