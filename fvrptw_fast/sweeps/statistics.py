"""Statistics over a sweep's rows. Each row is one run, and has a value only if its plan holds."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from numbers import Real
from statistics import fmean, stdev
from typing import Any

from fvrptw_fast.model.errors import InputError, is_list_like, one_of, real_number, shown

Row = dict[str, Any]
Key = tuple[Any, ...]

SETTINGS = (
    *("instance", "spread", "arithmetic", "method", "alpha"),
    *("rcl_size", "rcl_threshold", "greedy"),
)
PROBLEM = ("instance", "spread", "arithmetic", "alpha", "objective")
SEARCH = ("method", "greedy", "rcl_size", "rcl_threshold")

_OF_RESTARTS = ("mean", "best", "q05", "q25", "median", "q75", "q95", "worst")  # each is a cost
_OF_PLANS = ("distance", "vehicles", "credibility", "skipped", "days_on_time")


def key_of(row: Row, columns: Iterable[str]) -> Key:
    """Return the row's values in these columns."""
    return tuple(map(row.get, columns))


def grouped(rows: Iterable[Row], columns: Sequence[str]) -> dict[Key, list[Row]]:
    """Return the rows that agree in these columns, in the order in which they first come."""
    groups: dict[Key, list[Row]] = {}
    for row in rows:
        groups.setdefault(key_of(row, columns), []).append(row)
    return groups


def without_proofs(rows: Sequence[Row]) -> Sequence[Row]:
    """Return the rows of the searches that can be compared, which "optimal" is only if alone."""
    return [row for row in rows if row["method"] != "optimal"] or rows


def value_in(row: Row, column: str) -> float | None:
    """Return the row's number in a column, or None if it has none or no plan that holds."""
    value = row[one_of("value", column, row)]
    if value is not None and not isinstance(value, Real):
        raise InputError(f"the column {shown(column)} holds {shown(value)}; give one of numbers")
    return float(value) if row["feasible"] and value is not None else None


def before_cost(row: Row) -> float:
    """Return the figure that the row's objective counts before the cost, or 0 if there is none."""
    column = {"vehicles": "vehicles", "balance": "longest_duration"}.get(row.get("objective", ""))
    return round(float(row[column]), 5) if column else 0.0


class Gaps:
    """Turns costs into gaps: to the best known cost, or else to the best among some rows."""

    def __init__(self, rows: Iterable[Row]) -> None:
        def rank(row: Row) -> tuple[float, float]:
            return before_cost(row), row["cost"]

        problems = grouped((row for row in rows if row["feasible"]), PROBLEM)
        self._best_found = {key: min(each, key=rank)["cost"] for key, each in problems.items()}

    def percent(self, row: Row, cost: float) -> float:
        """Return by how much a cost of the row's problem exceeds its reference."""
        return percent_above(cost, row.get("best_known") or self._best_found[key_of(row, PROBLEM)])

    def standing(self, runs: Sequence[Row]) -> tuple[float, float]:
        """Return the share of the runs that failed, and the mean gap of the rest, or NaN."""
        found = [self.percent(row, row["cost"]) for row in runs if row["feasible"]]
        return 1 - len(found) / len(runs), fmean(found) if found else math.nan

    @staticmethod
    def reference_of(rows: Iterable[Row]) -> str:
        """Return what these rows' gaps are to."""
        kinds = {
            "best known" if row.get("best_known") else "best found"
            for row in rows
            if row["feasible"]
        }
        return " or ".join(sorted(kinds, reverse=True))


def percent_above(value: float, reference: float) -> float:
    """Return by how many per cent the value exceeds the reference."""
    if value == reference:
        return 0.0
    if reference == 0:
        raise InputError(f"{shown(value)} cannot be given in per cent of 0; compare the values")
    return 100 * (value - reference) / abs(reference)


def summary(rows: Sequence[Row], value: str, confidence: float, by: object = None) -> list[Row]:
    """Return a line for each setting or group, as `Sweep.summary` documents."""
    columns = SETTINGS if by is None else _checked_columns(by, rows)
    if not isinstance(value, str):
        raise InputError(f"value is {shown(value)}; give the name of a column, such as 'cost'")
    is_cost = value in ("cost", "gap_percent", *_OF_RESTARTS)
    as_gap = is_cost and by is not None  # costs of different instances cannot be averaged
    # A row's own gap needs a best known cost. One that is worked out from its cost does not.
    column = "cost" if as_gap and value == "gap_percent" else value
    # The figures of the restarts are in the unit of the value.
    gaps = Gaps(rows) if as_gap or value == "gap_percent" else None

    def scaled(row: Row, cost: float) -> float:
        return gaps.percent(row, cost) if gaps else cost

    lines = []
    for key, group in grouped(rows, columns).items():
        numbers = [(row, number) for row in group if (number := value_in(row, column)) is not None]
        values = [scaled(row, number) if as_gap else number for row, number in numbers]
        line = dict(zip(columns, key, strict=True))
        line["of"] = _meaning(column, Gaps.reference_of(group) if as_gap else None)
        line |= {"seeds": len(values), "failed": len(group) - len(values)}
        line |= {"best": min(values, default=None), "worst": max(values, default=None)}
        line |= estimate(values, confidence)
        lines.append(line | _over_restarts(group, [row for row, _ in numbers if is_cost], scaled))
    return lines


def _checked_columns(by: object, rows: Sequence[Row]) -> list[str]:
    names: list[Any] = list(by) if is_list_like(by) else [by]
    known = dict.fromkeys(name for row in rows for name in row)
    columns = [one_of("a column of by", name, known) for name in names] if rows else []
    if clashing := {"best", "worst", "mean", "std"}.intersection(columns):
        raise InputError(f"by has {shown(clashing.pop())}, which is a result; give settings")
    if not all(isinstance(row.get(name), Hashable) for row in rows for name in columns):
        raise InputError(f"by is {shown(by)}; give columns of numbers or text")
    return columns


def _meaning(column: str, reference: str | None) -> str:
    """Return what a line's best, mean and worst are figures of."""
    if column in _OF_RESTARTS:
        whose = f"each run's {column} restart"
    elif column in ("cost", "gap_percent", *_OF_PLANS):
        whose = "each run's best plan"
    else:
        whose = "each run"
    if reference is None:
        return f"{'cost' if column in _OF_RESTARTS else column} of {whose}"
    return f"gap in % of {whose} to the {reference or 'best found'}"


def _over_restarts(
    group: Sequence[Row], priced: Sequence[Row], scaled: Callable[[Row, float], float]
) -> Row:
    """Return the figures of a group's restarts. Only the `priced` rows count for the costs."""
    rows = [row for row in priced if row.get("mean") is not None]
    # Seeds are pooled. Settings count alike, though a small instance may have had more restarts.
    means = [
        fmean(
            [scaled(row, row["mean"]) for row in seeds],
            [row["restarts"] - row["failed_restarts"] for row in seeds],
        )
        for seeds in grouped(rows, SETTINGS).values()
    ]
    return {
        "all_restarts": sum(row.get("restarts", 0) for row in group),
        "all_failed_restarts": sum(row.get("failed_restarts", 0) for row in group),
        "restart_best": min((scaled(row, row["best"]) for row in rows), default=None),
        "restart_mean": fmean(means) if means else None,
    }


def paired_test(
    rows: Sequence[Row], first: Row, second: Row, value: str, confidence: float, relative: bool
) -> Row:
    """Compare two settings over their pairs of rows, as `Sweep.paired_test` documents."""
    if not all(isinstance(side, Mapping) and side for side in (first, second)):
        raise InputError("give two settings, as in {'rcl_size': 2}, {'rcl_size': 'auto'}")
    varied = {one_of("a setting", name, SETTINGS) for name in [*first, *second]}
    if varied & {"rcl_size", "rcl_threshold"}:
        varied |= {"rcl_size", "rcl_threshold"}
    shared = [name for name in (*SETTINGS, "seed") if name not in varied]
    ones, others = (_values_of(rows, side, shared, value) for side in (first, second))
    test = compared(ones, others, confidence, relative=relative)
    if test["pairs"] < 2:
        raise InputError(
            f"{shown(first)} and {shown(second)} have {test['pairs']} pair(s) of feasible rows; "
            "give settings that the sweep has, and sweep over more seeds"
        )
    return test


def _values_of(
    rows: Sequence[Row], setting: Row, shared: list[str], value: str
) -> dict[Key, float | None]:
    """Return the values of a setting's rows, by the columns that the other setting shares."""
    chosen = [row for row in rows if all(row.get(k) == wanted for k, wanted in setting.items())]
    values: dict[Key, float | None] = {}
    for key, group in grouped(chosen, shared).items():
        numbers = [number for row in group if (number := value_in(row, value)) is not None]
        if len(numbers) > 1:
            raise InputError(
                f"{shown(setting)} fits two rows of one seed; name the same columns in both"
            )
        values[key] = numbers[0] if numbers else None
    return values


def compared(
    ones: Mapping[Key, float | None],
    others: Mapping[Key, float | None],
    confidence: float,
    *,
    relative: bool,
) -> Row:
    """Return the test of the values that share a key. With fewer than two pairs, it has no p."""
    pairs = [(ones[key], others[key]) for key in ones if key in others]
    differences = [
        round(percent_above(one, other) if relative else one - other, 9)  # so that ties are ties
        for one, other in pairs
        if one is not None and other is not None
    ]
    p_value = None
    if len(differences) > 1:
        p_value = float(_scipy_stats().wilcoxon(differences).pvalue) if any(differences) else 1.0
    return {
        "pairs": len(differences),
        **estimate(differences, confidence),
        "p_value": p_value,
        "only_first": sum(one is not None and other is None for one, other in pairs),
        "only_second": sum(one is None and other is not None for one, other in pairs),
    }


def holm(p_values: Sequence[float]) -> list[float]:
    """Return the p-values of several tests, as Holm (1979) corrects them for their number."""
    corrected = [0.0] * len(p_values)
    highest = 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - rank) * p_values[index])
        corrected[index] = min(highest, 1.0)
    return corrected


def performance_ratios(rows: Iterable[Row], value: str) -> dict[Key, list[float]]:
    """Return each search's ratio to the best on each problem that all were run on.

    This is the measure of Dolan and Moré (2002). A search's figure is the mean over its seeds. If
    any of them has no value, the search has not solved the problem, and its ratio is infinite.
    """
    figures: dict[Key, dict[Key, float]] = {}
    for search, runs in grouped(rows, SEARCH).items():
        figures[search] = {}
        for problem, seeds in grouped(runs, PROBLEM).items():
            values = [value_in(row, value) for row in seeds]
            figures[search][problem] = fmean(math.inf if v is None else v for v in values)
    ratios: dict[Key, list[float]] = {search: [] for search in figures}
    for problem in next(iter(figures.values()), {}):
        if all(problem in each for each in figures.values()):
            least = min(each[problem] for each in figures.values())
            if least < 0:
                raise InputError(f"the column {shown(value)} holds {shown(least)}; give another")
            for search, each in figures.items():
                ratios[search].append(_ratio(each[problem], least))
    return ratios


def _ratio(figure: float, least: float) -> float:
    if figure == least < math.inf:
        return 1.0
    return figure / least if 0 < least < math.inf else math.inf


def estimate(values: Sequence[float], confidence: float) -> dict[str, float | None]:
    """Return the mean and the standard deviation, with Student's interval for the mean."""
    if not 0 < real_number("confidence", confidence) < 1:
        raise InputError(f"confidence is {shown(confidence)}; give a share, such as 0.95")
    if len(values) < 2:
        return {"mean": values[0] if values else None, "std": None, "low": None, "high": None}
    mean = fmean(values)
    deviation = stdev(values)
    factor = float(_scipy_stats().t.ppf((1 + confidence) / 2, len(values) - 1))
    half = factor * deviation / math.sqrt(len(values))
    return {"mean": mean, "std": deviation, "low": mean - half, "high": mean + half}


def _scipy_stats() -> Any:
    """Return SciPy's statistics, which are too slow to import before they are needed."""
    from scipy import stats

    return stats
