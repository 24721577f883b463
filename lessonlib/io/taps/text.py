"""Taps written as text: a column, a list, or an array in C, MATLAB or Python. Nothing is run."""

import math
import re

import numpy as np

from ...dsp.validate import FloatArray
from ..reading import MAX_TAPS, Request, require_within
from ..tables.columns import pick
from ..tables.headings import names_index
from ..text.cells import is_number, parse_numbers
from ..text.layout import BLANKS
from ..text.table import read_table
from .c_header import FORMAT_VERSION

_FLOAT = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|(?://|%|#(?!N/A|[A-Z/0]+[!?]))[^\n]*", re.DOTALL)
_ARRAY = re.compile(r"\[[^\[\]{}]*\]|\{[^\[\]{}]*\}")
_NOT_TAPS = re.compile(r"(?i)state|buffer|history|delay")
_USUAL_NAMES = ("b", "h", "taps", "num", "numerator", "coeffs", "coefficients")


def parse_taps(text: str, request: Request) -> FloatArray:
    version = re.search(r"#define \w+_FORMAT_VERSION (\d+)", text)
    if version and "lessonlib" in text[:100] and int(version[1]) > FORMAT_VERSION:
        raise ValueError(f"This header has version {version[1]}. Update lessonlib to read it.")
    code = _COMMENT.sub(lambda match: "\n" * match[0].count("\n"), text)
    code = re.sub(r"(?m)^```.*", "", code)
    code = re.sub(r"(?<=[\[,\s])\[\s*([-+.\deE]+)\s*\](?=\s*[,\[\]])", r"\1", code)  # a column
    require_within(max(map(code.count, ",\n")), 2 * MAX_TAPS, "values")
    if entries := re.findall(r"(?m)^ *(\w+) ?[\[(] *(\d+) *[\])] *= *([^;\n]*)", code):
        names, places, values = zip(*entries, strict=True)
        first = int(places[0])
        in_order = list(map(int, places)) == list(range(first, first + len(places)))
        if len(set(names)) > 1 or first > 1 or not in_order or "=" in "".join(values):
            raise ValueError("The assignments do not give each tap once, in order. Use a list.")
        if re.search(r"[\[{][^\]}]*[\d.][ ,;]+[-.\d]", code):
            raise ValueError("A list is changed by later assignments. Save the finished taps.")
        return _numbers(re.sub(r"(?m)^(?: *\w+ ?[\[(] *\d+ *[\])] *=|.*)", "", code), 1, ".")
    if arrays := _bracketed(code):
        return _from_array(arrays[choose_array(arrays, request)], code, text, request)
    if coe := re.search(r"(?i)coefdata\s*=([^;]*)", code):
        if not re.search(r"(?i)radix\s*=\s*10", code):
            raise ValueError("Only radix = 10 is read from a .coe file. Export it in decimal.")
        return _numbers(coe[1], _line_at(code, coe.start(1)), ".")
    if match := re.search(r"(?i)denominator:?\s*([^a-z]*)", code):
        require_fir(_numbers(match[1], _line_at(code, match.start(1)), "."))
        code = code[: match.start()]
    return _from_lines(code, request)


def choose_array(arrays: dict, request: Request) -> str:
    """The name of the array that holds the taps."""
    names = list(arrays)
    if request.column is None:
        names = [name for name in names if not _NOT_TAPS.search(name)] or names
        names = [name for name in names if name.casefold() in _USUAL_NAMES] or names
        if len(names) > 1:
            raise ValueError(
                f"There are several sets of numbers, {names[:8]}. Pass one as column=."
            )
        return names[0]
    return pick(names, names, request.column)[0]


def require_fir(denominator: np.ndarray) -> None:
    if np.trim_zeros(denominator.ravel(), "b").tolist() != [1]:
        raise ValueError(
            "The denominator is not 1, so the numerator alone is not this filter. Only FIR filters "
            "are read: remove the denominator if you want the numerator."
        )


def _line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _bracketed(code: str) -> dict[str, re.Match[str]]:
    """Bracketed lists by the name they are given. Sizes and indexes, as in h[31], are not lists."""
    arrays: dict[str, re.Match[str]] = {}
    for match in _ARRAY.finditer(code):
        before = code[max(0, match.start() - 200) : match.start()]
        if re.search(r"[\w\]]$", before) and match[0][0] == "[":
            continue
        after = code[match.end() : match.end() + 20]
        if not re.search(r"\d", match[0]) or re.match(r"\s*=", after):
            continue
        name = re.search(r"(\w+)\W{0,2}\s*(?:\[[^\]]*\]\s*)*(?:[A-Z_]+\s*)?[=:][^=:;]*$", before)
        label = name[1] if name and name[1] not in arrays else f"array {len(arrays)}"
        arrays[label] = match
        require_within(len(arrays), 1000, "bracketed lists")
    if not arrays and (code.count("[") != code.count("]") or code.count("{") != code.count("}")):
        raise ValueError("A bracket is never closed, so taps may be missing. Copy the whole list.")
    return arrays


def _from_array(array: re.Match[str], code: str, text: str, request: Request) -> FloatArray:
    line = _line_at(code, array.start())
    for label, other in _bracketed(code).items():
        if label.casefold() in ("a", "den") and other.start() != array.start():
            require_fir(_numbers(other[0][1:-1], _line_at(code, other.start()), "."))
    statement = re.split(r"[;}\]]\s*\n", code[: array.start()])[-1][-300:]
    body = array[0][1:-1]
    rows = [row.split() for row in body.replace(",", " ").split(";") if row.strip()]
    if len(rows) > 1 and min(map(len, rows)) > 1:
        raise ValueError(f"The array at line {line} is a matrix. Taps are one row or one column.")
    word = re.search(r"\b(?:q(7|15|31)_t|int(8|16|32)_t|(short|int16_T))\b", statement)
    bits = word and (int(word[1]) + 1 if word[1] else int(word[2] or 16))
    taps = _numbers(
        body, line, request.decimal or ("," if _has_decimal_commas(body) else "."), bits
    )
    if size := re.search(r"\w\s*\[(\w+)\][^\[\]]*$", statement):
        defined = re.search(rf"#define\s+{size[1]}\s+\(?(\d+)\)?\s*$", text, re.MULTILINE)
        declared = defined[1] if defined else size[1]
        if declared.isdigit() and int(declared) != len(taps):
            raise ValueError(
                f"The array is declared with {declared} taps but lists {len(taps)}. Correct one."
            )
    name = re.search(r"(\w+?)(?:_taps)?\s*\[[^\[]*$", statement)
    own = name and re.search(rf"#define {name[1].upper()}_FRACTION_BITS \(?(-?\d{{1,3}})", text)
    if own:
        return taps / 2.0 ** int(own[1])
    if word and word[1]:
        if not np.array_equal(taps, taps[::-1]):
            request.notes.append(
                "The taps are in the file's order. If they were for CMSIS-DSP, which stores them "
                "reversed, use taps[::-1]."
            )
        return taps / 2.0 ** int(word[1])
    return taps * _factor(statement, code[array.end() : array.end() + 200], line)


def _factor(before: str, after: str, line: int) -> float:
    """The scale in "0.25 * [1 2 1]" or "np.array([1, 2, 1]) / 4". Other arithmetic is refused."""
    left = re.split(r"[=:\n]", before)[-1]
    left = re.sub(r"\b(?:\w+\.)?(?:as)?array\s*\(|\b(?:single|double)\(|[\s(\[{]", "", left)
    right = re.split(r"[;\n]", after)[0]
    right = re.sub(r",\s*dtype=[\w.]+|\.?'|\.T\b|[\s)\]}]|,\s*$", "", right)
    first = re.fullmatch(rf"(?:({_FLOAT})(?:/({_FLOAT}))?\)?\.?\*)?(-?)", left)
    last = re.fullmatch(rf"(?:\.?([*/])({_FLOAT}))?", right)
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


def _has_decimal_commas(body: str) -> bool:
    """As in "0,25; 0,5; 0,25": something else than the comma separates the numbers."""
    cells = re.split(r"\s*[;\t]\s*| +", body.strip(" \n;"))
    return len(cells) > 1 and all(map(is_number, cells)) and "," in body and "." not in body


def _numbers(body: str, first_line: int, decimal: str, bits: int | None = None) -> FloatArray:
    values = []
    for line, content in enumerate(body.split("\n"), first_line):
        content = re.sub(r"(?:\.\.\.|\\)\s*$", "", content)  # continued on the next line
        content = re.sub(
            r"\(\s*(?:float|double|\w+_t)\s*\)|(?:np|numpy)\.float\d+|[()]", "", content
        )
        if re.search(r"\S\s*,\s*,\s*[^\s,]|\S\s*;\s*;\s*[^\s;]", content):
            raise ValueError(f"Line {line} has an empty place in the list. Write 0 for a zero tap.")
        for token in re.findall(r"[^\s;,\"']+" if decimal == "." else r"[^\s;\"']+", content):
            values.append(_literal(token, line, decimal, bits))
    return np.array(values)


def _literal(token: str, line: int, decimal: str, bits: int | None) -> float:
    if bits and (match := re.fullmatch(r"(-?0[xX][\da-fA-F]{1,8})[uUlL]*", token)):
        value = int(match[1], 16)
        return value - 2**bits if value >= 2 ** (bits - 1) else value
    number = math.nan
    if match := re.fullmatch(rf"({_FLOAT})[fFlL]*(?:/({_FLOAT})[fF]?)?", token):
        number = float(match[1]) / (float(match[2] or 1) or math.nan)
    elif decimal == ",":
        number = parse_numbers(token, ",")[0]
    if not math.isfinite(number):
        raise ValueError(
            f"At line {line}, {token[:40]!r} is not a finite number. Write each tap in decimal."
        )
    return number


def _from_lines(code: str, request: Request) -> FloatArray:
    """Taps without brackets: a list, perhaps wrapped over several lines, or a table."""
    scale = re.search(rf"(?m)^ *({_FLOAT}) \*[ ]*$", code)  # MATLAB's display of small numbers
    wrapped = re.search(r"(?m)^ *Columns? \d+", code) is not None
    code = re.sub(rf"(?m)^ *(?:Columns? \d+.*|{_FLOAT} \* *$|[A-Za-z_]\w* *=(?= *$))", "", code)
    lines = code.split("\n")
    filled = [index for index, line in enumerate(lines) if re.match(r"[\s\"'(]*[+-]?[.,]?\d", line)]
    if not filled and (named := re.search(r"[A-Za-z_]\w* *[=:](?= *\(?[+-]?\.?\d)", code)):
        return _from_lines(code[: named.start()] + code[named.end() :], request)
    counts = [len(re.findall(r"[^\s,;]+", lines[index])) for index in filled]
    if len(filled) > 1 and (counts[0] > 2 or "." in lines[filled[0]]) and counts[0] > 1:
        continued = lines[filled[0]].rstrip()[-1] == "," != lines[filled[-1]].rstrip()[-1]
        continued |= ", " in lines[filled[0]] and lines[filled[0]].rstrip()[-1] == ","
        wrapped |= continued or (counts[0] > 2 and len(set(counts)) > 1 and ";" not in code)
    wrapped |= all(re.search(r"\d[fF]\b|\d/\d", lines[index]) for index in filled)
    if filled and (wrapped or len(filled) == 1):
        body = "\n".join(lines[filled[0] :])
        decimal = request.decimal or ("," if _has_decimal_commas(body) else ".")
        taps = _numbers(body, filled[0] + 1, decimal)
    else:
        taps = _from_table(code, request)
    return taps * (float(scale[1]) if scale else 1)


def _from_table(code: str, request: Request) -> FloatArray:
    table = read_table(code, request)
    if left_out := [note for note in request.notes if "was left out" in note]:
        raise ValueError(
            left_out[0].replace("was left out", "is not a tap") + " Correct or delete it."
        )
    columns = table.columns
    request.notes[:] = [note for note in request.notes if BLANKS not in note]
    indexes = [c for c in columns if c.counts and (c.name or len(columns) > 1)]
    if index := next((c for c in indexes if len(columns) > 1 or names_index(c.name)), None):
        if (index.steps != 1).any():
            row = int(np.argmax(index.steps != 1)) + 1
            raise ValueError(f"The index jumps at {table.place(row)}. List every tap, even a zero.")
        columns = [column for column in columns if column is not index]
    if not columns:
        raise ValueError("There is an index column but no taps. Export the taps too.")
    by_name = {column.name or f"column {n}": column for n, column in enumerate(columns)}
    column = by_name[choose_array(by_name, request)]
    if re.match(r"[+-]?\.?\d+[.,]", column.name) or column.is_stamps:
        raise ValueError(f"{column.name or column.text[:10]!r} is not a number. Correct it.")
    if (bad := np.flatnonzero(np.isnan(column.values))).size:
        cell = column.text.split("\n")[bad[0]].strip()[:40]
        raise ValueError(f"At {table.place(bad[0])}, {cell!r} is not a finite number. Correct it.")
    if column.values[0] == len(column.values) - 1 > 2 * np.abs(column.values[1:]).max(initial=1):
        request.notes.append("The first number may be the count of taps. If so, use taps[1:].")
    return column.values
