"""What a sweep returns."""

from collections.abc import Generator, Iterable
from typing import Any, Protocol, SupportsIndex

from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.search.outcome import Outcome
from fvrptw_fast.sweeps.grid import Combination

Row = dict[str, Any]
Finished = Generator[tuple[Combination, Outcome], None, None]


class Store(Protocol):
    """Where a sweep keeps what it has finished, under each combination's key."""

    def save(self, row: Row, plan: Json, costs: Floats) -> None: ...
    def row(self, key: str) -> Row | None: ...
    def plan(self, key: str) -> Json: ...
    def costs(self, key: str) -> Floats: ...


class MemoryStore:
    def __init__(self) -> None:
        self._entries: dict[str, tuple[Row, Json, Floats]] = {}

    def save(self, row: Row, plan: Json, costs: Floats) -> None:
        self._entries[row["key"]] = row, plan, costs

    def row(self, key: str) -> Row | None:
        return self._entries[key][0] if key in self._entries else None

    def plan(self, key: str) -> Json:
        return self._entries[key][1]

    def costs(self, key: str) -> Floats:
        return self._entries[key][2]


class Sweep(list[Row]):
    """A list with a dict for each combination, so `pandas.DataFrame(table)` works."""

    def __init__(self, rows: Iterable[Row], store: Store, notices: Iterable[str] = ()) -> None:
        super().__init__(rows)
        self.notices = tuple(notices)  # for the user to see
        self._store = store

    def plan(self, row: Row | int) -> Json:
        """The best plan of a row, or of the row at an index, as in plan JSON."""
        return self._store.plan(self._key(row))

    def restart_costs(self, row: Row | int) -> Floats:
        """Each restart's cost; infinite where it could not place everyone."""
        return self._store.costs(self._key(row))

    def _key(self, row: Row | int) -> str:
        return str((self[row] if isinstance(row, SupportsIndex) else row)["key"])
