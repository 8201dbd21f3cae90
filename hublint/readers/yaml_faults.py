"""Plain words for the YAML parser's errors."""

from __future__ import annotations

import re

import yaml

_QUOTE_IT = "put the whole value in double quotes"


def explain_fault(error: yaml.YAMLError, text: str) -> tuple[str, str, int]:
    """A message, its help, and the offset in `text` to point at."""
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        index = next((i for i, c in enumerate(text) if not c.isprintable() and not c.isspace()), 0)
        return "the file holds a control character", "delete it; it often comes with pasted text", index
    problem, context = error.problem or "", error.context or ""
    index = min(error.problem_mark.index, len(text))
    opened = error.context_mark.index if error.context_mark else index
    line_start = text.rfind("\n", 0, index) + 1
    line = text[line_start:].partition("\n")[0]
    before = text[line_start:index]

    if (hard_space := text.find(":\u00a0", 0, line_start + len(line))) >= 0:
        return "a no-break space follows this colon", "retype it as an ordinary space", hard_space + 1
    if "\t" in line[: len(line) - len(line.lstrip())] or text[index : index + 1] == "\t":
        return "a tab is used to indent", "YAML indents with spaces only", line_start + line.index("\t")
    if "mapping values are not allowed" in problem:
        if ":" in before:
            return 'this text holds ": ", which YAML reads as another key', _QUOTE_IT, index
        return (
            "this key is indented more than its neighbours, or follows text that is not a key",
            'line it up with the keys beside it, and write each as "key: value" with a space after the colon',
            line_start + len(line) - len(line.lstrip()),
        )
    if "quoted scalar" in context:
        if "escape" in problem or "hex" in problem:
            return "a backslash inside double quotes starts an escape", "use single quotes instead", index
        return "this quote is never closed", "add the closing quote", opened
    if "simple key" in context:
        return (
            "this line is neither a key nor part of the value above",
            'indent it if it continues the text above; a key is written "key: value"',
            opened,
        )
    if "flow" in context:
        closer = "]" if "sequence" in context else "}"
        return (
            f'a comma or a closing "{closer}" is missing before this',
            "inside brackets, put a comma after every item but the last",
            index,
        )
    if "cannot start any token" in problem or re.search("alias|anchor|tag", problem + context):
        return "a value starts with a character that has a meaning in YAML", _QUOTE_IT, opened
    if "expected key" in problem or "block end" in problem or "'-' indicator" in problem:
        if before.strip():
            return (
                "text goes on after a closing quote or bracket",
                'quote the whole value, and close every quote; write an inner quote as \\"',
                index,
            )
        return "this line's indentation fits nothing above it", "line it up with its neighbours", index
    return (
        f"the file is not valid YAML: {problem}",
        'write each entry as "key: value", quoting the value',
        index,
    )
