"""The example of a paper's workflow that uses ours as a module."""

import shutil

import pandas as pd
import yaml

from tests.support.commands import call
from tests.support.paths import EXAMPLE, PROJECT


def test_a_papers_rule_reads_the_population_of_the_module(tmp_path):
    paper = shutil.copytree(
        PROJECT / "examples/paper", tmp_path / "paper", ignore=shutil.ignore_patterns("results", ".*")
    )
    config = yaml.safe_load((paper / "config.yaml").read_text("utf-8"))
    assert (PROJECT / "examples/paper" / config["population"]["var_data_files"]).samefile(EXAMPLE)
    config["population"] |= {"var_data_files": str(EXAMPLE), "t0_pop_size": 300}
    (paper / "config.yaml").write_text(yaml.safe_dump(config), "utf-8")

    done = call("snakemake", "births_by_decade", "--cores", "2", cwd=paper)
    assert done.returncode == 0, done.stdout
    table = pd.read_csv(paper / "results/births_by_decade.csv")
    people = pd.read_parquet(paper / "results/paper/main/population/people.parquet")
    assert table["decade"].tolist() == list(range(1700, 1920, 10))
    assert table["births"].sum() == (people["resident"] & people["immigration_date"].isna()).sum()

    rest = call("snakemake", "--dry-run", cwd=paper).stdout
    assert "rule valipop_write_report:" in rest and "rule valipop_record_provenance:" in rest
    assert "rule valipop_simulate_target:" not in rest
