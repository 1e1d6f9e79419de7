"""Arguments that `solve` and `replan` take alike."""

import warnings

from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.model.errors import InputError, flag, shown
from fvrptw_fast.model.notices import NoticeKind, of_kind
from fvrptw_fast.model.options import option
from fvrptw_fast.search.log import Best, Callback


def warn_of_what_is_gone(stated: StatedPlan) -> None:
    """Warn the caller's caller of the plan's stops and vehicles that the instance lacks."""
    for notice in of_kind(stated.notices, NoticeKind.LEFT_OUT):
        warnings.warn(notice, stacklevel=3)


def listener_for(progress: bool | Callback, callback: Callback | None) -> Callback | None:
    """Return one callback for the search that serves both `progress` and `callback`."""
    if callback is not None and not callable(callback):
        raise InputError(
            f"{option('callback')} is {shown(callback)}; give a function of one argument"
        )
    if not callable(progress):
        flag(option("progress"), progress)
        return callback

    def both(best: Best) -> object:
        progress(best)
        return None if callback is None else callback(best)

    return both
