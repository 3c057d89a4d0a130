"""A user's YAML, such as a config or a profile of errors, with a plain cause for each fault of form."""

import re
from itertools import pairwise

import yaml

from valipop_core.errors import quoted, refusal
from valipop_core.limits import MAX_NESTING

TITLE_HINT = "A title or comment starts with #."


def compose_yaml(lines: list[str], file: str) -> yaml.Node | None:
    """A user's YAML as nodes, which know their lines and keep their values as typed."""
    text = "\n".join(map(_with_plain_spaces, lines))
    try:
        _check_nesting(text, file)
        return yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = min(error.problem_mark.line + 1 if error.problem_mark else 1, len(lines))
        first = next(number for number, text in enumerate(lines, start=1) if is_content(text))
        if ":" not in lines[first - 1] and lines[first - 1].strip()[0] not in "-{[%":
            cause = f"{quoted(lines[first - 1])} is not of the form key: value. {TITLE_HINT}"
            raise refusal(file, first, cause) from error
        hint = " Write a path with / in place of \\." if "\\" in lines[line - 1] else ""
        raise refusal(file, line, f"{quoted(lines[line - 1])} is not valid YAML: {error.problem}.{hint}") from error
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise refusal(file, line, f"{quoted(lines[line - 1])} has a control character. Retype the line.") from error
    except (ValueError, OverflowError) as error:
        raise refusal(file, None, f"this is not valid YAML: {error}. Write a path with / in place of \\.") from error


def _with_plain_spaces(line: str) -> str:
    """YAML takes neither tabs nor no-break spaces as indentation or after a key."""
    start = re.match(r"\s*+(?:[\w.]++\s*+:\s*+|-\s++)?", line)
    end = start.end() if start else 0
    return re.sub(r"\s", " ", line[:end]) + re.sub(r"[\t\xa0]#", " #", line[end:])


def _check_nesting(text: str, file: str) -> None:
    depth = 0
    for event in yaml.parse(text, Loader=yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_NESTING:
            cause = f"lists or mappings are nested deeper than the limit of {MAX_NESTING}."
            raise refusal(file, event.start_mark.line + 1 if event.start_mark else None, cause)


def refuse_commas_in_numbers(values: yaml.Node, file: str, line: int | None) -> None:
    """YAML makes four values of [0,5, 1,25], and two of [10,000]."""
    pairs = list(pairwise(values.value)) if isinstance(values, yaml.SequenceNode) else []
    tight = [(left, right) for left, right in pairs if right.start_mark.index - left.end_mark.index == 1]
    for left, right in tight:
        text = f"{text_of(left)},{text_of(right)}"
        is_number = re.fullmatch(r"[-+]?[0-9]+,[0-9]+%?", text) and not (left.style or right.style)
        if is_number and (len(tight) < len(pairs) or re.search(",0[0-9]", text)):
            cause = f"{quoted(text)} could be one number or two. Put a space after each comma between values"
            raise refusal(file, line, f"{cause}, and write numbers without commas.")


def text_of(node: yaml.Node) -> str:
    return node.value if isinstance(node, yaml.ScalarNode) else "[...]"


def is_content(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith("#")
