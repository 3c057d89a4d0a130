import json
import re

import pandas as pd

from tests.support.commands import valipop
from tests.support.frames import assert_simulate_gives_the_same
from tests.support.paths import PROJECT
from tests.support.structures import TOWNS, csv_of, write_structure_files


def test_a_run_from_a_structure_needs_no_edit_of_ts_and_only_it_depends_on_the_structure(inputs, tmp_path):
    def run(*arguments):
        keys = f"var_data_files={inputs}", "t0=1900-01-01", "tE=1905-01-01", "t0_pop_size=5000", "output_tables=false"
        done = valipop("run", PROJECT / "config/config.yaml", *keys, *arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stdout
        return done.stdout

    write_structure_files(inputs, csv_of(TOWNS))
    assert "the run starts at t0" in run("initial_population=structure", "untracking_age=80", "output_links=true")
    folder = tmp_path / "results/example/main"
    summary = json.loads((folder / "validation/summary.json").read_text())
    assert (summary["alive_at_t0"], summary["fidelity"]["properties"]["population/structure"]) == (5000, "pass")
    assert 'id="rate-founders"' in (folder / "report.html").read_text()
    people = pd.read_parquet(folder / "population/people.parquet").query("resident")
    assert set(people["location"]) == {"Ayr", "Oban"} and str(people["entrance_date"].min()) == "1900-01-01"

    assert_simulate_gives_the_same(folder, tmp_path)

    write_structure_files(inputs, None, "sex,value\nM,2")
    other = valipop("validate", folder, "--inputs", inputs)
    assert other.returncode == 1 and "population/structure does not match" in other.stdout
    planned = run("initial_population=structure", "untracking_age=80", "output_links=true", "--", "--dry-run")
    assert re.search(r"^simulate_preliminary +1$", planned, re.MULTILINE)
    assert "parse_structure" not in run("run_name=burn-in", "--", "--dry-run")
