"""Makes people, partnerships and dates, with one file for each demographic process."""
