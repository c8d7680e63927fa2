"""Things that the rig can make go wrong."""

from typing import NamedTuple

CHIP_FAULTS = {"sensor-open": "open", "sensor-short": "short", "sensor-dead-bus": "dead-high"}
"""Faults of the air probe, and what its emulated chip calls them."""
FAULT_KINDS = (*CHIP_FAULTS, "ssr-welded", "probe-out", "door-open")
DOOR_OPEN_S = 30


class Injection(NamedTuple):
    """One of `FAULT_KINDS`, from this many seconds after the program starts."""

    kind: str
    time_s: int
