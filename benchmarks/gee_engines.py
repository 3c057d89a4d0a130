"""The time that each engine takes to fit the death model to one table."""

import argparse
import statistics
import time
from pathlib import Path

from valipop_core.validation.gee_builtin import fit_builtin
from valipop_core.validation.gee_models import MODELS, default_years, rows_to_fit
from valipop_core.validation.gee_r import fit_with_r
from valipop_core.validation.gee_tables import read_contingency_table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="a death-CT.csv")
    model = MODELS["death"]
    rows = read_contingency_table(parser.parse_args().table, "death")
    data = rows_to_fit(rows, model, default_years(rows), oldest_mother=55)
    seconds, fits = {}, {}
    for name, fit in (("R", fit_with_r), ("built-in", fit_builtin)):
        times = []
        # The median of three leaves out the first fit's start-up of R.
        for _ in range(3):
            began = time.perf_counter()
            fits[name] = fit(data, model.terms)
            times.append(time.perf_counter() - began)
        seconds[name] = statistics.median(times)
        print(f"{name}: {seconds[name]:.3f} s for {len(data):,} rows")
    difference = (fits["R"]["p"] - fits["built-in"]["p"]).abs().max()
    print(f"Built-in is {seconds['R'] / seconds['built-in']:.0f} times faster; p differs by {difference:.1e} at most.")


if __name__ == "__main__":
    main()
