import subprocess
import sys

from tests.support.paths import PROJECT

PROBE = """
from numba.core.dispatcher import Dispatcher
from tests.support.runs import simulated
from valipop_core.households import homes
from valipop_core.households.machinery import birthdays, letting
from valipop_core.numerics import counting_sort
from valipop_core.households.machinery.compiling import compile_for_homes

def versions():
    modules = birthdays, counting_sort, homes, letting
    return [len(one.signatures) for module in modules for one in vars(module).values() if isinstance(one, Dispatcher)]

stages = simulated(t0_pop_size=300, tE="1880-01-01").stages
compile_for_homes()
ahead = versions()
assert len(stages.addresses) and sum(ahead) and versions() == ahead, (ahead, versions())
"""


def test_housing_nobody_compiles_all_that_housing_a_population_needs():
    """In a process of its own, which has no kernel loaded yet."""
    subprocess.run([sys.executable, "-c", PROBE], cwd=PROJECT, check=True)
