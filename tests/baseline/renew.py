"""Declares today's results to be the baseline, and prints which tables changed. `make baseline` runs this."""

import json

from tests.baseline.runs import BASELINE, RUNS, arithmetic, declared, differences, hashes_of

if __name__ == "__main__":
    before = declared()["runs"] if BASELINE.exists() else {}
    now = {name: hashes_of(name) for name in RUNS}
    BASELINE.write_text(json.dumps({"made_with": arithmetic(), "runs": now}, indent=2) + "\n", "utf-8")
    for name in RUNS:
        print(name, *differences(before.get(name, {}), now[name]) or ["  no change"], sep="\n")
