"""The command line's grammar. The library checks the values."""

import argparse
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.options import (
    ARITHMETICS,
    DEFAULT_DAYS,
    ENGINES,
    GREEDY_FUNCTIONS,
    METHODS,
    OBJECTIVES,
    ROUNDINGS,
)
from fvrptw_fast.model.version import __version__

_INSTANCE = (
    "instance JSON, VROOM's JSON, a Solomon, Li and Lim or VRPLIB file, a stops table (.csv, "
    ".xlsx), or an example: zheng-liu-18, zheng-liu-18-tight, bakery, wholesaler, couriers"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _number(text: str) -> float:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    raise argparse.ArgumentTypeError(f"{shown(text)} is not a number; write one such as 2 or 0.9")


def _number_or_auto(text: str) -> float | str:
    return "auto" if text.strip().lower() == "auto" else _number(text)


def _number_or_file(text: str) -> float | str:
    try:
        return _number(text)
    except argparse.ArgumentTypeError:
        return text


def _status(text: str) -> tuple[str, str]:
    name, _, status = text.rpartition("=")
    if not name:
        raise argparse.ArgumentTypeError(f"{shown(text)} names nothing; write 'A12=delivered'")
    return name.strip(), status


def _list_of(item: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    return lambda text: [item(part.strip()) for part in text.split(",")]


def _add_reading(command: argparse.ArgumentParser, *, lists: bool, log: bool) -> None:
    """Add the options for reading an instance. `lists` is for a sweep; `log` adds --trips."""
    add = command.add_argument_group("reading the instance").add_argument
    add(
        "--spread",
        type=_list_of(_number),
        action="append" if lists else "store",
        metavar="L,M,H",
        help=f"make each crisp time t (L*t, M*t, H*t){'; repeatable' if lists else ''}",
    )
    add(
        "--rounding",
        choices=ROUNDINGS,
        help="of distances from coordinates (default: the file's rule)",
    )
    add(
        "--vehicles",
        type=_number_or_file,
        metavar="N|FILE",
        help="the fleet's size, or a vehicles table",
    )
    add("--capacity", type=_number, metavar="C", help="each vehicle's capacity")
    add("--travel", metavar="FILE", help="the travel table that goes with a stops table")
    add("--distance", metavar="FILE", help="the distance matrix that goes with a matrix of times")
    _add_roads(add)
    add(
        "--traffic",
        type=lambda text: text if "=" in text or ":" in text else _number(text),
        metavar="T=F,...|F",
        help="rush hours, as in 06:00=1,07:00=1.6,09:30=1.1; or one factor on the times of --roads",
    )
    if log:
        add("--trips", metavar="LOG", help="learn the traffic and the triangles from driven legs")
    add(
        "--speed",
        type=_number,
        metavar="V",
        help="distance an hour, where no times are given (lat, lon: 40)",
    )
    add(
        "--detour",
        type=_number,
        metavar="F",
        help="road distance over straight distance (lat, lon: 1.3)",
    )
    add(
        "--column",
        action="append",
        dest="columns",
        metavar="HEADER=ROLE",
        help="give a table's column its role, or keep to carry it along; repeatable",
    )
    add(
        "--columns",
        action="append",
        type=Path,
        metavar="FILE",
        help="the roles of all columns, from a file that inspect has written",
    )
    add(
        "--depot",
        action="append",
        metavar="ID|LAT,LON",
        help="the row that is the depot, or where it lies (X,Y on a plane); repeatable",
    )
    add("--strict", action="store_true", help="refuse a column that would be left unchecked")
    add("--encoding", metavar="NAME", help="of text files that are not Unicode, such as cp1250")


def _add_roads(add: Callable[..., object]) -> None:
    add(
        "--roads",
        metavar="SOURCE",
        help="real roads from a map file (.osm.pbf, .osm), or from an OSRM server's address, "
        "to which the coordinates are sent",
    )
    add("--height", type=_number, metavar="M", help="the vehicles' metres, for a map (default: 2)")
    add("--weight", type=_number, metavar="T", help="their laden tonnes, for a map (default: 2)")
    add("--no-ferries", action="store_const", const=False, dest="ferries", help="take no ferry")


def _add_model(command: argparse.ArgumentParser, *, lists: bool = False) -> None:
    add = command.add_argument_group("the chance constraint").add_argument
    add(
        "--alpha",
        type=_list_of(_number) if lists else _number,
        metavar="A",
        help="credibility in (0, 1] (default: the instance's, else 0.9)",
    )
    add(
        "--arithmetic",
        type=_list_of(str) if lists else str,
        metavar="|".join(ARITHMETICS),
        help="(default: triangular; with traffic, exact)",
    )


def _add_search(command: argparse.ArgumentParser, *, lists: bool) -> None:
    def each(item: Callable[[str], Any]) -> Callable[[str], Any]:
        return _list_of(item) if lists else item

    add = command.add_argument_group("the search").add_argument
    add(
        "--objective",
        choices=OBJECTIVES,
        default="cost",
        help="what counts before the cost: the fewest vehicles, or the shortest longest route "
        "(default: cost)",
    )
    add(
        "--method",
        type=each(str),
        metavar="|".join(METHODS),
        help="the improvement phase (default: ruin)",
    )
    add(
        "--rcl-size",
        type=each(_number_or_auto),
        metavar="K|auto",
        help="candidates to draw from (default: 3)",
    )
    add(
        "--rcl-threshold",
        type=each(_number_or_auto),
        metavar="F|auto",
        help="or a share, 0 to 1, of the greedy values' range",
    )
    add(
        "--greedy",
        type=each(str),
        metavar="|".join(GREEDY_FUNCTIONS),
        help="how paper and vnd value a candidate",
    )
    _add_effort(add, seed=each(_number))
    add("--target", type=_number, metavar="COST", help="end at a plan this cheap")
    add(
        "--engine",
        choices=ENGINES,
        default="numba",
        help="python is the baseline of --method paper",
    )


def _add_effort(add: Callable[..., object], *, seed: Callable[[str], Any]) -> None:
    add("--restarts", type=_number, metavar="N", help="GRASP restarts")
    add("--iterations", type=_number, metavar="N", help="ruin steps in each restart")
    add("--time-limit", type=_number, metavar="S", help="seconds of search")
    add("--seed", type=seed, default="0", metavar="N", help="(default: 0)")
    add("--threads", type=_number, metavar="N", help="(default: every core)")


def _add_change_cost(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--change-cost",
        type=_number,
        default=0.0,
        metavar="C",
        help="what the search pays for each stop that leaves its vehicle (default: 0)",
    )


def _add_output(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the plan as JSON and nothing else")
    add(
        "--out",
        action="append",
        default=[],
        metavar="FILE",
        help="write .json, .sol, .csv, .xlsx, .html, .geojson, .png, .svg or .vroom.json; "
        "repeatable",
    )


def _add_plan(command: argparse.ArgumentParser) -> None:
    """Add the plan that is to be judged, and the options that it is judged under."""
    command.add_argument("plan", metavar="PLAN", help="plan JSON, a .sol file or a plan table")
    command.add_argument(
        "--as-planned",
        action="store_true",
        help="take the options that are not given from the plan, such as its --spread",
    )
    _add_model(command)


def _add_replanning(command: argparse.ArgumentParser) -> None:
    _add_plan(command)
    command.add_argument("--now", required=True, metavar="TIME", help="such as 10:30")
    command.add_argument(
        "--status",
        type=_status,
        action="append",
        default=[],
        metavar="NAME=STATUS",
        help="of a stop: delivered [TIME], failed, cancelled or open; of a vehicle, a driver or "
        "'route N': ok, delayed 20 min or broken down; repeatable",
    )
    _add_change_cost(command)
    add = command.add_argument_group("the search").add_argument
    add("--objective", choices=OBJECTIVES, help="(default: the plan's)")
    _add_effort(add, seed=_number)
    _add_output(command)


def _add_simulation(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--days", type=_number, default=DEFAULT_DAYS, metavar="N", help="(default: 10,000)")
    add(
        "--correlation",
        type=_number,
        default=0.0,
        metavar="C",
        help="from 0, independent roads (the default), to 1, one quantile for the whole day",
    )
    add("--seed", type=_number, default=0, metavar="N", help="(default: 0)")
    add("--threads", type=_number, metavar="N", help="(default: every core)")
    add("--json", action="store_true", help="print the answer as JSON and nothing else")
    _add_plan(command)


def _add_server(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("who may use it").add_argument
    add("--port", type=_number, default=3000, metavar="N", help="0 is any free one (default: 3000)")
    add("--host", default="127.0.0.1", metavar="ADDRESS", help="any but loopback needs a token")
    add("--token", metavar="SECRET", help="that requests must carry (default: $FVRPTW_TOKEN)")
    add(
        "--allow-origin",
        action="append",
        default=[],
        metavar="SITE",
        help="let this site's pages use it, as in https://dispatch.example; repeatable",
    )
    add = command.add_argument_group("limits").add_argument
    add("--max-stops", type=_number, default=1_000, metavar="N", help="(default: 1000)")
    add("--max-time", type=_number, default=300, metavar="S", help="of a search (default: 300)")
    add("--max-body", type=_number, default=32, metavar="MIB", help="of a request (default: 32)")
    add("--max-queue", type=_number, default=20, metavar="N", help="that may wait (default: 20)")
    add(
        "--workers",
        type=_number,
        metavar="N",
        help="at once (default: the cores, up to 4)",
    )
    add = command.add_argument_group("roads, for requests that bring none").add_argument
    _add_roads(add)
    add("--traffic", type=_number, metavar="F", help="a factor on the times of --roads")


def parser() -> argparse.ArgumentParser:
    """Return the parser for all commands."""
    top = _Parser(
        prog="fvrptw",
        description="Vehicle routing with time windows under fuzzy travel times.",
        epilog="Try: fvrptw solve zheng-liu-18",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"fvrptw {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, **instances: Any) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.add_argument("instance", metavar="INSTANCE", help=_INSTANCE, **instances)
        _add_reading(added, lists=name == "sweep", log=name != "learn")
        return added

    solve = command("solve", "find a plan")
    _add_model(solve)
    _add_search(solve, lists=False)
    solve.add_argument(
        "--initial", metavar="PLAN", help="start from this plan, mending it if need be"
    )
    _add_change_cost(solve)
    solve.add_argument(
        "--on-time",
        type=_number,
        metavar="P",
        help="in place of --alpha: have nobody late on this share of days, such as 0.9",
    )
    _add_output(solve)

    _add_replanning(command("replan", "plan the rest of a day that is under way"))

    check = command("check", "judge a plan that was made anywhere")
    _add_plan(check)
    _add_output(check)

    _add_simulation(command("simulate", "drive a plan through logged or random days"))

    learn = command("learn", "show what a log of trips teaches of an instance's times")
    learn.add_argument("trips", metavar="LOG", help="a table of driven legs (.csv, .xlsx)")
    learn.add_argument("--json", action="store_true", help="print the answer as JSON")
    learn.add_argument(
        "--out",
        action="append",
        default=[],
        metavar="FILE",
        help="write the instance with it (.json, .xlsx), or a picture (.png, .svg); repeatable",
    )

    summary = (
        "run every combination of comma-separated --alpha, --method, --rcl-size, "
        "--rcl-threshold, --greedy, --seed and --arithmetic, and of each --spread"
    )
    sweep = command("sweep", summary, nargs="+")
    _add_model(sweep, lists=True)
    _add_search(sweep, lists=True)
    sweep.add_argument(
        "--out", required=True, metavar="DIR", help="the folder; the same command resumes it"
    )
    sweep.add_argument(
        "--force-gap",
        action="store_true",
        help="give the gap to a .sol file even where the problem solved is not its own",
    )
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    sweep.add_argument(
        "--wait",
        type=_number,
        metavar="S",
        help="seconds to wait for the scheduler to start, and for workers (default: 10)",
    )
    sweep.add_argument(
        "--json", action="store_true", help="print the rows as JSON and nothing else"
    )

    summary = "write a paper's tables and figures from a sweep's folder"
    report = commands.add_parser("report", help=summary, description=summary, allow_abbrev=False)
    report.add_argument("folder", metavar="FOLDER", help="the --out of a sweep")
    report.add_argument("--out", metavar="DIR", help="where to write (default: FOLDER/report)")

    summary = "serve a page for planners, and VROOM's protocol for programs"
    _add_server(commands.add_parser("serve", help=summary, description=summary, allow_abbrev=False))

    compare = command(
        "compare", "run the paper's GRASP in both engines, and give their rates", nargs="+"
    )
    _add_model(compare)
    add = compare.add_argument
    add("--restarts", type=_number, metavar="N", help="(default: some seconds' worth)")
    add("--repeats", type=_number, metavar="N", help="timings of each engine (default: 7)")
    add("--rcl-size", type=_number_or_auto, metavar="K|auto", help="(default: 3)")
    add("--seed", type=_number, default=0, metavar="N", help="(default: 0)")
    add("--json", action="store_true", help="print the answer as JSON and nothing else")

    summary = "show how an instance's files are read, and solve nothing"
    inspect = command("inspect", summary, nargs="+")
    inspect.add_argument("--json", action="store_true", help="print the answer as JSON")
    inspect.add_argument(
        "--out", metavar="FILE", help="write the columns' roles as .toml, to edit and for --columns"
    )

    convert = command("convert", "write an instance as JSON, or as a workbook to fill in")
    convert.add_argument("out", metavar="OUT", help="a .json or .xlsx file")
    convert.add_argument(
        "--alpha", type=_number, metavar="A", help="the instance's own confidence level"
    )
    return top


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the command and its options."""
    words: list[str] = []
    for word in arguments:
        if words[-1:] == ["--depot"] and re.match(r"-[\d.]", word):  # a southern latitude
            words[-1] += f"={word}"  # or argparse would take it for an option
        else:
            words.append(word)
    grammar = parser()
    options, unknown = grammar.parse_known_args(words)
    if unknown:
        message = f"unrecognized arguments: {' '.join(unknown)}"
        if "vehicles" in options and unknown[0].lower().endswith((".csv", ".xlsx")):
            message += "; put --vehicles, --travel or --distance before each further table"
        grammar.error(message)
    return options
