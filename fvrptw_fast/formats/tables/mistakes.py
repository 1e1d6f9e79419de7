"""Gathers the mistakes in the tables, so that one run tells the planner of all of them."""

from fvrptw_fast.model.errors import InputError

MISTAKES_SHOWN = 20


class Mistakes:
    def __init__(self) -> None:
        self._messages: list[tuple[str, int, str]] = []
        self.count = 0

    def add(self, place: str, row: int, message: str) -> None:
        self.count += 1
        if len(self._messages) < 1000:
            self._messages.append((place, row, message))

    def raise_any(self) -> None:
        lines = [f"{place}, row {row}{text}" for place, row, text in sorted(self._messages)]
        if self.count == 1:
            raise InputError(lines[0])
        if self.count:
            more = [f"and {self.count - MISTAKES_SHOWN:,} more"] * (self.count > MISTAKES_SHOWN)
            raise InputError(
                "\n  ".join([f"{self.count:,} mistakes:", *lines[:MISTAKES_SHOWN], *more])
            )
