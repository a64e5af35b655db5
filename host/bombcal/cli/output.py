"""Output of the commands: a short table or one JSON object, with warnings and progress kept off standard output."""

import codecs
import io
import json
import os
import re
import shutil
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from bombcal.base.diagnostics import Diagnostic, map_diagnostics
from bombcal.base.errors import BombcalError
from bombcal.base.notices import take_notices
from bombcal.cli.remedies import for_the_terminal

Rows = Iterable[Sequence[object]]

_MAX_INDENTED_ITEMS = 200  # items of a list in JSON; nobody reads a longer one by eye
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
# For an encoding that lacks them. A "?" in place of a sign or a unit's prefix would change what a figure means.
_ASCII_SPELLINGS = {
    "−": "-",
    "–": "-",
    "±": "+/-",
    "×": "x",
    "·": "*",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "°": "deg",
    "μ": "u",
    "Ω": "ohm",
}


def prepare_streams() -> None:
    """Make standard output and standard error take any text.

    A file or a pipe gets UTF-8, where Windows would choose a code page that has no Δ. A terminal keeps its encoding, as
    does a stream for which PYTHONIOENCODING names one, and what that encoding lacks is spelt out.
    """
    codecs.register_error("spell", _transliterate)
    chosen = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if chosen or stream.isatty() else "utf-8", errors="spell")


def show(result: Mapping[str, Any], as_json: bool, *tables: Rows) -> None:
    """Print a result as JSON, or else these tables and, on standard error, its warnings.

    In JSON, `warnings` has the texts with their flags, and `diagnostics` the same warnings with their codes and fields.
    """
    warnings = [*result.get("warnings", ()), *take_notices()]
    if as_json:
        diagnostics = [Diagnostic.of(warning).as_json() for warning in warnings]
        document = {**result, "warnings": warnings, "diagnostics": diagnostics}
        sys.stdout.writelines(_json_pieces(document))
        return
    print("\n\n".join(text for text in map(table, tables) if text), flush=True)
    for warning in warnings:
        print_warning(warning)


def _json_pieces(document: Mapping[str, Any]) -> Iterator[str]:
    """Write an object with indents, but with one line for each item of a long list, which is far quicker."""
    for place, (key, value) in enumerate(document.items()):
        yield f"{',' if place else '{'}\n  {json.dumps(key)}: "
        if isinstance(value, list) and len(value) > _MAX_INDENTED_ITEMS:
            for first in range(0, len(value), _MAX_INDENTED_ITEMS):  # so that the whole text is never in memory
                lines = map(_json_line, value[first : first + _MAX_INDENTED_ITEMS])
                yield ("," if first else "[") + "\n    " + ",\n    ".join(lines)
            yield "\n  ]"
        else:
            yield json.dumps(map_diagnostics(value, for_the_terminal), indent=2).replace("\n", "\n  ")
    yield "\n}\n"


def _json_line(item: Any) -> str:
    import pydantic_core  # it writes floats five times as quickly as json, but escapes no letters

    shown = map_diagnostics(item, for_the_terminal)
    try:
        return pydantic_core.to_json(shown).decode("ascii")
    except (UnicodeError, pydantic_core.PydanticSerializationError):
        return json.dumps(shown, separators=(",", ":"))


def table(rows: Rows) -> str:
    """Format rows in aligned columns. A row with None in it is left out."""
    cells = [[_printable(cell).replace("\n", " ") for cell in row] for row in rows if None not in row]
    widths = [max(len(row[i]) for row in cells if i < len(row)) for i in range(max(map(len, cells), default=0))]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def figure(value: Any, form: str, unit: str = "") -> str | None:
    """Format a number with its unit; None for None, so that its row is left out."""
    return None if value is None else f"{value:{form}} {unit}".rstrip()


def print_stderr(text: str) -> None:
    """Print to standard error."""
    print(_printable(text), file=sys.stderr, flush=True)


def draw_status_line(line: str) -> None:
    """Overwrite the line of live progress, if standard error is a terminal. An empty text clears it."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{line[:width]:{width}}\r", end="", file=sys.stderr, flush=True)


def print_warning(warning: str) -> None:
    """Print a warning to standard error, with the flag that settles it."""
    print_stderr(f"warning: {for_the_terminal(warning)}")


def print_error(error: BombcalError) -> None:
    """Print a refusal to standard error, with the flag that settles it."""
    print_stderr(f"error: {for_the_terminal(error.diagnostic)}")


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[float], None]]:
    """Show a progress bar on standard error, and yield a function that takes the fraction done."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(_printable(description).replace("[", r"\["), total=1)
        yield lambda share: bar.update(task, completed=share)


def _transliterate(error: UnicodeError) -> tuple[str, int]:
    """Return ASCII for the character that cannot be encoded, and the index at which to go on."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    # Decomposing parts a letter from its accent, and makes "2" of "₂". A power keeps a mark, lest 10³ read as 103.
    parts = [part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part)]
    raised = [unicodedata.decomposition(each).startswith("<super>") for each in error.object[: error.start + 1][-2:]]
    mark = "^" if raised[-1] and not any(raised[:-1]) else ""
    return mark + "".join(map(_ascii_spelling, parts)), error.start + 1


def _ascii_spelling(character: str) -> str:
    if character.isascii() or character in _ASCII_SPELLINGS:
        return _ASCII_SPELLINGS.get(character, character)
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1]
        return letter.title() if character.isupper() else letter.lower()
    return character.encode("ascii", "backslashreplace").decode()


def _printable(shown: object) -> str:
    """Convert to text, with a diagnostic's flag, and without the control characters that would steer a terminal."""
    return _CONTROL.sub(" ", for_the_terminal(shown) if isinstance(shown, str) else str(shown))
