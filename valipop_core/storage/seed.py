"""The seed of a run: the config's, or one that is drawn once and kept with the run."""

from pathlib import Path

from valipop_core.config.seed import draw_seed
from valipop_core.log import log
from valipop_core.storage.files import PathLike, read_json, write_json


def write_seed(seed: int | None, path: PathLike) -> None:
    """Without a seed, one is drawn the first time and kept with the run."""
    if seed is None:
        # Snakemake deletes a rule's outputs before rerunning it, so the drawn seed has a file of its own.
        drawn = Path(path).with_name("drawn-seed.json")
        if not drawn.exists():
            write_json({"seed": draw_seed()}, drawn)
        seed = read_seed(drawn)
        log.info("This run's seed is %d. To repeat it elsewhere, set deterministic=true seed=%d.", seed, seed)
    write_json({"seed": seed}, path)


def read_seed(path: PathLike) -> int:
    return int(read_json(path)["seed"])
