"""The columns of each table, and the names that people give them."""

import re
import unicodedata

# For each column its names, the likelier first: of `id` and `name`, `id` is the id.
Vocabulary = dict[str, list[str]]


def _vocabulary(**names: str) -> Vocabulary:
    return {column: text.split() for column, text in names.items()}


_OPEN = """open opens opening opentime openingtime opensat openfrom windowopen windowopens
    windowstart windowfrom timewindowstart twstart twopen readytime ready earliest earliesttime
    earlieststart earliestarrival notbefore timefrom starttime start from"""
_CLOSE = """close closes closing closetime closingtime closesat openuntil windowclose windowcloses
    windowend windowto timewindowend twend twclose duedate duetime due deadline latest latesttime
    lateststart latestarrival notafter timeto endtime end until to"""
_ID = """id stopid customerid custid clientid locationid nodeid custno customerno customernumber
    stopno stop customer client name stopname customername location site node code no nr number"""

STOPS = _vocabulary(
    id=_ID,
    demand="demand quantity qty load weight amount volume units pallets size q kg",
    open=_OPEN,
    close=_CLOSE,
    window="window timewindow",
    service="""service servicetime serviceduration unloading unloadingtime unload unloadtime
        stoptime dwell dwelltime duration""",
    x="x xcoord xcoordinate easting",
    y="y ycoord ycoordinate northing",
    lat="lat latitude",
    lon="lon longitude lng long",
)
VEHICLES = _vocabulary(
    id="id vehicleid vehicle vehicletype type name",
    count="count number quantity qty available vehicles numberofvehicles",
    capacity="capacity cap maxload payload",
    fixed_cost="fixedcost fixedcosts cost fixed",
    loading="loading loadingtime loadtime",
    open=f"{_OPEN} shiftstart shiftopen shiftopens shiftfrom",
    close=f"{_CLOSE} shiftend shiftclose shiftcloses shiftto",
    window="window shift timewindow",
)
TRAVEL = _vocabulary(
    origin="from fromid fromstop origin source start",
    target="to toid tostop destination dest target end",
    distance="distance dist length km miles",
    low="low best bestcase atbest min minimum mintime optimistic fastest lowtime besttime shortest",
    mode="mode usual usually likely mostlikely typical normal expected modetime usualtime",
    high="high worst worstcase atworst max maximum maxtime pessimistic slowest hightime "
    "worsttime longest",
    time="time traveltime duration minutes drivetime drivingtime observed observedtime observation",
)
PLAN = _vocabulary(
    id="id customer stop customerid stopid",
    route="route tour",
    vehicle="vehicle",
    order="order sequence position seq",
)
SETTINGS = _vocabulary(setting="setting key", value="value")

_MINUTES_IN = {
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 60),
}
_OTHER_UNITS = ("km", "m", "mi", "miles", "kg", "t", "lb", "lbs", "m3", "units", "pallets", "deg")


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", header).casefold())


def spellings(header: str) -> list[str]:
    """The header without case or spaces: in full, then without its unit or remark."""
    words = _words(re.sub(r"[(\[].*", "", header))
    if len(words) > 1 and (words[-1] in _MINUTES_IN or words[-1] in _OTHER_UNITS):
        words = words[: -2 if words[-2] == "in" else -1]
    return ["".join(_words(header)), "".join(words)]


def minutes_in_unit(header: str) -> float | None:
    """What a header such as "service (h)" says that one unit is, in minutes."""
    words = _words(header)
    return _MINUTES_IN.get(words[-1]) if words else None


def is_unit(text: str) -> bool:
    """Whether a cell below a header only names its unit: "min", "(kg)", "hh:mm"."""
    return all(word in (*_MINUTES_IN, *_OTHER_UNITS, "hh", "mm") for word in _words(text))


def recognise(header: object, vocabulary: Vocabulary) -> tuple[str, int] | None:
    """The column that a header names, and how far down its names the header comes."""
    if isinstance(header, str) and len(header) < 100:
        for spelling in spellings(header):
            for column, names in vocabulary.items():
                if spelling in names:
                    return column, names.index(spelling)
    return None
