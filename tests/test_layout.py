"""The rules by which the package is laid out."""

import ast
from collections import Counter

from tests.support.paths import PROJECT
from valipop_core.numerics.kernels import files_compiled_into
from valipop_core.pipeline.sources import EVERYWHERE, MAY_IMPORT

PACKAGE = PROJECT / "valipop_core"
MODULES = {path.relative_to(PACKAGE): ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py")}
STAGES = ("simulation", "households", "identities", "records", "graphs", "noise", "linkage", "validation", "report")


def imports_of(tree):
    nodes = list(ast.walk(tree))
    modules = [
        f"{node.module}.{name.name}" for node in nodes if isinstance(node, ast.ImportFrom) for name in node.names
    ]
    return modules + [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]


def test_imports_run_one_way_and_the_library_does_not_import_snakemake():
    order = [*EVERYWHERE, *MAY_IMPORT]
    assert {path.parts[0].removesuffix(".py") for path in MODULES} == {*order, "cli", "__init__", "__main__"}
    assert all(order.index(other) < order.index(name) for name, others in MAY_IMPORT.items() for other in others)
    for path, tree in MODULES.items():
        modules, name = imports_of(tree), path.parts[0].removesuffix(".py")
        assert not any(module.startswith("snakemake") for module in modules), path
        if name in order:
            ours = {module.split(".")[1] for module in modules if module.startswith("valipop_core.")}
            assert ours <= {name, *EVERYWHERE, *MAY_IMPORT.get(name, ())}, path


def test_no_stage_can_write_a_file():
    assert not any("storage" in MAY_IMPORT[stage] for stage in STAGES)
    for path in (path for path in MODULES if path.parts[0] in STAGES):
        called = {node.attr for node in ast.walk(MODULES[path]) if isinstance(node, ast.Attribute)}
        assert not called & {"open", "write_text", "write_bytes", "mkdir", "to_csv", "to_parquet"}, path


def test_every_module_says_what_it_is_for():
    assert [str(path) for path, tree in MODULES.items() if not ast.get_docstring(tree)] == []


def test_no_two_things_share_a_name():
    definitions = (node for tree in MODULES.values() for node in tree.body)
    names = Counter(node.name for node in definitions if isinstance(node, ast.FunctionDef | ast.ClassDef))
    # Each command has its `execute`, and each importer its `convert`.
    assert {name for name, count in names.items() if count > 1 and name[0] != "_"} <= {"execute", "convert"}


def test_no_kernel_takes_code_or_a_constant_from_a_file_that_its_cache_does_not_follow():
    missed = set()
    for path, tree in MODULES.items():
        functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
        compiled = [node for node in functions if any("kernel" in ast.unparse(mark) for mark in node.decorator_list)]
        used = {name.id for node in compiled for line in node.body for name in ast.walk(line) if hasattr(name, "id")}
        ours = (name.split(".") for name in imports_of(tree) if name.startswith("valipop_core."))
        sources = {PACKAGE.joinpath(*parts[1:-1]).with_suffix(".py") for parts in ours if parts[-1] in used}
        missed |= sources and sources - set(files_compiled_into(path.parts[0]))
    assert missed == set()
