"""What a sweep returns."""

from collections.abc import Generator, Iterable, Mapping
from typing import Any, Protocol, SupportsIndex, overload

from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.plan_json import PlanDocument
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.search.outcome import Outcome
from fvrptw_fast.sweeps.grid import Combination, stem_of

Row = dict[str, Any]
Finished = Generator[tuple[Combination, Outcome], None, None]


class Store(Protocol):
    """Where a sweep keeps what it has finished, under each combination's key."""

    def save(self, row: Row, plan: Json, costs: Floats) -> None: ...
    def row(self, key: str) -> Row | None: ...
    def plan(self, key: str) -> Json: ...
    def costs(self, key: str) -> Floats: ...
    def instance(self, stem: str) -> Instance | None: ...


class MemoryStore:
    def __init__(self, instances: Mapping[str, Instance]) -> None:
        """`instances` are by their stems."""
        self._instances = instances
        self._entries: dict[str, tuple[Row, Json, Floats]] = {}

    def save(self, row: Row, plan: Json, costs: Floats) -> None:
        self._entries[row["key"]] = row, plan, costs

    def row(self, key: str) -> Row | None:
        return self._entries[key][0] if key in self._entries else None

    def plan(self, key: str) -> Json:
        return self._entries[key][1]

    def costs(self, key: str) -> Floats:
        return self._entries[key][2]

    def instance(self, stem: str) -> Instance | None:
        return self._instances.get(stem)


class _StoredRow(Row):
    """A row that knows where its plan and its costs are, whichever list it is put in."""

    store: Store


class Sweep(list[Row]):
    """A list with a dict for each combination, so `pandas.DataFrame(table)` works.

    A slice is a Sweep too, and `Sweep(rows)` makes one of rows picked from any others.
    """

    def __init__(
        self, rows: Iterable[Row] = (), store: Store | None = None, notices: Iterable[str] = ()
    ) -> None:
        super().__init__(rows if store is None else (_stored(row, store) for row in rows))
        self.notices = tuple(notices)  # for the user to see
        self._store = store

    @overload
    def __getitem__(self, index: SupportsIndex) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> "Sweep": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Row | Sweep":
        if isinstance(index, slice):
            return Sweep(super().__getitem__(index), self._store, self.notices)
        return super().__getitem__(index)

    def plan(self, row: Row | int) -> Json:
        """The best plan of a row, or of the row at an index, as in plan JSON."""
        row, store = self._located(row)
        return PlanDocument(store.plan(row["key"]), instance=store.instance(stem_of(row["key"])))

    def restart_costs(self, row: Row | int) -> Floats:
        """Each restart's cost; infinite where it could not place everyone."""
        row, store = self._located(row)
        return store.costs(row["key"])

    def _located(self, which: Row | int) -> tuple[Row, Store]:
        row = self[which] if isinstance(which, SupportsIndex) else which
        store = row.store if isinstance(row, _StoredRow) else self._store
        if store is None:
            raise InputError(
                "a copied row has lost its restart costs and its plan; pick the sweep's own rows, "
                "as in [row for row in table if row['alpha'] > 0.5]"
            )
        return row, store


def _stored(row: Row, store: Store) -> Row:
    if isinstance(row, _StoredRow):
        return row
    stored = _StoredRow(row)
    stored.store = store
    return stored
