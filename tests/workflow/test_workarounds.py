import sys
import threading

from snakemake.api import Workflow  # noqa: F401 (The scheduler cannot be imported first.)
from snakemake.scheduling.job_scheduler import JobScheduler

from valipop_core.cli.workarounds import work_around_snakemake


def test_many_requests_wake_the_scheduler_once_and_a_later_one_wakes_it_again(monkeypatch):
    monkeypatch.setattr(sys, "executable", "python")
    work_around_snakemake()
    scheduler = object.__new__(JobScheduler)
    scheduler._open_jobs = threading.Semaphore(0)
    for requests in (50, 1):
        for _ in range(requests):
            scheduler._schedule_reevalutation(1)
        assert scheduler._open_jobs.acquire(timeout=60)
        assert not scheduler._open_jobs.acquire(timeout=0.2)
