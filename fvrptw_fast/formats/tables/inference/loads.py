"""Pairs the demands and pickups with the capacities. Each pair is a dimension of the load."""

from collections import Counter

from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.inference.meanings import Meaning, Rank
from fvrptw_fast.formats.tables.inference.state import Doubt, Inference, Uses
from fvrptw_fast.formats.tables.mapping import LOADS, UNCHECKED
from fvrptw_fast.formats.tables.table import Column, role_option
from fvrptw_fast.formats.tables.vocabulary import Unit

_OPTION = Column("--capacity", -1, [])  # stands for the capacity where no table gives one
Pairs = dict[Column, Column]  # the capacity of each demand or pickup


def pair_loads(state: Inference) -> None:
    """Match each demand and pickup with a capacity, and drop the columns that match none."""
    for table, uses in state.uses.items():
        for column, use in state.having(table, *LOADS).items():
            # A cell's unit tells the kind of load. It has no size, as bare numbers may differ.
            if not use.unit and (unit := _cell_unit(column)):
                uses[column] = use._replace(unit=unit._replace(size=None))
    capacities = _capacities(state) or {_OPTION: Meaning("capacity", Rank.NAMED)}
    demands = _paired(state, "demand", capacities, capacities)
    in_use = {column: capacities[column] for column in demands.values()}
    pairs = demands | _paired(state, "pickup", capacities, in_use or capacities)
    pairs |= _paired(state, "shipment load", capacities, in_use or capacities)
    kept = {c: use for c, use in capacities.items() if use.dimension or c in pairs.values()}
    for column, use in capacities.items():
        # "Capacity" beside "Weight" may well be the load, and the weight the vehicle's own.
        if kept and column not in kept and not use.unit and use.rank <= Rank.NAMED:
            problem = "is a capacity, but states no unit that a demand has"
            mend = f"give its unit, as in {role_option(column, 'capacity (UNIT)')}"
            state.doubts.append(Doubt("vehicles", column, f"{problem}; {mend}", has_mend=True))
    kept = kept or dict([min(capacities.items(), key=lambda claim: claim[1].rank)])
    unmatched = capacities.keys() - kept.keys() - {_OPTION}
    state.drop("vehicles", unmatched, "no demand is in its unit")
    for capacity, use in kept.items():
        loads = [column for column in pairs if pairs[column] is capacity]
        _name_dimension(state, capacity, use, loads, alone=len(kept) == 1)


def _capacities(state: Inference) -> Uses:
    """Return the vehicles' capacities, with one for each kind of unit."""
    alike: dict[str, Uses] = {}
    for column, use in state.having("vehicles", "capacity").items():
        alike.setdefault(use.dimension or (use.unit.kind if use.unit else ""), {})[column] = use
    for rivals in alike.values():
        state.settle("vehicles", rivals)
    return state.having("vehicles", "capacity")


def _paired(state: Inference, role: str, capacities: Uses, likely: Uses) -> Pairs:
    """Return the capacity of each column of a role.

    Columns are paired by their units first. What is left goes to one of the `likely` capacities, if
    only one can take it.
    """
    waiting = state.having("stops", role)
    if any(use.rank == Rank.GIVEN and not (use.unit or use.dimension) for use in waiting.values()):
        others = [column for column, use in waiting.items() if use.rank != Rank.GIVEN]
        if len(likely) == 1:
            state.drop("stops", others, f"another column was given as the {role}")
        waiting = state.having("stops", role)
    named = {use.dimension for use in capacities.values()} - {""}
    pairs: Pairs = {}

    def pair(capacity: Column, rivals: Uses) -> None:
        if rivals:
            pairs[state.settle("stops", rivals)] = capacity
        for column in rivals:
            del waiting[column]

    for capacity, held in capacities.items():
        pair(capacity, {c: use for c, use in waiting.items() if _is_alike(use, held, named)})
    free = {column: use for column, use in likely.items() if column not in pairs.values()}
    takers = [c for c, use in free.items() if not (use.unit or use.dimension)]
    if not takers and not pairs:
        takers = [c for c, use in free.items() if use.rank <= Rank.NAMED] or list(free)
    if len(takers) == 1 and (role == "demand" or len(likely) == 1):
        held = free[takers[0]]
        pair(takers[0], {c: use for c, use in waiting.items() if _may_share(use, held)})
    for column, use in waiting.items():
        could_be_another = free and not use.unit and use.rank <= Rank.NAMED
        if column.sample and (use.rank == Rank.GIVEN or could_be_another or not pairs):
            units = [_label(held) for held in (free or capacities).values()]
            problem = f"is a {role}, but the capacities are in {' and '.join(units)}"
            mend = (
                f"if it is in {units[0]} too, add {role_option(column, f'{role}: {units[0]}')}; "
                "if not, give the vehicles a capacity in its unit, "
                f"or leave it out with {role_option(column, UNCHECKED)}"
            )
            state.doubts.append(Doubt("stops", column, f"{problem}; {mend}", has_mend=True))
        state.drop("stops", [column], "no capacity is in its unit")
    return pairs


def _is_alike(load: Meaning, capacity: Meaning, named: set[str]) -> bool:
    if load.dimension in named:
        return load.dimension == capacity.dimension
    return bool(load.unit and capacity.unit and load.unit.kind == capacity.unit.kind)


def _may_share(*uses: Meaning) -> bool:
    """Return whether the columns may be one load: one has no unit, or only the word "volume"."""
    return any(not use.unit or use.unit.name == "volume" for use in uses)


def _label(use: Meaning) -> str:
    return use.dimension or (use.unit.name if use.unit else "load")


def _cell_unit(column: Column) -> Unit | None:
    types = map(cell_type, column.sample)
    units = Counter(typed.units[0] for typed in types if typed.form == "load")
    return units.most_common(1)[0][0] if units else None


def _name_dimension(
    state: Inference, capacity: Column, held: Meaning, loads: list[Column], *, alone: bool
) -> None:
    """Give a capacity and its loads one dimension and one unit. A sole load needs no name."""
    members = [("stops", column) for column in loads]
    if capacity is not _OPTION:
        members.insert(0, ("vehicles", capacity))
    stated = [u for t, c in members for u in (state.uses[t][c].unit, _cell_unit(c)) if u]
    base = min(stated, key=lambda unit: unit.size is None, default=None)
    name = held.dimension
    if not name and not alone:
        name = base.name if base else "load"
    if not name and base and base.size:
        state.units["load"] = base
    for table, column in members:
        use = state.uses[table][column]
        state.uses[table][column] = use._replace(dimension=name, base=base)
