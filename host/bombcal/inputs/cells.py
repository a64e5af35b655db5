"""The cells of a table, and the limits of its size.

A cell is its text, so that a million of them stay cheap. What a workbook knows beyond the text is in the cell's type.
A cell that could not be calculated is never empty: it holds its error or its formula, and `fault_of` says which.
"""

import re

# These limits keep a wrong file from filling the memory.
MOST_BYTES = 64_000_000
MOST_ROWS = 2_000_000
MOST_COLUMNS = 200
HEADER_WITHIN = 50  # rows from the top of a table that people type into

# The sign for "times", and an exponent as it is raised or typed, as in "5.04 × 10⁻³".
TIMES = r" *(?:[×xX*·⋅]|\\times|\\cdot) *"
RAISED = r"(?:(?:\^|\*\*)[{(]?[-−–+]?\d\d?[})]?|[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}| ?[-−–]\d\d?)(?!\d)"
_LONGEST_VALUE = 50  # characters: more than a date with its time and zone
# A number or a time, perhaps with a date before it, or a unit and an uncertainty after it.
_VALUE = re.compile(
    r"[+\-−]?[.,]?\d(?:[\d.,:/'’\-+TZ_\u00a0\u202f]|[eE][+-]?\d| (?=\d{3}\b|\d\d?:|[+-]\d\d:?\d\d$))*"
    rf"(?:{TIMES}10(?:{RAISED}|\d\d?))? ?[^\d\s]{{0,8}}"
    r"(?: ?(?:±|\+/-) ?[\d.,]{1,20} ?[^\d\s]{0,8})?"
)
_CLOCK = re.compile(r"\d:\d\d")
_MISSING = {"", "na", "nd", "n.d.", "nan", "null"}  # as programs write a blank, and "not determined"
_NOTHING = {*_MISSING, "-", "--", "–", "—", "/", "n/a", "n.a.", "none"}
# Spreadsheets translate their errors, as in #WERT! and #¡VALOR!, so these go by their shape. #### is a narrow column.
_ERROR = re.compile(r"#(?:[¡¿]?[^\W\d][\w/ ]{1,20}[!?]|N/?[AVDB]|Н/Д|#{2,})|(?:Err|Fehler):\d{3}")


class StoredNumber(str):
    """A number that was stored as one, and not as text. Its point is decimal, whatever the other cells use."""

    __slots__ = ()


class Spanned(str):
    """An empty cell under a merged cell that begins further left. `text` is what the merged cell shows."""

    text: str

    def __new__(cls, text: str) -> "Spanned":
        made = super().__new__(cls, "")
        made.text = text
        return made


def is_value(cell: str) -> bool:
    """Return whether a cell looks like a number, a date or a time, with or without a unit."""
    return len(cell) < _LONGEST_VALUE and bool(_VALUE.fullmatch(cell) or _CLOCK.search(cell))


def is_empty(cell: str) -> bool:
    """Return whether a cell holds nothing, or one of the signs that people write for nothing."""
    return cell.lower() in _NOTHING


def is_missing(cell: str) -> bool:
    """Return whether an empty cell leaves it open if there was anything. A dash says that there was not."""
    return cell.lower() in _MISSING


def fault_of(cell: str) -> str:
    """Words for what a cell holds in place of a value that could not be calculated; "" for any other cell.

    >>> fault_of("#DIV/0!"), fault_of("#3")
    ('the error #DIV/0!', '')
    """
    if cell.startswith("=") and cell.strip("= "):
        return "a formula without a stored value; open the file in a spreadsheet and save it"
    return f"the error {cell}" if _ERROR.fullmatch(cell) else ""


def cell_name(row: int, place: int) -> str:
    """A spreadsheet's name for the cell in this row, counted from 1, and at this place, counted from 0.

    >>> cell_name(5, 2), cell_name(1, 26)
    ('C5', 'AA1')
    """
    first, last = divmod(place, 26)
    return f"{chr(ord('A') + first - 1) if first else ''}{chr(ord('A') + last)}{row}"
