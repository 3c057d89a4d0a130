"""Makes a variant's folder a whole run, by linking into it the files that it shares with other variants."""

import shutil
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from valipop_core.storage.files import PathLike, read_json, write_json, write_link


def place_in(variant: Path, path: PathLike) -> Path:
    """Where a file from `shared/<name>/` or `variants/<name>/` lies in a variant of the same sweep."""
    if Path(path).is_relative_to(variant):
        return Path(path)
    return variant.joinpath(*Path(path).relative_to(variant.parents[1]).parts[2:])


def gather(files: Iterable[PathLike], listing: PathLike) -> None:
    """`files` are all the results and logs of the variant, wherever they lie."""
    variant, sweep = Path(listing).parent, Path(listing).parents[2]
    found = (file for path in map(Path, files) for file in (path.rglob("[!.]*") if path.is_dir() else [path]))
    sources = {place_in(variant, file): file for file in sorted(found) if file.is_file()}
    # A variant's report is made only on request, so nothing else would replace one that is now out of date.
    (variant / "report.html").unlink(missing_ok=True)
    shutil.rmtree(variant / "figures", ignore_errors=True)
    shared = {link: source for link, source in sources.items() if link != source}
    for link, source in shared.items():
        if not (link.exists() and link.samefile(source)):
            write_link(source, link)
    origins = {str(link.relative_to(variant)): str(source.relative_to(sweep)) for link, source in shared.items()}
    write_json({"files": origins}, listing)


def shared_files(variants: Iterable[Path]) -> dict[Path, set[Path]]:
    """For each shared folder that these variants use, the files that they take from it."""
    files = defaultdict(set)
    for variant in variants:
        for name, origin in read_json(variant / "shared.json")["files"].items():
            files[variant.parents[1] / origin.removesuffix(name)].add(variant.parents[1] / origin)
    return files
