"""All that knows Snakemake: a run's folders, its jobs and their resources, and sweeps."""
