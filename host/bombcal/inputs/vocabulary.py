"""The one vocabulary of headers and cells.

An "idea" is a key of `vocabulary.toml`, like "weight", and stands for its words in every language.
"""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

OTHER = "other"  # the idea of any word that the vocabulary lacks
LONGEST = 200  # characters that are read of a header or a name: anything longer is a remark
_CACHED_NAMES = 16_384  # a table asks about each of its samples' names several times over
_SHORTEST_SUBSTANCE = 5  # letters: a shorter word is an abbreviation or a maker's name
_PUNCTUATION = re.compile(r"[,;!()\[\]，。；]|\. | (?:[-–]|but|aber|mais|pero) ")
_STROKES = str.maketrans("łıøđ", "liod")  # Unicode does not take these apart


@lru_cache(maxsize=1024)
def ideas_in(text: str) -> frozenset[str]:
    """The ideas that have a word in this header, and OTHER if it has further words."""
    ideas, unknown = _ideas_and_unknown_words(text)
    return ideas | {OTHER} if unknown else ideas


def unknown_words(text: str) -> tuple[str, ...]:
    """The words of a header that stand for no idea, in lower case and without accents."""
    return _ideas_and_unknown_words(text)[1]


def says(idea: str, header: str, section: str = "headers") -> bool:
    """Return whether a header has a word of this idea. For a few ideas it is quicker than `ideas_in`."""
    return bool(_pattern(section, idea).search(words_of(header)))


def has_word(idea: str, cell: str) -> bool:
    """Return whether a cell has a word of this idea, which is one of those for cells."""
    return says(idea, cell, "cells")


def is_just(idea: str, cell: str, section: str = "cells") -> bool:
    """Return whether a text is one word of this idea, and nothing more."""
    return bool(_pattern(section, idea).fullmatch(words_of(cell)))


def words_beside(cell: str, *ideas: str) -> list[str]:
    """List a text's words that are of none of these ideas for cells, without numbers and single Latin letters."""
    rest = words_of(cell)
    for idea in ideas:
        rest = _pattern("cells", idea).sub(" ", rest)
    return re.findall(r"[^\W\d]{2,}|[\u3000-\uffff]", rest)


def starts_with(idea: str, cell: str, section: str = "cells") -> bool:
    """Return whether a text begins with a word of this idea."""
    return bool(_pattern(section, idea).match(words_of(cell)))


def clauses_of(cell: str) -> list[str]:
    """Split a remark or a name at its punctuation, like "hay (misfire)"."""
    return [clause for clause in _PUNCTUATION.split(cell[:LONGEST]) if clause.strip()]


@lru_cache(maxsize=1024)
def affirms(idea: str, cell: str, reach: int = 3) -> bool:
    """Return whether a remark has a word of this idea, and no word that denies it within `reach` words before.

    >>> [affirms("mishap", remark) for remark in ("some soot", "clean, no soot", "soot: none", "no odour but soot")]
    [True, False, False, True]
    """
    if not has_word(idea, cell):
        return False
    denied_before, denied_after = _pattern("cells", "without"), _pattern("cells", "absent")
    return any(
        not denied_before.search(" ".join(words[: match.start()].split()[-reach:]))
        and not denied_after.match(words[match.end() :].lstrip())
        for words in map(words_of, clauses_of(cell))
        if (match := _pattern("cells", idea).search(words))
    )


@lru_cache(maxsize=_CACHED_NAMES)
def is_benzoic_acid(name: str) -> bool:
    """Return whether a name is that of the pure standard: "BA 2" is, and "4-amino benzoic acid" is not."""
    return _names_only("standard", name)


def may_be_benzoic_acid(name: str) -> bool:
    """Return whether a standard's name, like "Cal 3" or "IKA tablet", has no word that is long enough for another."""
    rest = words_beside(re.sub(r"\d", " ", name), "standard", "of_a_standard", "calibration", "of_a_calibration")
    return all(len(word) < _SHORTEST_SUBSTANCE and word < "\u3000" for word in rest)


def is_food(name: str) -> bool:
    """Return whether a sample's name is that of a common food: "roasted peanut 2" is, and "peanut shells" is not."""
    return _names_only("food", name)


def _names_only(idea: str, name: str) -> bool:
    """Return whether a name has a word of this idea, and beside it only numbers and words that may go with it."""
    rest, count = _pattern("cells", idea).subn(" ", re.sub(r"(?<=[^\W\d])(?=\d)", " ", words_of(name)))
    return count > 0 and not re.search(r"\+|[^\W\d]{2}", _pattern("cells", f"of_a_{idea}").sub(" ", rest))


def without_group_words(name: str) -> str:
    """Return what tells a group from the others, so that "Group 03", "group3" and "3" are alike."""
    words = _pattern("groups", "group").sub(" ", re.sub(r"(?<=[^\W\d])(?=\d)", " ", words_of(name)))
    return "".join(word.lstrip("0") or "0" for word in words.split()) or name


def is_group_header(header: str, kind: str = "group") -> bool:
    """Return whether a header names a "group", a "student" or a "section", and nothing more.

    >>> [is_group_header(header) for header in ("Lab group no.", "Student team", "Treatment group")]
    [True, True, False]
    """
    rest, count = _pattern("groups", kind).subn(" ", words_of(header))
    return count > 0 and not _pattern("groups", "label").sub("", _pattern("groups", "student").sub("", rest)).strip()


@lru_cache(maxsize=_CACHED_NAMES)
def words_of(text: str) -> str:
    """A text's words as the vocabulary spells them: in lower case, without accents, and with one blank between."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:LONGEST])  # SampleWt
    return " ".join(re.findall(r"[^\W_]+|[+±]", without_accents(parted)))


@lru_cache(maxsize=1024)
def _ideas_and_unknown_words(text: str) -> tuple[frozenset[str], tuple[str, ...]]:
    words = words_of(text)
    ideas, rest = set(), list(words)
    for idea in _sections()["headers"] if words else ():
        for match in _pattern("headers", idea).finditer(words):
            ideas.add(idea)
            rest[match.start() : match.end()] = " " * len(match[0])
    return frozenset(ideas), tuple(word for word in "".join(rest).split() if any(map(str.isalpha, word)))


def without_accents(text: str) -> str:
    """A text in lower case and without accents, for comparing."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_STROKES))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def _sections() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))


@cache
def _pattern(section: str, idea: str) -> re.Pattern[str]:
    def pattern(word: str) -> str:
        plain = re.escape(without_accents(word)).replace(r"\*", r"\S*").replace("_", " ")
        return plain if word >= "\u3000" else rf"(?<!\S){plain}(?!\S)"

    return re.compile("|".join(map(pattern, sorted(_sections()[section][idea].split(), key=len, reverse=True))))
