"""Dates as people and spreadsheets write them.

"03/02/26" is the third of February in Europe and the second of March in America. So a column is read as a whole: a cell
such as 25/02/26, which only one order can read, settles all the others. If none does, the order that keeps the dates
closest together is taken, and the caller is told that it was a guess.
"""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from bombcal.base.errors import InputError

ORDERS = ("day-first", "month-first")
# How each month's name begins in English, German, French, Spanish, Portuguese, Italian and Dutch, without accents.
_MONTHS = (
    "jan|ene|gen", "feb|fev", "mar|mrz|maa|mrt", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|out|ott", "nov", "dec|dez|dic",
)  # fmt: skip
_TIME = re.compile(r"[ T,]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(z|[+-]\d\d:?\d\d)?$", re.I)
_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_WRITTEN = re.compile(r"\d{4}[-/.年]\d\d?[-/.月]\d\d?|\d\d?[-/. ]+\w{1,9}[-/. ]+\d{4}\b")
_YEARS = range(1881, 2200)  # from Berthelot's first bomb
_LAST_CENTURY_FROM = 69  # of a year in two digits, as POSIX has it
_SPREADSHEET_ZERO = datetime.datetime(1899, 12, 30)  # the day from which spreadsheets count
_SPREADSHEET_DAYS = re.compile(r"[2-6]\d{4}(?:[.,]\d+)?")  # 1954 to 2091
_LONGEST = 60  # characters


class Dates(NamedTuple):
    """A column's dates in ISO form, with None for a cell that is empty or is not a date."""

    values: list[str | None]
    guess: str | None  # which of ORDERS was taken, if the other would have given other dates


def dates_in(cells: Sequence[str], order: str | None = None, usual: str = "day-first") -> Dates:
    """Read a column. `order` is one of ORDERS or a header's "year-first", if it is known.

    `usual` is taken where nothing speaks for either.
    """
    if order not in (None, *ORDERS, "year-first"):
        raise InputError(f"the order of a date must be {' or '.join(ORDERS)}")
    distinct = dict.fromkeys(cells)
    orders = (order,) if order else ORDERS
    readings = {each: {cell: _date(cell, each, bool(order)) for cell in distinct} for each in orders}

    def unread(each: str) -> int:
        return sum(date is None for date in readings[each].values())

    def span(each: str) -> int:
        days = [datetime.date.fromisoformat(date[:10]).toordinal() for date in readings[each].values() if date]
        return max(days, default=0) - min(days, default=0)

    best = min(readings, key=lambda each: (unread(each), span(each), each != usual))
    is_guess = any(unread(each) == unread(best) and readings[each] != readings[best] for each in readings)
    return Dates([readings[best][cell] for cell in cells], best if is_guess else None)


def is_written_date(cell: str) -> bool:
    """Return whether a cell can only be a date, since it has its three parts apart, and a year of four digits."""
    return bool(_WRITTEN.match(cell)) and any(_date(cell, order, False) for order in ORDERS)


def one_date(written: Any) -> str:
    """A single date, perhaps with its time, in ISO form. Raises InputError if it is none, or could be two."""
    return _one_date(written.isoformat() if isinstance(written, datetime.date) else str(written))


@lru_cache(maxsize=4096)  # the days of a decade; a table's are read several times over
def _one_date(written: str) -> str:
    found = dates_in([written])
    if found.values[0] is None or found.guess:
        trouble = "may have its day or its month first" if found.guess else "is not a date"
        raise InputError(f'"{written[:_LONGEST]}" {trouble}; write it like "2026-03-02" or "2026-03-02 11:15"')
    return found.values[0]


def _date(cell: str, order: str, is_stated: bool) -> str | None:
    text = cell.strip()
    if len(text) > _LONGEST:
        return None
    try:
        if _SPREADSHEET_DAYS.fullmatch(text):
            seconds = round(float(text.replace(",", ".")) * 86_400)
            return _iso(_SPREADSHEET_ZERO + datetime.timedelta(seconds=seconds))
        clock = _TIME.search(text)
        year, month, day = _year_month_day(text[: clock.start()] if clock else text, order, is_stated)
        if year < 100:
            year += 1900 if year >= _LAST_CENTURY_FROM else 2000
        hour, minute, second = (int(part or 0) for part in clock.groups()[:3]) if clock else (0, 0, 0)
        if clock and clock[4]:
            hour = hour % 12 + (12 if clock[4].lower() == "p" else 0)
        zone = datetime.datetime.strptime(clock[5].upper(), "%z").tzinfo if clock and clock[5] else None
        return _iso(datetime.datetime(year, month, day, hour, minute, second, tzinfo=zone)) if year in _YEARS else None
    except ValueError:
        return None


def _iso(moment: datetime.datetime) -> str:
    """Format a date in ISO form, without the midnight that a spreadsheet gives a bare date."""
    return moment.isoformat() if moment.time() != datetime.time() else moment.date().isoformat()


def _year_month_day(text: str, order: str, is_stated: bool) -> tuple[int, int, int]:
    """Parse the year, the month and the day. Raises ValueError if the text lacks one."""
    if iso := _ISO_DAY.fullmatch(text):  # the usual form, which needs none of the search below
        return int(iso[1]), int(iso[2]), int(iso[3])
    if packed := re.fullmatch(r"(18|19|2[01])(\d\d)(0[1-9]|1[0-2])(\d\d)", text):
        return int(packed[1] + packed[2]), int(packed[3]), int(packed[4])
    is_packed = is_stated and re.fullmatch(r"\d{6}|\d{8}", text)
    numbers = [text[:2], text[2:4], text[4:]] if is_packed else re.findall(r"\d+", text)
    words = re.findall("[a-z]{3,}", unicodedata.normalize("NFKD", text.lower()).encode("ascii", "ignore").decode())
    named = [number for word in words for number, month in enumerate(_MONTHS, 1) if re.match(month, word)]
    is_year_first = order == "year-first" or (bool(numbers) and len(numbers[0]) == 4)
    if named:  # the last, since Tuesday begins like March in three languages
        day, year = reversed(numbers) if is_year_first else numbers
        return int(year), named[-1], int(day)
    first, second, third = map(int, numbers)
    if is_year_first:
        return first, second, third
    # Unless they say otherwise, only those who put the day first write a date with points.
    is_day_first = order == "day-first" or ("." in text and not is_stated)
    return (third, second, first) if is_day_first else (third, first, second)
