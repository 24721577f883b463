"""Taps in C, MATLAB or Python source: a bracketed list, or one assignment each. Nothing is run."""

import re

import numpy as np

from ...dsp.validate import FloatArray
from ..reading import Request, require_within
from .choice import USUAL_NAMES, choose, require_fir
from .literals import FLOAT, line_at, numbers_in

_LIST = re.compile(
    r"\[[^\[\]{}]*\]|\{[^\[\]{};=]*\}"
    r"|(?:(?<==)|(?<== ))\((?:[-+.\deE\s]+,){2,}[-+.\deE\s]*\)"  # a tuple of three or more
)
_ASSIGNMENT = re.compile(r"\s*([A-Za-z_]\w{0,60}?)(?: ?[\[(] *)?(\d{1,7})(?: *[\])])? *=(.*)")


def find_lists(code: str) -> dict[str, re.Match[str]]:
    """Bracketed lists by the name they are given. Sizes and indexes, as in h[31], are not lists."""
    lists: dict[str, re.Match[str]] = {}
    for match in _LIST.finditer(code):
        before = code[max(0, match.start() - 200) : match.start()]
        if re.search(r"[\w\]]$", before) and match[0][0] == "[":
            continue
        after = code[match.end() : match.end() + 20]
        if not re.search(r"\d", match[0]) or re.match(r"\s*=", after):
            continue
        name = re.search(r"(\w+)\W{0,2}\s*(?:\[[^\]]*\]\s*)*(?:[A-Z_]+\s*)?[=:][^=:;]*$", before)
        label = name[1] if name else f"list {len(lists)}"
        lists[f"list {len(lists)}.{label}" if label in lists else label] = match
        require_within(len(lists), 1000, "bracketed lists")
    if not lists and (code.count("[") != code.count("]") or code.count("{") != code.count("}")):
        raise ValueError("A bracket is never closed, so taps may be missing. Copy the whole list.")
    return lists


def from_assignments(code: str) -> FloatArray | None:
    """The taps in lines such as "h[0] = 0.25;" or "b0 = 0.25,", if there are such lines."""
    if "=" not in code or re.search(r"(?m)^ *[-+.\d]", code):
        return None  # any such lines are settings above a list
    entries = [
        (line, entry)
        for line, content in enumerate(code.split("\n"), 1)
        for statement in re.split(r";|,(?= *[A-Za-z_])", content)
        if (entry := _ASSIGNMENT.match(statement))
    ]
    if len(entries) < 2:
        return None
    first, taps = entries[0][1], []
    for place, (line, entry) in enumerate(entries, min(int(first[2]), 1)):
        in_order = entry[1] == first[1] and int(entry[2]) == place and "=" not in entry[3]
        if not in_order or len(value := numbers_in(entry[3], line, ".")) != 1:
            raise ValueError(
                f"At line {line}, the assignments do not give each tap once, in order. Use a list."
            )
        taps.append(value[0])
    return np.array(taps)


def from_lists(
    lists: dict[str, re.Match[str]], code: str, text: str, request: Request
) -> FloatArray:
    """The taps among `lists`. `text` is `code` before its comments and #defines were removed."""

    def read(name: str, bits: int | None = None) -> FloatArray:
        return numbers_in(
            lists[name][0][1:-1], line_at(code, lists[name].start()), request.decimal, bits
        )

    name = choose(lists, read, request)
    found, line = lists[name], line_at(code, lists[name].start())
    statement = re.split(r"[;}\]]\s*\n", code[: found.start()])[-1][-300:]
    _require_finished(name, found, code, line)
    if request.column is None and name.casefold() not in USUAL_NAMES:
        _refuse_computed_taps(name, code)
    word = re.search(r"\b(?:q(7|15|31)_t|int(8|16|32)_[tT]|short)\b", statement)
    taps = read(name, word and (int(word[1]) + 1 if word[1] else int(word[2] or 16)))
    _require_declared_length(len(taps), statement, text)
    if re.search(r"\b(?:q\d+|float32)_t\b", statement) and not np.allclose(taps, taps[::-1]):
        request.notes.append(
            "The taps are in the file's order. If they were for CMSIS-DSP, which stores them "
            "reversed, use taps[::-1]."
        )
    prefix = name.removesuffix("_taps").upper()
    if own := re.search(rf"#define {prefix}_FRACTION_BITS \(?(-?\d{{1,3}})", text):
        return taps / 2.0 ** int(own[1])
    if word and word[1]:
        return taps / 2.0 ** int(word[1])
    return taps * _factor(statement, code[found.end() : found.end() + 200], line)


def _require_finished(name: str, found: re.Match[str], code: str, line: int) -> None:
    """Refuse a list that is not the filter as it stands."""
    rows = [row.split() for row in found[0][1:-1].replace(",", " ").split(";") if row.strip()]
    if len(rows) > 1 and min(map(len, rows)) > 1:
        raise ValueError(f"The array at line {line} is a matrix. Taps are one row or one column.")
    changed = re.compile(rf"(?m)(?:^|;)[ \t]*{name} ?(?:[\[(].*?[\])])? *[-+*/]?= *[^\s=]")
    if change := changed.search(code, found.end()):
        raise ValueError(
            f"{name} is changed at line {line_at(code, change.end() - 1)}, and code is never run. "
            "Save the finished taps."
        )
    if name == "b" and (gain := re.search(rf"(?m)(?:^|;) *a *= *({FLOAT}) *(?:;|$)", code)):
        require_fir(np.array([float(gain[1])]))


def _refuse_computed_taps(name: str, code: str) -> None:
    """In a design script, the only list may be the band edges."""
    if computed := re.search(rf"(?im)^({'|'.join(USUAL_NAMES)}) *= *[A-Za-z_]", code):
        raise ValueError(
            f"{computed[1]} is computed at line {line_at(code, computed.start())}, and code is "
            f"never run. Save its numbers, or pass column={name!r} if those are the taps."
        )


def _require_declared_length(length: int, statement: str, text: str) -> None:
    if size := re.search(r"\w\s*\[(\w+)\][^\[\]]*$", statement):
        defined = re.search(rf"#define\s+{size[1]}\s+\(?(\d+)\)?\s*$", text, re.MULTILINE)
        declared = defined[1] if defined else size[1]
        if declared.isdigit() and int(declared) != length:
            raise ValueError(
                f"The array is declared with {declared} taps but lists {length}. Correct one."
            )


def _factor(before: str, after: str, line: int) -> float:
    """The scale in "0.25 * [1 2 1]" or "np.array([1, 2, 1]) / 4". Other arithmetic is refused."""
    left = re.split(r"[=:\n]", before)[-1]
    left = re.sub(r"\b(?:\w+\.)?(?:as)?array\s*\(|\b(?:single|double)\(|[\s(\[{]", "", left)
    right = re.split(r"[;\n]", after)[0]
    right = re.sub(r",\s*dtype=[\w.]+|\.?'|\.T\b|[\s)\]}]|,\s*$", "", right)
    first = re.fullmatch(rf"(?:({FLOAT})(?:/({FLOAT}))?\)?\.?\*)?(-?)", left)
    last = re.fullmatch(rf"(?:\.?([*/])({FLOAT}))?", right)
    if re.fullmatch(r"[\w<>, ]*\w", left) and "(" not in before.split("\n")[-1]:
        first = re.fullmatch("()()()", "")  # a declaration without "=", or a label
    if first and last:
        numerator = float(first[1] or 1) * (float(last[2]) if last[1] == "*" else 1)
        denominator = float(first[2] or 1) * (float(last[2]) if last[1] == "/" else 1)
        if denominator:
            return numerator / denominator * (-1 if first[3] else 1)
    raise ValueError(
        f"The list at line {line} is part of an expression, and code is never run. "
        "Save the numbers that it gives."
    )
