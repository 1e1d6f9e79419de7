"""From an instance and a log of trips to the instance with the log's times."""

from dataclasses import replace

from fvrptw_fast.formats.files import PathLike
from fvrptw_fast.formats.trip_log import read_trip_log
from fvrptw_fast.learning.lesson import Lesson, learn
from fvrptw_fast.model.errors import located
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.notices import Notices
from fvrptw_fast.model.options import option
from fvrptw_fast.model.terms import refuse_terms


def lesson_from(instance: Instance, trips: PathLike) -> Lesson:
    """Read the log and learn from it. The lesson's instance records the log among its options."""
    refuse_terms(instance.terms, option("trips"))
    notices = Notices()
    log = read_trip_log(trips, instance, instance.read_options.get("encoding"), notices)
    with located(trips):
        lesson = learn(instance, log, notices)
    options = {**instance.read_options, "trips": str(trips)}
    return lesson._replace(instance=replace(lesson.instance, read_options=options))
