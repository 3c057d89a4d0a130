"""Whether R can be used here."""

import subprocess
import sys
from functools import cache

from valipop_core.errors import ValipopError

_PROBE = "import rpy2.robjects as r; r.r('loadNamespace(\"geepack\")')"


@cache
def why_r_fails() -> str | None:
    """None if R, geepack and rpy2 all load. A mismatched R can crash its process, so another one tries."""
    probe = subprocess.run([sys.executable, "-P", "-c", _PROBE], capture_output=True, text=True, check=False)
    lines = probe.stderr.strip().splitlines() or [f"R ended with status {probe.returncode}"]
    return lines[-1] if probe.returncode else None


def require_r() -> None:
    """Stops with advice on installing R, unless it loads."""
    if reason := why_r_fails():
        raise ValipopError(
            f"The R engine needs R, its package geepack and rpy2, and they do not load ({reason}).\n"
            "On Debian or Ubuntu, install r-base-core, r-base-dev and r-cran-geepack, then run `make setup` "
            "or install this package's extra `r`; R 4.2 needs rpy2<3.6. "
            "Elsewhere, let conda bring R with `valipop run CONFIG -- --sdm conda`. "
            "The builtin engine gives the same score without R."
        )
