import ast

from tests.support.places import PROJECT
from valipop_core.cli.sources import MAY_IMPORT


def test_imports_run_one_way_and_the_library_does_not_know_snakemake():
    packages = {path.parent.name for path in PROJECT.glob("valipop_core/*/__init__.py")}
    assert packages == {*MAY_IMPORT, "cli"}
    for package, allowed in MAY_IMPORT.items():
        for path in (PROJECT / "valipop_core" / package).rglob("*.py"):
            nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
            modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
            modules += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
            assert not any(module.startswith("snakemake") for module in modules), path
            ours = {module.split(".")[1] for module in modules if module.startswith("valipop_core.")}
            assert ours <= {package, *allowed}, path
