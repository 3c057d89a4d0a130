"""What Snakemake's users and its workflow catalog expect of a workflow."""

import runpy
import shutil
import tomllib

import jsonschema
import pytest
import yaml
from packaging.requirements import Requirement

from tests.support.commands import call
from tests.support.paths import EXAMPLE, PROJECT, require_tool
from tests.support.sweeps import json_of

SCHEMA = PROJECT / "workflow/schemas/config.schema.yaml"
EXAMPLE_KEYS = yaml.safe_load((PROJECT / "config/config.yaml").read_text("utf-8"))


def faults_in(config):
    return list(jsonschema.Draft202012Validator(yaml.safe_load(SCHEMA.read_text("utf-8"))).iter_errors(config))


def test_the_schema_is_current():
    made = runpy.run_path(str(SCHEMA.with_name("make_schema.py")))["schema_text"]()
    assert SCHEMA.read_text("utf-8") == made, "Run `make schema`."
    jsonschema.Draft202012Validator.check_schema(yaml.safe_load(made))


def test_the_schema_takes_good_configs_and_refuses_bad_ones():
    without_size = {key: value for key, value in EXAMPLE_KEYS.items() if key != "t0_pop_size"}
    for size in ({"t0_pop_size": 5}, {"target_initial_population_size": 5}, {"sweep": {"t0_pop_size": [5, 6]}}):
        assert not faults_in(without_size | size | {"inputs_relative_to": "config", "record_export": True})
    for size in ({}, {"t0_pop_size": 0}, {"t0_pop_size": "many"}, {"t0_pop_size": 5, "sead": 1}):
        assert faults_in(without_size | size)


def test_condas_environment_has_what_the_jobs_import_and_conda_forge_as_its_only_channel():
    environment = yaml.safe_load((PROJECT / "envs/valipop.yaml").read_text("utf-8"))
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = {Requirement(line.lower()) for line in project["dependencies"]}
    *from_conda, from_pip = environment["dependencies"]
    lines = [*from_conda, *from_pip["pip"]]
    listed = {Requirement(line.replace("-base", "").replace("python=", "python==")) for line in lines}
    # The first is plain Python, and the others serve only the command.
    assert {library.name for library in needed - listed} == {"nicknames", "psutil", "snakemake", "tqdm"}
    assert environment["channels"] == ["conda-forge"]


def test_the_catalog_finds_its_files_and_can_draw_the_rules(tmp_path):
    usage = yaml.safe_load((PROJECT / ".snakemake-workflow-catalog.yml").read_text("utf-8"))["usage"]
    assert usage["software-stack-deployment"]["conda"] and (PROJECT / "config/README.md").is_file()
    test = shutil.copytree(PROJECT / ".test", tmp_path / ".test")
    done = call("snakemake", "-s", PROJECT / "workflow/Snakefile", "-c", "1", "-d", test, "--forceall", "--rulegraph")
    assert done.returncode == 0 and "simulate_target" in done.stdout, done.stdout


@pytest.mark.slow
def test_conda_gives_the_jobs_their_libraries_and_r(tmp_path):
    require_tool(not shutil.which("conda"), "conda is not installed")
    shutil.copytree(EXAMPLE, tmp_path / "resources/example")
    test = shutil.copytree(PROJECT / ".test", tmp_path / ".test")
    options = "--directory", test, "--configfile", test / "config.yaml", "--cores", "2", "--sdm", "conda"
    done = call("snakemake", *options, "--config", "validation_engine=r", "record_noise=light", cwd=PROJECT)
    assert done.returncode == 0 and "\nVerdict: pass." in done.stdout, done.stdout
    run = test / "results/example/main"
    assert json_of(run / "validation/summary.json")["engine"] == "r"
    versions = json_of(run / "provenance.json")["versions"]
    (environment,) = test.glob(".snakemake/conda/*/conda-meta")
    assert list(environment.glob(f"rpy2-{versions['rpy2']}-*")) and list(environment.glob(f"r-base-{versions['R']}-*"))
