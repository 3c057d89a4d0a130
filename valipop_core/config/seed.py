"""The seed of a run whose config gives none."""

import secrets


def draw_seed() -> int:
    return secrets.randbelow(2**31)
