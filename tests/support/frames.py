"""A stored run beside the same run made in memory."""

from contextlib import chdir

from pandas.testing import assert_frame_equal

from valipop_core import open_run, simulate
from valipop_core.linkage.tasks import TASKS, all_tasks
from valipop_core.records.kinds import RECORD_KINDS


def frames_of(run):
    frames = {name: getattr(run, name) for name in ("people", "partnerships", "occupations", "addresses", "roles")}
    frames |= {"mentions": run.mentions, "episodes": run.episodes()}
    frames |= {(name, kind): getattr(run, name)(kind) for name in ("records", "blind_records") for kind in RECORD_KINDS}
    years = [int(kind.removeprefix("census_")) for kind in frames["roles"]["record_type"].unique() if "census" in kind]
    frames |= {("census", year): run.census(year) for year in years}
    frames |= {("blind_records", f"census_{year}"): run.blind_records(f"census_{year}") for year in years}
    return frames | {task: run.true_pairs(task) for task in all_tasks(years)}


def assert_simulate_gives_the_same(folder, cwd):
    stored = open_run(folder)
    keys = dict(stored.summary["settings"])
    with chdir(cwd):
        in_memory = simulate(
            keys.pop("var_data_files"), **keys | {"validation_engine": stored.summary["engine"] or "auto"}
        )
    for name in ("parishes", "residences"):
        assert_frame_equal(getattr(stored, name), getattr(in_memory, name), obj=name)
    for (name, frame), other in zip(frames_of(stored).items(), frames_of(in_memory).values(), strict=True):
        assert len(frame) or name in TASKS, name
        assert_frame_equal(frame, other, obj=str(name))
    assert in_memory.summary | {"settings": None} == stored.summary | {"settings": None}
