"""How a server is set up."""

import ipaddress
from collections.abc import Sequence
from dataclasses import dataclass

from fvrptw_fast.api.hosted.calls import Host


@dataclass(frozen=True)
class Settings:
    """All that the command's options say."""

    host: Host
    address: str  # on which it listens
    port: int  # 0 for any that is free
    token: str | None
    origins: Sequence[str]  # of other pages that may use it, as in "https://dispatch.example"
    cores: int
    workers: int  # searches at once
    max_queue: int  # requests that may wait for a worker


def is_loopback(name: str) -> bool:
    """Return whether a name or an address can only mean this machine."""
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name.lower() == "localhost"
