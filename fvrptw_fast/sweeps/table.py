"""The table of rows that a sweep returns, and the stores that hold the rows' plans and costs."""

from collections.abc import Generator, Iterable, Mapping
from typing import Any, Protocol, SupportsIndex, overload, runtime_checkable

from fvrptw_fast.display.tables import html_table
from fvrptw_fast.display.wording import counted
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.plan_json import PlanDocument
from fvrptw_fast.model.arrays import Floats, new_lows
from fvrptw_fast.model.errors import InputError, flag, listed_items, shown, whole_number
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import History, as_history
from fvrptw_fast.search.outcome import Outcome
from fvrptw_fast.sweeps import statistics
from fvrptw_fast.sweeps.grid import Combination, stem_of

Row = dict[str, Any]
_SHOWN = {  # the columns that a notebook shows, with their headings
    **{name: name for name in (*statistics.SETTINGS, "seed", "feasible")},
    "cost": "cost (best plan)",
    "gap_percent": "gap_percent",
    "mean": "mean (of restarts)",
    "failed_restarts": "failed_restarts",
    "seconds": "seconds",
}
Finished = Generator[tuple[Combination, Outcome], None, None]


@runtime_checkable
class Store(Protocol):
    """Where a sweep keeps what it has finished, under each combination's key."""

    def save(self, row: Row, plan: Json, costs: Floats, history: History) -> None:
        """Keep a finished combination."""

    def row(self, key: str) -> Row | None:
        """Return a combination's row, or None if it is not finished."""

    def plan(self, key: str) -> Json:
        """Return its best plan, as plan JSON."""

    def costs(self, key: str) -> Floats:
        """Return the cost of each of its restarts."""

    def history(self, key: str) -> History | None:
        """Return its improvements, or None if the release that ran it kept none."""

    def instance(self, stem: str) -> Instance | None:
        """Return the instance whose files begin with this stem, if it is at hand."""


class MemoryStore:
    """The Store of a sweep that has no folder."""

    def __init__(self, instances: Mapping[str, Instance]) -> None:
        """Begin empty. `instances` has each case's instance under its stem."""
        self._instances = instances
        self._entries: dict[str, tuple[Row, Json, Floats, History]] = {}

    def save(self, row: Row, plan: Json, costs: Floats, history: History) -> None:
        self._entries[row["key"]] = row, plan, costs, history

    def row(self, key: str) -> Row | None:
        return self._entries[key][0] if key in self._entries else None

    def plan(self, key: str) -> Json:
        return self._entries[key][1]

    def costs(self, key: str) -> Floats:
        return self._entries[key][2]

    def history(self, key: str) -> History | None:
        return self._entries[key][3]

    def instance(self, stem: str) -> Instance | None:
        return self._instances.get(stem)


class _StoredRow(Row):
    """A row that knows where its plan and its costs are, whichever list it is put in."""

    store: Store


class Sweep(list[Row]):
    """The results of a sweep: a list with a dict for each combination.

    `pandas.DataFrame(table)` makes a data frame of it. A slice of a Sweep is a Sweep too.

    Parameters
    ----------
    rows : iterable of dict, optional
        Rows picked from any sweeps. They keep their plans and their restart costs.
    store : object, optional
        Where the rows' plans are kept. Only `sweep` and `load_sweep` need to give it.
    notices : iterable of str, optional
        Sentences for the user, such as why a row has no gap. They become the attribute `notices`.

    Raises
    ------
    InputError
        If `rows` is not a list of dicts.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> table = fv.sweep("zheng-liu-18", method="paper", rcl_size=[2, 3, 4], restarts=10)
    >>> len(fv.Sweep(row for row in table if row["rcl_size"] > 2))
    2
    """

    def __init__(
        self, rows: Iterable[Row] = (), store: Store | None = None, notices: Iterable[str] = ()
    ) -> None:
        rows = listed_items("rows", rows, "give a list of a sweep's rows")
        if not all(isinstance(row, dict) for row in rows):
            raise InputError(f"rows is {shown(rows)}; give a list of a sweep's rows")
        if store is not None and not isinstance(store, Store):
            raise InputError(f"store is {shown(store)}; leave it out")
        super().__init__(rows if store is None else (_stored(row, store) for row in rows))
        self.notices = tuple(listed_items("notices", notices, "give a list of sentences"))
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
        """Return the best plan of one combination.

        Parameters
        ----------
        row : dict or int
            The row, or its index.

        Returns
        -------
        dict
            The plan as in plan JSON. `evaluate`, `simulate`, `write` and the plots all take it.

        Raises
        ------
        InputError
            If the row is not one of a sweep's own.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> table = fv.sweep("zheng-liu-18", method="paper", restarts=10)
        >>> table.plan(0)["feasible"]
        True
        """
        row, store = self._located(row)
        return PlanDocument(store.plan(row["key"]), instance=store.instance(stem_of(row["key"])))

    def restart_costs(self, row: Row | int) -> Floats:
        """Return the cost that each restart of one combination reached.

        Parameters
        ----------
        row : dict or int
            The row, or its index.

        Returns
        -------
        numpy.ndarray
            The costs. One is infinite where the restart could not place everyone.

        Raises
        ------
        InputError
            If the row is not one of a sweep's own.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.sweep("zheng-liu-18", method="paper", restarts=10).restart_costs(0).shape
        (10,)
        """
        row, store = self._located(row)
        return store.costs(row["key"])

    def history(self, row: Row | int) -> History:
        """Return the improvements of one combination's best plan.

        Version 0.1.0 stored none. For its rows, the restarts are taken to have run at an even pace.

        Parameters
        ----------
        row : dict or int
            The row, or its index.

        Returns
        -------
        numpy.recarray
            The `seconds`, `restarts`, `iterations` and `cost` at each improvement.

        Raises
        ------
        InputError
            If the row is not one of a sweep's own.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> table = fv.sweep("zheng-liu-18", method="paper", restarts=10)
        >>> float(table.history(0).cost[-1]) == table[0]["cost"]
        True
        """
        row, store = self._located(row)
        if (history := store.history(row["key"])) is not None:
            return history
        costs = store.costs(row["key"])
        shares = [(index + 1, (index + 1) / len(costs)) for index in new_lows(costs)]
        return as_history(
            (s * row["seconds"], k, s * row["iterations"], costs[k - 1]) for k, s in shares
        )

    def summary(
        self,
        value: str = "cost",
        *,
        confidence: float = 0.95,
        by: str | Iterable[str] | None = None,
    ) -> list[Row]:
        """Return statistics of one column over the runs of each setting, or of each group.

        A run is a row, and its `cost` is that of its best plan. So `best` and `mean` are over the
        runs' best plans here, whereas in a row they are over its restarts.

        Parameters
        ----------
        value : str, default "cost"
            The column. A row without a feasible plan has no value in it.
        confidence : float, default 0.95
            The level of Student's interval for the mean.
        by : str or iterable of str, optional
            The columns to group by, such as `["class", "rcl_size"]`. A group may span instances, so
            each cost then counts as a gap in per cent. That is to the row's `best_known`, or else
            to the best plan that this table has for the same problem at the same alpha.

        Returns
        -------
        list of dict
            Each has its setting or its group, and says in `of` what the figures are. `seeds` counts
            the runs with a value, and `failed` those without. `best`, `worst`, `mean` and `std` are
            of the values, and `low` and `high` bound the interval. `all_restarts` and
            `all_failed_restarts` count the runs' restarts. For a cost or a gap, `restart_best` and
            `restart_mean` give the same over those that served everyone.

        Raises
        ------
        InputError
            If there is no such column of numbers.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> table = fv.sweep("zheng-liu-18", method="paper", seed=range(5), restarts=10)
        >>> [(line["seeds"], line["failed"], line["of"]) for line in table.summary()]
        [(5, 0, "cost of each run's best plan")]
        >>> [(line["method"], line["best"]) for line in table.summary(by=["method"])]
        [('paper', 0.0)]
        """
        return statistics.summary(self, value, confidence, by)

    def paired_test(
        self,
        first: Row,
        second: Row,
        value: str = "cost",
        *,
        confidence: float = 0.95,
        relative: bool = False,
    ) -> dict[str, Any]:
        """Compare two settings over pairs of rows that are alike in all else.

        Parameters
        ----------
        first, second : dict
            The settings, such as `{"rcl_size": 2}` and `{"rcl_size": 5}`.
        value : str, default "cost"
            The column to compare.
        confidence : float, default 0.95
            The level of Student's interval for the mean difference.
        relative : bool, default False
            Whether each difference is in per cent of the second value. Use that across instances,
            or else the largest one decides.

        Returns
        -------
        dict
            The number of `pairs`, and the `mean` and `std` of the first value less the second.
            `low` and `high` bound the interval. The `p_value` is Wilcoxon's, by signed ranks.
            `only_first` and `only_second` count the pairs that are left out, as only that side has
            a value.

        Raises
        ------
        InputError
            If there are fewer than two pairs of feasible rows.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> search = {"method": "paper", "restarts": 9}
        >>> table = fv.sweep("zheng-liu-18", rcl_size=[2, 5], seed=range(6), **search)
        >>> table.paired_test({"rcl_size": 2}, {"rcl_size": 5}, relative=True)["pairs"]
        6
        """
        is_relative = flag("relative", relative)
        return statistics.paired_test(self, first, second, value, confidence, is_relative)

    def _repr_html_(self) -> str:
        columns = [c for c in _SHOWN if any(row.get(c) is not None for row in self)]
        rows = [[_rounded(row.get(column)) for column in columns] for row in self]
        return html_table(counted(len(self), "combination"), [_SHOWN[c] for c in columns], rows)

    def _located(self, which: Row | int) -> tuple[Row, Store]:
        """Return the row that is meant, with the store that has its plan."""
        if isinstance(which, dict):
            row = which
        else:
            row = self[whole_number("row", which, -len(self), len(self) - 1)]
        store = row.store if isinstance(row, _StoredRow) else self._store
        if store is None:
            raise InputError(
                "a copied row has lost its restart costs and its plan; pick the sweep's own rows, "
                "as in [row for row in table if row['alpha'] > 0.5]"
            )
        key = row.get("key")
        if not isinstance(row, _StoredRow) and not (isinstance(key, str) and store.row(key)):
            raise InputError(f"row is {shown(row)}; give one of the sweep's rows, or its index")
        return row, store


def _stored(row: Row, store: Store) -> Row:
    if isinstance(row, _StoredRow):
        return row
    stored = _StoredRow(row)
    stored.store = store
    return stored


def _rounded(value: object) -> object:
    return round(value, 3) if isinstance(value, float) else value
