"""Reads instances and plans. A file's content decides its format, and its name only helps."""

import os
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from fvrptw_fast.display.wording import in_a_sentence
from fvrptw_fast.formats.completion import complete
from fvrptw_fast.formats.decoding import Decoder
from fvrptw_fast.formats.draft import Draft, ReadOptions
from fvrptw_fast.formats.files import PathLike, as_path
from fvrptw_fast.formats.instance_reader import read_instance_json
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.li_lim import looks_like_li_lim, read_li_lim
from fvrptw_fast.formats.plan_arguments import Routes, stated_from
from fvrptw_fast.formats.plan_json import decoded_plan, note_the_record, stated_in
from fvrptw_fast.formats.plan_options import PlanOptions, options_in_json, options_in_totals
from fvrptw_fast.formats.provenance import check_is_plan_of
from fvrptw_fast.formats.sol import looks_like_sol, read_sol
from fvrptw_fast.formats.solomon import looks_like_solomon, read_solomon
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.formats.tables.advice import check_places_are_given
from fvrptw_fast.formats.tables.files.sheets import TableFile
from fvrptw_fast.formats.tables.plan_record import RECORD_SHEET, recorded_in
from fvrptw_fast.formats.vroom import looks_like_vroom
from fvrptw_fast.formats.vrplib.file import looks_like_vrplib
from fvrptw_fast.formats.vrplib.reader import read_vrplib
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.notices import Notice, NoticeKind, Notices
from fvrptw_fast.model.options import column_option, option

_EXAMPLES = Path(__file__).parent.parent / "examples"
EXAMPLES = {path.stem: path for path in sorted(_EXAMPLES.glob("*.json"))}
_START = 20_000  # characters that are enough to tell the format
_ESTIMATES = ("speed", "detour", "spread", "rounding")  # that a settings sheet may give


def read_instance(path: PathLike, options: ReadOptions) -> Instance:
    """Read an instance in any format, or the example of that name."""
    file = _file_or_example(path)
    notices = Notices()
    decoder = Decoder(options.encoding, notices)
    with located(path):
        content = decoder.content_of(file)
        if isinstance(content, str) and _is_json(content, file) and looks_like_vroom(content):
            return _read_vroom(content, file, options, notices)
        draft = None
        if isinstance(content, str) and (reader := _reader_for(content, file)):
            draft = reader(content, file.stem)
            _refuse_table_options(options)
    if draft is None:
        draft, options = _read_tables(TableFile(file, content), options, decoder, notices)
    del content  # which may be large, and the matrices come next
    with located(path):
        if options.strict and draft.unchecked:
            _refuse_unchecked(draft.unchecked)
        return complete(draft, options, file.absolute(), notices)


def instance_in_json(text: str, options: ReadOptions) -> Instance:
    """Return the instance in the text of instance JSON."""
    return complete(read_instance_json(text, "instance"), options, None, Notices())


def _read_vroom(text: str, file: Path, options: ReadOptions, notices: Notices) -> Instance:
    from fvrptw_fast.formats.vroom.translation import read_vroom

    return read_vroom(text.encode(errors="replace"), file.absolute(), options, notices)


def table_file(path: PathLike, decoder: Decoder) -> TableFile | None:
    """Return a file that holds tables, or None if it holds an instance in another format."""
    file = _file_or_example(path)
    with located(path):
        content = decoder.content_of(file)
        is_table = isinstance(content, bytes) or _reader_for(content, file) is None
    return TableFile(file, content) if is_table else None


def table_files(stops: TableFile, options: ReadOptions, decoder: Decoder) -> dict[str, TableFile]:
    """Return the main file and those that the options name, by their kind of table."""
    files = {"stops": stops}
    for kind, file in options.tables.items():
        with located(file):
            files[kind] = TableFile(file, decoder.content_of(file))
    return files


def _file_or_example(path: PathLike) -> Path:
    file = as_path(path)
    return EXAMPLES[str(path)] if str(path) in EXAMPLES and not file.is_file() else file


def _refuse_table_options(options: ReadOptions) -> None:
    if options.tables:
        keyword, table = next(iter(options.tables.items()))
        raise InputError(
            f"{option(keyword, str(table))} names a table, which goes with a stops table only; "
            "leave it out, or convert this file to .xlsx and edit that"
        )
    for keyword, is_given in (
        ("columns", options.columns or options.stored),
        ("depot", options.depots),
    ):
        if is_given:
            raise InputError(f"{option(keyword)} goes with a stops table only; leave it out")


def _refuse_unchecked(names: Sequence[str]) -> None:
    """Refuse the unused sheets, and the columns that a stored instance lists as unchecked."""
    mend = "take it off the file's list of unchecked columns"
    if names[0].startswith("sheet "):
        mend = f"add {column_option({names[0]: 'keep'})}"
    raise InputError(
        f"{option('strict', True)} forbids anything unchecked, and the plan would take no account "
        f"of {in_a_sentence(list(map(shown, names)))}; if {shown(names[0])} sets no rule, {mend}"
    )


def _read_tables(
    stops: TableFile, options: ReadOptions, decoder: Decoder, notices: Notices
) -> tuple[Draft, ReadOptions]:
    """Return the draft, and the options with what a settings sheet adds to them."""
    from fvrptw_fast.formats.tables.advice import (
        check_capacity_is_given,
        notice_of_unchecked,
        refuse_unchecked,
    )
    from fvrptw_fast.formats.tables.inference import infer_columns
    from fvrptw_fast.formats.tables.reading import read_instance_tables
    from fvrptw_fast.formats.tables.summary import summary
    from fvrptw_fast.formats.tables.suspicions import suspicions

    files = table_files(stops, options, decoder)
    with decoder.admitting_a_guess():
        mapping = infer_columns(files, options, notices)
        check_places_are_given(mapping)
        if options.strict:
            refuse_unchecked(mapping)
        unset = [key for key in _ESTIMATES if getattr(options, key) is None]
        options = replace(
            options, **{k: mapping.settings[k] for k in unset if k in mapping.settings}
        )
        draft = read_instance_tables(mapping, options.spread, notices)
    if draft.has_any_load and options.capacity is None:
        check_capacity_is_given(mapping)
    draft.name = mapping.settings.get("name", stops.path.stem)
    notices.insert(0, Notice(summary(mapping), NoticeKind.COLUMNS))
    if any(table.unchecked for table in mapping.tables.values()):
        notices.insert(1, Notice(notice_of_unchecked(mapping), NoticeKind.COLUMNS))
    for suspicion in suspicions(draft, mapping, options.capacity):
        notices.add(NoticeKind.SUSPICION, suspicion)
    return draft, options


def earlier_plan(
    plan: Routes | PathLike, instance: Instance, encoding: str | None = None
) -> StatedPlan:
    """Return a plan or a plan file that may have been made before the instance last changed.

    The stops and the vehicles that are gone since are passed over, with a notice.
    """
    if not isinstance(plan, str | os.PathLike):
        stated = stated_from(instance, plan, lenient=True)
        stated.note_what_is_gone(instance)
        return stated
    stated = read_stated_plan(plan, instance, encoding, lenient=True)
    with located(plan):
        stated.note_what_is_gone(instance)
    return replace(stated, source=plan)


def plan_of_the_day(
    plan: Routes | PathLike, instance: Instance, encoding: str | None = None
) -> StatedPlan:
    """Return an earlier plan, if it is one that this instance's day can have gone by."""
    stated = earlier_plan(plan, instance, encoding)
    with located(stated.source) if stated.source else nullcontext():
        check_is_plan_of(stated, instance)
    return stated


def read_stated_plan(
    path: PathLike, instance: Instance, encoding: str | None = None, *, lenient: bool = False
) -> StatedPlan:
    """Read what plan JSON, a .sol file or a plan table states, without evaluating it.

    If `lenient`, the ids that the instance lacks are passed over. A .sol file has no ids.
    """
    file = as_path(path)
    notices = Notices()
    with located(path):
        content = Decoder(encoding, notices).content_of(file)
        if isinstance(content, str):
            if _is_json(content, file):
                return stated_in(decoded_plan(content), instance, lenient=lenient)
            if file.suffix.lower() == ".sol" or looks_like_sol(content[:200]):
                return read_sol(content, instance)
    from fvrptw_fast.formats.tables.inference import infer_plan_columns
    from fvrptw_fast.formats.tables.reading.plan import read_plan_table

    mapping = infer_plan_columns(TableFile(file, content), notices)
    options, record = _beside_the_table(file, content)
    stated = read_plan_table(mapping, instance, record, lenient=lenient)
    with located(path):
        note_the_record(stated, record or {})
    stated.has_lost_its_past &= stated.past is None
    return replace(stated, options=options, notices=Notices(notices + stated.notices))


def read_plan_options(path: PathLike, encoding: str | None = None) -> PlanOptions:
    """Read the options that a plan file records, which needs no instance."""
    file = as_path(path)
    with located(path):
        content = Decoder(encoding, Notices()).content_of(file)
        if isinstance(content, str):
            is_json = _is_json(content, file)
            return options_in_json(decoded_plan(content)) if is_json else PlanOptions()
    return _beside_the_table(file, content)[0]


def _beside_the_table(file: Path, content: str | bytes) -> tuple[PlanOptions, Json | None]:
    """Return the options and the plan JSON that a plan workbook records. A CSV file has none."""
    if isinstance(content, str):
        return PlanOptions(), None
    from fvrptw_fast.formats.tables.files.workbook import Workbook

    book = Workbook(str(file), content)
    totals, record = (
        book.sheet(name).rows if name in book.names else [] for name in ("totals", RECORD_SHEET)
    )
    return options_in_totals(totals), recorded_in(record)


def _is_json(text: str, file: Path) -> bool:
    return text[:_START].lstrip().startswith("{") or file.suffix.lower() == ".json"


def _reader_for(text: str, file: Path) -> Callable[[str, str], Draft] | None:
    """Return the reader for whichever format a text has, or None if it is a table."""
    start = text[:_START]
    if _is_json(text, file):
        return read_instance_json
    if looks_like_solomon(start):
        return read_solomon
    if looks_like_li_lim(start):
        return read_li_lim
    if looks_like_vrplib(start) or file.suffix.lower() in (".vrp", ".vrptw"):
        return read_vrplib
    if file.suffix.lower() not in (".csv", ".tsv") and not set(start) & set(",;\t|"):
        raise InputError(
            "the format is unknown; give instance JSON, a Solomon or VRPLIB file, or a stops table"
        )
    return None
