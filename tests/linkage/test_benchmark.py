"""A benchmark's folder, and `valipop score-links` on it."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from copy import copy
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.chance import DEVIATIONS
from tests.support.commands import valipop
from tests.support.paths import PROJECT, require_tool
from tests.support.runs import simulated
from valipop_core import ValipopError, open_run, score_clusters
from valipop_core.interface.answers import PublishedAnswers
from valipop_core.interface.benchmark import write_benchmark
from valipop_core.linkage.data_sheet import Origin
from valipop_core.linkage.link_files import read_linked_clusters, read_linked_pairs
from valipop_core.linkage.tasks import all_tasks
from valipop_core.pipeline.hard_to_link import hard_to_link
from valipop_core.validation.realism.linking import MARKS, TwoFiles

ORIGIN = Origin("9.9", {"seed": 1}, "valipop benchmark", {})
TASKS = all_tasks([1871, 1881])


def run_with(noise):
    return simulated(t0_pop_size=1000, record_noise=noise)


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    made = {noise: tmp_path_factory.mktemp(noise) for noise in ("none", "historical")}
    for noise, folder in made.items():
        write_benchmark(run_with(noise), folder, ORIGIN)
    return made


@pytest.fixture(params=["none", "historical"])
def either(folders, request):
    return folders[request.param]


@pytest.fixture
def noisy(folders):
    return folders["historical"]


def read(folder, name):
    return pd.read_csv(folder / f"{name}.csv", keep_default_na=False, na_values=[""], low_memory=False)


def places_agree(pairs):
    """In standard deviations of chance: how far the place of one record of a pair tells the other's."""
    # Each record counts once, in a random one of its pairs: its first would favour the low ids.
    pairs = pairs.sample(frac=1, random_state=1).drop_duplicates("left").drop_duplicates("right")
    return abs(stats.spearmanr(pairs["left"], pairs["right"]).statistic) * np.sqrt(len(pairs) - 1)


def test_ids_and_order_predict_no_link(either):
    """Ids run without a gap in the order of the rows, so the two say the same, and neither shows what is absent."""
    for path in (either / "blind").glob("*_records.csv"):
        assert set(read(path.parent, path.stem)["record_id"].diff()[1:]) == {1}
    mentions = read(either, "blind/mentions")
    assert mentions["record_id"].is_monotonic_increasing and mentions["mention_id"].is_monotonic_increasing
    for task in TASKS.keys() - {"siblings"}:
        pairs = read(either, f"answers/{task}")
        if task.startswith("census"):  # A household stands together and often stays so, and thus counts once.
            homes = read(either, "blind/census_1871_records").drop_duplicates("household_id")
            pairs = pairs[pairs["left"].isin(homes["record_id"])]
        assert places_agree(pairs) < DEVIATIONS, task
    siblings, births = read(either, "answers/siblings"), len(read(either, "blind/birth_records"))
    families = siblings["left_id"].map(run_with("none").people["partnership_id"])
    # Two random places lie a third of the file apart, with a variance of 1/18. A family's pairs are not independent.
    gaps = ((siblings["right"] - siblings["left"]) / births).groupby(families).mean()
    assert abs(gaps.mean() - 1 / 3) < DEVIATIONS * np.sqrt(1 / 18 / len(gaps))


def test_that_measure_does_see_the_enumerators_walk():
    assert places_agree(run_with("none").true_pairs("census_1871_1881")) > DEVIATIONS


def test_other_answers_leave_every_byte_of_the_blind_files_and_so_their_sizes(noisy, tmp_path):
    """The same records, were they all of different people."""
    other = copy(run_with("historical"))
    for cached in ("_mentions", "_answers", "mentions"):
        vars(other).pop(cached, None)
    other.roles = other.roles.assign(person_id=np.arange(len(other.roles)))
    write_benchmark(other, tmp_path, ORIGIN)
    one, two = ({path.name: path.read_bytes() for path in (at / "blind").iterdir()} for at in (noisy, tmp_path))
    assert one == two and len(one) == 6 and read(tmp_path, "answers/mentions")["person_id"].is_unique


def test_the_answers_fit_the_blind_records(either):
    blind, answers = read(either, "blind/mentions"), read(either, "answers/mentions")
    assert blind.iloc[:, :4].equals(answers.iloc[:, :4]) and "person_id" not in blind
    lines = read(either, "blind/census_1881_records").merge(blind, on="record_id")
    assert lines["surname_x"].equals(lines["surname_y"]) and len(lines) == (blind["record_type"] == "census_1881").sum()
    published = PublishedAnswers(either / "answers")
    listed, derived = map(published.task, ("census_1871_1881", "census_1871.person:census_1881.person"))
    pd.testing.assert_frame_equal(published.pairs(listed), published.pairs(derived))


def test_the_two_parts_share_no_person(either):
    mentions = read(either, "answers/mentions")
    training, test = (mentions[mentions["part"] == part] for part in ("training", "test"))
    assert not set(training["person_id"]) & set(test["person_id"])
    assert (mentions.groupby("record_id")["part"].nunique() == 1).all()
    assert len(test) > len(training) > len(mentions) / 10
    assert read(either, "answers/training/people")["mention_id"].tolist() == training["mention_id"].tolist()
    for task in TASKS:
        labelled, true = read(either, f"answers/training/{task}"), read(either, f"answers/{task}")
        assert labelled[["left", "right"]].isin(set(training["record_id"])).all(axis=None)
        assert (labelled.merge(true, how="left")["left_id"].notna() == labelled["match"]).all()
        assert set(labelled["match"]) == {0, 1}


def test_the_non_matches_are_hard(noisy):
    mentions = read(noisy, "blind/mentions").join(read(noisy, "answers/mentions")[["person_id", "part"]])
    pairs = read(noisy, "answers/training/people_pairs")
    left, right = (mentions.loc[pairs[side]].reset_index() for side in ("left", "right"))
    assert ((left["person_id"] == right["person_id"]) == pairs["match"]).all()
    assert set(left["part"]) == set(right["part"]) == {"training"}
    by_chance = (mentions["surname"].value_counts(normalize=True) ** 2).sum()
    assert (left["surname"] == right["surname"])[pairs["match"] == 0].mean() > max(0.5, 5 * by_chance)


def scores(*arguments):
    done = valipop("score-links", *arguments, "--json")
    assert done.returncode == 0, done.stdout
    return json.loads(done.stdout)


def test_a_linker_in_r_is_scored_with_the_folder_alone(noisy, tmp_path):
    require_tool(not shutil.which("Rscript"), "R is not installed")
    subprocess.run(["Rscript", PROJECT / "examples/link_in_r.R", noisy, tmp_path / "pairs.csv"], check=True)
    found, run, pairs = (
        scores(noisy, "birth_death", tmp_path / "pairs.csv"),
        run_with("historical"),
        read(tmp_path, "pairs"),
    )
    assert 0 < found["f1"] == run.score("birth_death", pairs).f1 < 1
    assert found["best"]["f1"] == run.score("birth_death", pairs[pairs["score"] >= found["best"]["threshold"]]).f1
    assert found["best"]["f1"] == max(run.score("birth_death", pairs.query("score >= @least")).f1 for least in range(4))
    assert found["by"]["sex"] == run.score("birth_death", pairs, by="sex").to_dict("index")
    said = valipop("score-links", noisy, "birth_death", tmp_path / "pairs.csv").stdout
    assert f"birth_death: {run.score('birth_death', pairs)}\n" in said and "Best threshold" in said


def test_clusters_are_scored_whole_or_in_the_test_part(noisy, tmp_path):
    truth = read(noisy, "answers/mentions").set_index("mention_id")
    found = truth["person_id"][truth["part"] == "test"].rename("cluster")
    found.to_csv(tmp_path / "people.csv")
    whole, due = scores(noisy, "people", tmp_path / "people.csv"), score_clusters(found, truth["person_id"])
    assert (whole["pairwise"]["f1"], whole["b_cubed"]["f1"], whole["exact"]) == (
        due.pairwise.f1,
        due.b_cubed.f1,
        due.exact,
    )
    assert sum(group["missed"] for group in whole["by"]["sex"].values()) == due.pairwise.false_negatives > 0
    said = valipop("score-links", noisy, "people", tmp_path / "people.csv", "--part", "test").stdout
    assert "Pairwise: precision 1.000, recall 1.000" in said and "whole and pure: 1.000" in said


@pytest.mark.parametrize(
    "text",
    [
        '"","left","right","score"\n"1",1e+02,{death},1.5\n',
        "My links\r\n\r\nRight;LEFT;Score\r\n100;{death};1,5\r\n;;\r\n",
        "\ufeffmatch_weight\tmatch_probability\trecord_id_l\trecord_id_r\n1.500\t0.7\t100.0\t{death}.0",
    ],
)
def test_pairs_are_read_as_other_programs_save_them(noisy, tmp_path, text):
    answers = PublishedAnswers(noisy / "answers")
    death = answers.record_ids["death"][0]
    (tmp_path / "pairs.csv").write_text(text.format(death=death), "utf-8", newline="")
    assert read_linked_pairs(tmp_path / "pairs.csv", answers.task("birth_death"), answers).to_numpy().tolist() == [
        [100, death, 1.5]
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("left,right\n1,2\n\n3,1881000000000\n", "line 4: 3 is a birth and 1881000000000 is no blind record's id"),
        ("left,right\n1,{death}\n", r"line 2: 1 is a birth and \d+ is a death, but a pair of siblings joins a birth"),
        ("left,right\n1,NA\n", "line 2: in right, 'NA' is not an id"),
        ("left,right\n1.5,2\n", "line 2: in left, '1.5' is not an id"),
        ("left,right,score\n1,2,high\n", "line 2: in score, 'high' is not a number"),
        ("left,other\n1,2\n", "line 1: the header 'left,other' lacks right"),
        ("mention_id,cluster\n1,a\n-1,a\n", "line 3: no mention has the id -1"),
        ("mention_id,cluster\n1,a\n1,b\n", "line 3: the mention 1 is on an earlier line too"),
        ("mention_id,cluster\n1,#N/A\n", "line 2: the cluster '#N/A' is a spreadsheet's error"),
    ],
)
def test_a_fault_is_refused_with_its_line(noisy, tmp_path, text, cause):
    answers, path = PublishedAnswers(noisy / "answers"), tmp_path / "found.csv"
    path.write_text(text.format(death=answers.record_ids["death"][0]))
    with pytest.raises(ValipopError, match=f"found.csv, {cause}"):
        read_linked_clusters(path, answers) if "cluster" in text else read_linked_pairs(
            path, answers.task("siblings"), answers
        )


@pytest.mark.slow
def test_a_million_pairs_are_scored_within_2_gib(noisy, tmp_path):
    true = read(noisy, "answers/birth_death")[["left", "right"]]
    found = true.sample(10**6, replace=True, random_state=1).assign(score=np.linspace(0, 1, 10**6).round(4))
    found.to_csv(tmp_path / "found.csv", index=False)
    command = ["sh", "-c", 'ulimit -v 2097152; exec "$@"', "sh", sys.executable, "-m", "valipop_core", "score-links"]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    said = subprocess.check_output([*command, noisy, "birth_death", tmp_path / "found.csv"], env=one_thread, text=True)
    assert said.startswith("birth_death: precision 1.000, recall 1.000")


def test_a_class_that_looks_like_a_formula_loses_the_apostrophe_that_guards_it(noisy, tmp_path):
    answers = shutil.copytree(noisy / "answers", tmp_path / "answers")
    groups = read(answers, "groups")
    groups.assign(social_class=groups["sex"].map({"F": "'=4+4"})).to_csv(answers / "groups.csv", index=False)
    classes = PublishedAnswers(answers).groups["social_class"]
    assert classes.fillna("none").tolist() == groups["sex"].map({"F": "=4+4", "M": "none"}).tolist()


def test_missing_clusters_are_not_one_cluster(noisy, tmp_path):
    (tmp_path / "people.csv").write_text("unique_id,cluster_id\n1,NA\n2,\n3,.\n4,007\n")
    found = read_linked_clusters(tmp_path / "people.csv", PublishedAnswers(noisy / "answers"))
    assert found.dropna().to_dict() == {4: "007"}


def test_a_stored_run_of_an_earlier_release_becomes_a_benchmark(tmp_path):
    ZipFile(PROJECT / "tests/storage/release-0.3.0.zip").extractall(run := tmp_path / "run")
    folder = tmp_path / "published"
    assert valipop("benchmark", run, folder).returncode == 0
    sheet = (folder / "datasheet.md").read_text()
    files = {path.relative_to(folder).as_posix(): path for path in folder.glob("*/**/*.*")}
    listed = {name: checksum for checksum, name in re.findall(r"(\w{64})  ((?:blind|answers)/.*)", sheet)}
    assert listed == {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in files.items()}
    assert "Release 0.3.0" in sheet and f"seed: {open_run(run).summary['seed']}\n" in sheet
    assert f"| `answers/siblings.csv` | {len(open_run(run).true_pairs('siblings')):,} |" in sheet
    assert "already exists" in valipop("benchmark", run, folder).stdout
    assert scores(run, "siblings", folder / "answers/siblings.csv", "--part", "test")["f1"] == 1
    assert 0 < hard_to_link(run / "links")[MARKS["surname"]] < 100
    shutil.rmtree(folder / "answers")
    assert "answers is withheld" in valipop("score-links", folder, "siblings", "pairs.csv").stdout


@pytest.mark.slow
def test_a_standard_benchmark_takes_one_command_and_is_always_the_same(tmp_path):
    for name in ("one", "two"):
        assert valipop("benchmark", "small", tmp_path / name).returncode == 0
    one, two = ((tmp_path / name / "datasheet.md").read_text() for name in ("one", "two"))
    assert one == two and "t0_pop_size: 2000\n" in one and "  blind/census_1911_records.csv" in one


def test_the_marks_of_hardness_are_counted_as_they_say():
    columns = ["forename", "surname", "sex", "birth_year"]
    left = pd.DataFrame([("Al", "Ash", "M", 1850), ("Bo", "Ash", "M", 1850), ("Di", "Elm", "F", 1850)], columns=columns)
    rows = [("Al", "Ash", "M", 1853), (None, "Asch", "M", 1852), ("Di", "Ash", "F", 1850), ("Al", "Ash", "M", 1855)]
    files = TwoFiles(left, pd.DataFrame(rows, columns=columns), pd.DataFrame({"left": range(3), "right": range(3)}))
    cases = {name: mark.cases(files).tolist() for name, mark in MARKS.items()}
    assert cases == {
        "namesake": [False, True, True],
        "forename": [False],
        "initial": [False],
        "surname": [False, True],
        "birth year": [True, False],
    }
