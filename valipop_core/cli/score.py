"""`valipop score`: the ValiPop score of a folder of contingency tables."""

from argparse import Namespace

from valipop_core.errors import ValipopError
from valipop_core.report.wording import score_lines
from valipop_core.validation.gee import fit_table
from valipop_core.validation.gee_tables import find_contingency_table
from valipop_core.validation.score import TABLES, choose_engine, score_summary


def execute(arguments: Namespace) -> int:
    folder = arguments.tables_dir
    tables = {table: find_contingency_table(folder, table) for table in TABLES}
    if all(rows is None for rows in tables.values()):
        raise ValipopError(
            f"{folder} holds no contingency tables, such as death-CT.csv or death-contingency-table.csv. "
            "A run has them in tables/."
        )
    engine, years = choose_engine(arguments.engine), arguments.years and tuple(arguments.years)
    oldest = arguments.greatest_birthing_age
    summary = score_summary([fit_table(rows, table, engine, years, oldest) for table, rows in tables.items()])
    print(*score_lines(summary), sep="\n")
    return int(summary["valipop_score"] is None)
