"""Words the YAML parser's complaints for someone who does not know YAML."""

import re

from yaml import MarkedYAMLError

from firmware_py.files.problems import Place, Problem

_COLON = "expected key: value, with a space after the colon; a comment begins with #"
_INDENT = "this line is indented unlike those above it, or its dash is missing"
# By a part of libyaml's complaint.
_CURES = {
    "expected key": _INDENT,
    "expected '-' indicator": _INDENT,
    "sequence entries are not allowed": "a dash must begin its line",
    "unexpected ':'": "a value is missing after a colon; quote a name that ends in one",
    "expected node content": "a value is missing, or begins with a sign and so needs quotes",
    "nesting depth": "brackets nested more than any file needs",
    "unknown escape": "a backslash between double quotes; use single quotes",
    "cannot start any token": "a name that begins with @, ` or % needs quotes",
    "alphabetic or numeric": "a name that begins with * or & needs quotes",
}


def syntax_problem(file: str, text: str, error: MarkedYAMLError) -> Problem:
    line, cause = _diagnose(text.rstrip("\n").split("\n"), error)
    return Problem(Place(file, line), f"not valid YAML: {cause}")


def _diagnose(lines: list[str], error: MarkedYAMLError) -> tuple[int, str]:
    problem, context, mark = error.problem or "", error.context or "", error.problem_mark
    line = min(mark.line + 1, len(lines)) if mark else 1
    start = min(error.context_mark.line + 1, len(lines)) if error.context_mark else line
    typed, column = lines[line - 1], mark.column if mark else 0
    if "tab" in problem or ("any token" in problem and typed[column : column + 1] == "\t"):
        return line, "a tab; indent with spaces"
    if typed.startswith("```"):
        return line, "this line came along from a manual; remove it"
    if marked := next((at for at in (line, line - 1) if at and re.match(r"\+\s*(-|\w+:)", lines[at - 1])), 0):
        return marked, "the + came along from a manual, where it marks a new line; remove it"
    if "quoted scalar" in context and "unexpected" in problem:
        return start, "a quotation mark is not closed"
    if "simple key" in context:
        return start, _COLON if not re.match(r" *[{\[]", lines[start - 1]) else _INDENT
    if "expected ',' or" in problem:
        return start, f"a comma or the closing {'}' if 'mapping' in context else ']'} is missing"
    if "mapping values are not allowed" in problem:
        return _stray_colon(lines, line, typed[:column])
    cause = next((cure for part, cure in _CURES.items() if part in problem), f"{problem} {context}".strip())
    if cause == _INDENT and re.match(r" *-\S", typed):
        return line, "put a space after the dash"
    if cause == _INDENT and typed[:column].strip(" -"):
        return line, f"'{typed[column : column + 20]}' follows a value that has already ended"
    return line, cause


def _stray_colon(lines: list[str], line: int, before: str) -> tuple[int, str]:
    if re.search(r":[{\[]", before):
        return line, _COLON
    if ": " in before:
        return line, "a second colon; put several keys on one line in {braces}, or quote a name with a colon"
    above = next((number for number in range(line - 1, 0, -1) if lines[number - 1].strip()), line)
    if not re.search(r":( |$)", lines[above - 1]):
        return above, _COLON
    return line, f"this line is indented further than the key on line {above}"
