"""Every relative link in the manual leads to a file, and to a heading in it, and every page can be found."""

import re
from urllib.parse import unquote

import pytest

from tests.support.paths import PROJECT

README = PROJECT / "README.md"
PAGES = [README, *sorted(PROJECT.glob("docs/*.md")), PROJECT / "config/README.md", PROJECT / "resources/README.md"]
SOURCE_SUFFIXES = (".py", ".smk", ".yaml", ".html")


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def relative_links(page):
    """Each link's file and anchor."""
    links = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    parts = [unquote(link).partition("#") for link in links if not re.match(r"\w+:", link)]
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in parts]


def broken_links(page):
    return [
        (file.name, anchor)
        for file, anchor in relative_links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(PROJECT)))
def test_every_link_resolves(page):
    assert broken_links(page) == []


def test_the_readme_leads_to_every_page():
    assert {page.resolve() for page in PAGES[1:]} <= {file for file, _ in relative_links(README)}


def test_every_page_that_the_code_names_exists():
    folders = ("valipop_core", "workflow", "benchmarks", "examples", "tests")
    files = [path for folder in folders for path in (PROJECT / folder).rglob("*") if path.suffix in SOURCE_SUFFIXES]
    named = {page for path in files for page in re.findall(r"docs/[\w-]+\.md", path.read_text("utf-8"))}
    assert named and [page for page in named if not (PROJECT / page).is_file()] == []


def test_a_missing_file_or_heading_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# Founders' `links/`\n```sh\n# A comment\n```\n"
        "[good](#founders-links) [far](https://example.org) [bad](page.md#a-comment) ![gone](gone.svg)\n"
    )
    assert broken_links(page) == [("page.md", "a-comment"), ("gone.svg", "")]
