"""Notices: sentences for the user on what had to be assumed, each of a kind that code can test."""

from collections.abc import Iterable
from enum import Enum, auto


class NoticeKind(Enum):
    """What a notice is about."""

    COLUMNS = auto()  # which column of a table gave what
    ENCODING = auto()  # a code page was guessed
    ESTIMATED_DISTANCES = auto()
    ESTIMATED_TIMES = auto()
    ROADS = auto()  # what a map or a routing server gave
    LEARNED = auto()  # what a log of trips gave
    ASSUMPTION = auto()  # the input could be read in several ways, and one was taken
    LEFT_OUT = auto()  # part of the input, or an option, played no part
    SUSPICION = auto()  # something was taken as given, but is probably a mistake
    CAVEAT = auto()  # an assumption so doubtful that the verdict repeats it
    OTHER = auto()


class Notice(str):
    """A sentence with a kind. It is a `str`, so callers can treat notices as plain text."""

    kind: NoticeKind

    def __new__(cls, text: str, kind: NoticeKind = NoticeKind.OTHER) -> "Notice":
        notice = super().__new__(cls, text)
        notice.kind = kind
        return notice


class Notices(list[Notice]):
    """Collects notices in the order in which they arise."""

    def add(self, kind: NoticeKind, text: str) -> None:
        """Append a notice of this kind."""
        self.append(Notice(text, kind))


def of_kind(notices: Iterable[str], kind: NoticeKind) -> list[str]:
    """Return those of the notices that are of this kind."""
    return [notice for notice in notices if isinstance(notice, Notice) and notice.kind is kind]
