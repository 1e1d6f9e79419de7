"""Lines and numbers of the plain-text benchmark formats."""

import math
import re
from collections.abc import Iterator

from fvrptw_fast.model.errors import InputError, shown


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor # comments, one at a time."""
    for number, match in enumerate(re.finditer(r"([^\r\n]*)(?:\r*\n|\r|$)", text), 1):
        if (line := match[1].strip()) and not line.startswith("#"):
            yield number, line


def number_at(line: int, word: str) -> float:
    try:
        number = float(word)
    except ValueError:
        number = math.nan
    if not math.isfinite(number) or "_" in word:
        raise InputError(
            f"line {line}: {shown(word)} is not a number; write one such as 12 or 12.5"
        )
    return number


def whole_at(line: int, word: str) -> int:
    number = number_at(line, word)
    if not number.is_integer():
        raise InputError(f"line {line}: {shown(word)} is not a whole number; write one such as 12")
    return int(number)


def words_at(line: int, text: str, *columns: str) -> list[str]:
    words = text.split()
    if len(words) != len(columns):
        raise InputError(
            f"line {line}: {shown(' '.join(words))} has {len(words)} values; "
            f"give {len(columns)}: {', '.join(columns)}"
        )
    return words


def starts_with_number(line: str) -> bool:
    return line[0] in "0123456789+-."
