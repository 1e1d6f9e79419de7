"""VROOM's JSON. `problem` reads its keys, `translation` makes the instance, and `answer` writes."""

import msgspec

_KEYS = {"jobs", "shipments", "matrices", "matrix"}


def looks_like_vroom(text: str) -> bool:
    """Return whether some JSON has VROOM's keys, and not those of instance JSON."""
    if '"fvrptw-instance/' in text:
        return False
    try:
        keys = msgspec.json.decode(
            text.encode(errors="replace"), type=dict[str, msgspec.Raw]
        ).keys()
    except (msgspec.DecodeError, RecursionError):
        return False
    return bool(keys & _KEYS) and "customers" not in keys
