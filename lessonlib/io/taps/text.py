"""Taps written as text: find out in which way, and read those that are not source code."""

import re

import numpy as np

from ...dsp.validate import FloatArray
from ..reading import MAX_TAPS, Request, require_within
from ..tables.columns import leading_settings
from ..tables.headings import names_index
from ..text.table import read_table
from .c_header import FORMAT_VERSION
from .choice import USUAL_NAMES, choose, from_arrays, is_one, refuse_sections, require_fir
from .code import find_lists, from_assignments, from_lists
from .literals import FLOAT, line_at, numbers_in, signed

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|(?://|%|#(?!N/A|[A-Z/0]+[!?]))[^\n]*", re.DOTALL)
_PROMPT = re.compile(r"(?m)^(?:```.*|>>>?|(?:In |Out)\[\d+\]:)")
_BEFORE_A_LIST = re.compile(
    rf"(?m)^ *(?:Columns? \d+.*|{FLOAT} \* *$|\w+ *=(?: *\d+×\d+)? *$"  # as MATLAB prints one
    r"|\w+ *=(?=[-+.\deE, ]+(?:,|\.\.\.) *\n *[-+.\d])"  # the name of one that goes on below
    rf"|(?i:{'|'.join(USUAL_NAMES)}) *=(?= *[-+.\d].*\n *[-+.\d]))"
)
_NAMED_ROW = re.compile(r" *([A-Za-z_]\w*) *[=:,;\t][ \t(]*([+-]?\.?\d.*)")


def parse_taps(text: str, request: Request) -> FloatArray:
    _refuse_by_header(text[:5000])
    code = _PROMPT.sub("", _COMMENT.sub(lambda match: "\n" * match[0].count("\n"), text))
    code = re.sub(r"(?<=[\[,\s])\[\s*([-+.\deE]+)\s*\](?=\s*[,\[\]])", r"\1", code)  # a column
    require_within(max(map(code.count, ",\n")), 2 * MAX_TAPS, "values")
    if data := re.search(r"(?im)^ *(?:coefdata|memory_initialization_vector)\s*=([^;]*)", code):
        return _from_coe(data, code)
    if lists := find_lists(code):
        return from_lists(lists, code, text, request)
    if (taps := from_assignments(code)) is not None:
        return taps
    if match := re.search(r"(?i)denominator:?\s*([^a-z]*)", code):
        require_fir(numbers_in(match[1], line_at(code, match.start(1)), "."))
        code = code[: match.start()]
    return _from_lines(code, request)


def _refuse_by_header(header: str) -> None:
    version = re.search(r"#define \w+_FORMAT_VERSION (\d+)", header)
    if version and "lessonlib" in header[:100] and int(version[1]) > FORMAT_VERSION:
        raise ValueError(f"This header has version {version[1]}. Update lessonlib to read it.")
    if base := re.search(r"(?i)Coefficient Format: *(hex\w*|bin\w*)", header):
        raise ValueError(f"The taps are in {base[1].lower()} format. Export them as Decimal.")
    if re.search(r"(?im)^SOS matrix", header):
        refuse_sections()


def _from_coe(data: re.Match[str], code: str) -> FloatArray:
    """A Xilinx coefficient file. In radix 2 and 16, its words are two's complement."""
    radix = re.search(r"(?im)^ *\w*radix\s*=\s*(2|10|16)\b", code)
    width = re.search(r"(?im)^ *coefficient_width\s*=\s*(\d\d?)\b", code)
    if radix and radix[1] == "10":
        return numbers_in(data[1], line_at(code, data.start(1)), ".")
    if not (radix and width):
        raise ValueError(
            "The signs depend on the radix and the word length, and the file does not state both. "
            'Add lines such as "radix = 16;" and "coefficient_width = 16;".'
        )
    base, bits = int(radix[1]), int(width[1])
    words = data[1].replace(",", " ").split()
    digits = "[01]+" if base == 2 else "[0-9a-fA-F]+"
    for word in words:
        if not re.fullmatch(digits, word) or int(word, base) >> bits:
            raise ValueError(f"{word[:40]!r} is not {bits} bits in radix {base}. Correct it.")
    return np.array([signed(int(word, base), bits) for word in words], dtype=float)


def _from_lines(code: str, request: Request) -> FloatArray:
    """Taps without brackets: named rows, a list that may wrap over several lines, or a table."""
    scale = re.search(rf"(?m)^ *({FLOAT}) \*[ ]*$", code)  # MATLAB's display of small numbers
    is_display = re.search(r"(?m)^ *Columns? \d+", code) is not None
    code = _BEFORE_A_LIST.sub("", code)
    lines = code.split("\n")
    filled = [index for index, line in enumerate(lines) if re.match(r"[\s\"'(]*[+-]?[.,]?\d", line)]
    rows = [lines[index].rstrip() for index in filled]
    if not filled and (named := _named_rows(lines, request)):
        return from_arrays(named, request)
    if not is_display and _are_b_and_a(rows):
        require_fir(numbers_in(rows[1], filled[1] + 1, request.decimal))
        taps = numbers_in(rows[0], filled[0] + 1, request.decimal)
    elif filled and (is_display or _is_one_list(rows)):
        taps = numbers_in("\n".join(lines[filled[0] :]), filled[0] + 1, request.decimal)
    else:
        taps = _from_table(code, request)
    return taps * (float(scale[1]) if scale else 1)


def _named_rows(lines: list[str], request: Request) -> dict[str, FloatArray]:
    """Rows such as "taps,0.25,0.5,0.25". Settings such as "fs = 8 kHz" are passed over."""
    arrays: dict[str, FloatArray] = {}
    for line, content in enumerate(lines, 1):
        if (row := _NAMED_ROW.match(content)) and row[1] in arrays:
            raise ValueError(f"{row[1]} is given again at line {line}. Keep one list of taps.")
        if row and (len(_cells(row[2])) > 2 or re.fullmatch(r"[-+.\deE,;\s)]+", row[2])):
            arrays[row[1]] = numbers_in(row[2], line, request.decimal)
    return arrays if any(len(array) > 1 for array in arrays.values()) else {}


def _cells(row: str) -> list[str]:
    return re.findall(r"[^\s,;]+", row)


def _are_b_and_a(rows: list[str]) -> bool:
    """Two rows of which the second starts with 1, and does not continue the first."""
    if len(rows) != 2 or rows[0].endswith(",") or "." not in rows[0]:
        return False
    b, a = map(_cells, rows)
    is_unit = re.compile(r"1(?:\.0*(?:[eE]\+?0+)?)?").fullmatch
    return len(b) > 2 and bool(is_unit(a[0])) and (len(a) == len(b) or not is_unit(b[0]))


def _is_one_list(rows: list[str]) -> bool:
    """Whether the rows are one list, and not a table with a tap on each."""
    if len(rows) == 1 or all(re.search(r"\d[fF]\b|\d/\d", row) for row in rows):
        return True
    counts = [len(_cells(row)) for row in rows]
    if counts[0] < 2 or (counts[0] == 2 and "." not in rows[0]):
        return False
    continues = rows[0].endswith(",") and (", " in rows[0] or not rows[-1].endswith(","))
    return continues or (counts[0] > 2 and len(set(counts)) > 1 and ";" not in "".join(rows))


def _from_table(code: str, request: Request) -> FloatArray:
    table = read_table(code, request)
    if table.left_out:
        raise ValueError(f"{table.left_out[0]} is not a tap. Correct or delete it.")
    columns = table.columns
    indexes = [c for c in columns if c.counts and (len(columns) > 1 or c.name)]
    if index := next((c for c in indexes if len(columns) > 1 or names_index(c.name)), None):
        if (index.steps != 1).any():
            row = int(np.argmax(index.steps != 1)) + 1
            raise ValueError(f"The index jumps at {table.place(row)}. List every tap, even a zero.")
        columns = [column for column in columns if column is not index]
    if not columns:
        raise ValueError("There is an index column but no taps. Export the taps too.")
    if len(columns) == 2 and request.column is None and is_one(columns[1].values):
        columns = columns[:1]  # b beside a, as pyfda saves them
    by_name = {column.name or f"column {n}": column for n, column in enumerate(columns)}
    column = by_name[choose(by_name, lambda name: np.nan_to_num(by_name[name].values), request)]
    if re.match(r"[+-]?\.?\d+[.,]", column.name) or column.is_stamps:
        raise ValueError(f"{column.name or column.text[:10]!r} is not a number. Correct it.")
    taps = column.values
    if (bad := np.flatnonzero(np.isnan(taps))).size:
        cell = column.text.split("\n")[bad[0]].strip()[:40]
        raise ValueError(f"At {table.place(bad[0])}, {cell!r} is not a finite number. Correct it.")
    # pandas heads a column without a name "0", which spoils a symmetry that the rest has.
    is_headed = column.text.startswith("0\n") and taps[-1] and np.allclose(taps[1:], taps[:0:-1])
    if count := leading_settings(taps) or int(bool(is_headed)):
        request.notes.append(
            f"The {taps[count - 1]:g} at {table.place(count - 1)} looks like a count or a heading, "
            f"but was kept as a tap. To leave it out, use taps[{count}:]."
        )
    return taps
