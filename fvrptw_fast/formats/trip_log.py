"""Reads a file with a log of trips."""

from fvrptw_fast.formats.decoding import Decoder
from fvrptw_fast.formats.files import PathLike, as_path
from fvrptw_fast.formats.tables.files.sheets import TableFile
from fvrptw_fast.formats.tables.inference import infer_log_columns
from fvrptw_fast.formats.tables.reading.log import read_log_table
from fvrptw_fast.model.errors import located
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.notices import Notices
from fvrptw_fast.model.options import option
from fvrptw_fast.model.trip_log import TripLog


def read_trip_log(
    path: PathLike, instance: Instance, encoding: str | None, notices: Notices
) -> TripLog:
    """Read a CSV file or a workbook, whose places are those of the instance."""
    file = as_path(path, option("trips"))
    decoder = Decoder(encoding, notices)
    with located(path):
        content = decoder.content_of(file)
    with decoder.admitting_a_guess():
        mapping = infer_log_columns(TableFile(file, content), notices)
        return read_log_table(mapping, instance, file.name, notices)
