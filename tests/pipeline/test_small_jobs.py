import subprocess
import sys

JOB = """
import sys, pyarrow as pa
from valipop_core.pipeline.job import stage
with stage(sys.argv[1]):
    table = pa.table({"n": pa.array([1, 2])})
    assert "pandas" not in sys.modules
    assert table.to_pandas()["n"].tolist() == [1, 2]
"""


def test_a_job_imports_pandas_only_when_it_asks_for_it(tmp_path):
    done = subprocess.run([sys.executable, "-c", JOB, tmp_path / "job.log"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
