"""The seed of a run: the config's, or one that is drawn once and kept with the run."""

import secrets
from pathlib import Path

from valipop_core.foundation.files import PathLike, read_json, write_json
from valipop_core.foundation.stage import log


def write_seed(seed: int | None, path: PathLike) -> None:
    if seed is None:
        # Snakemake deletes a rule's outputs before rerunning it, so the drawn seed has a file of its own.
        drawn = Path(path).with_name("drawn-seed.json")
        if not drawn.exists():
            write_json({"seed": secrets.randbelow(2**31)}, drawn)
        seed = read_seed(drawn)
        log.info("This run's seed is %d. To repeat it elsewhere, set deterministic=true seed=%d.", seed, seed)
    write_json({"seed": seed}, path)


def read_seed(path: PathLike) -> int:
    return int(read_json(path)["seed"])
