"""The earlier releases, for those who must make one of their runs again."""

_COMMITS = {"0.2.0": "4eac360", "0.3.0": "7be180e"}


def how_to_go_back(made_by: str | None, installed: str | None) -> list[str]:
    """What to say when a run of another release gives other rows. Nothing, if this release made it."""
    if made_by == installed or made_by is None:
        return []
    lines = [
        f"This run was made by release {made_by}, and this is release {installed}. A release that corrects the model "
        "gives other rows for the same seed. The stored run still opens and validates."
    ]
    if made_by not in _COMMITS:
        return [*lines, f"To reproduce it, install release {made_by} of valipop-workflow in an environment of its own."]
    return [
        *lines,
        f"To reproduce it, install release {made_by} in an environment of its own. In a clone of the repository:",
        f"  git worktree add ../valipop-{made_by} {_COMMITS[made_by]}",
        f"  make -C ../valipop-{made_by} setup",
        f"Then repeat this command with ../valipop-{made_by}/.venv/bin/valipop.",
    ]
