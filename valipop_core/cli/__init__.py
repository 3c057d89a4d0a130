"""The `valipop` command, and what the Snakefile needs to know about a run."""
