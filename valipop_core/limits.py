"""Every stated limit. Each lies well above real use, so passing one means a wrong file or a slip."""

MEGABYTE = 10**6

MAX_CONFIG_BYTES = MEGABYTE // 10
MAX_TABLE_BYTES = 200 * MEGABYTE
MAX_SOURCE_BYTES = 1000 * MEGABYTE
"""A published table to import, which may hold every country."""
MAX_OFFICE_BYTES, MAX_OFFICE_CELLS, MAX_OFFICE_COLUMNS = 20 * MEGABYTE, 2_000_000, 5000
"""A statistics office's table of deaths or births. The cells are those of one sheet."""
MAX_TRANSCRIPT_BYTES = 100 * MEGABYTE
"""A real census, which is then of about a million people."""
MAX_GEOGRAPHY_BYTES = 2000 * MEGABYTE
MAX_PARISH_TABLE_BYTES = 20 * MEGABYTE
MAX_LINKS_BYTES = 500 * MEGABYTE
"""A linker's results, to score."""
MAX_WORKBOOK_BYTES = 200 * MEGABYTE
"""Unpacked, with all its sheets."""
MAX_WORKBOOK_MEMORY = 1200 * MEGABYTE

MAX_LINES = 10_000_000
MAX_CELLS = 20_000_000
MAX_PAIRS_IN_CLUSTERS = 2_000_000
"""To learn noise from."""
MAX_TITLE_LINES = 100
"""Above a table's header."""
MAX_NESTING = 100
"""Of lists and mappings, in JSON and YAML."""

MAX_PARISHES = 50_000
"""In a table of parishes."""
MAX_CLASS_TABLE_BYTES, MAX_TITLES, MAX_CLASSES = 10 * MEGABYTE, 50_000, 200
"""In the table of occupations' classes."""
MAX_CRISIS_BYTES, MAX_CRISES, MAX_CRISIS_TIMES = 5 * MEGABYTE, 5000, 1_000_000
"""For one file of crises."""
MAX_SEASON_BYTES = MEGABYTE

LEAST_ADDRESS_SPACE = 1100 * MEGABYTE
"""That `ulimit -v` must leave a run. The libraries reserve far more than they use."""

FIRST_YEAR, LAST_YEAR = 200, 8000

MAX_T0_POP_SIZE = 100_000_000
MAX_GROWTH = 1000
"""The living, as a multiple of `t0_pop_size`."""
MAX_PEOPLE = 1_000_000_000
"""Everyone who ever lives in a run. Ids have 32 bits."""

MAX_VARIANTS = 10_000
"""Of one sweep."""
