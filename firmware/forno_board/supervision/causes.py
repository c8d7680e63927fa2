"""What each verdict tells a person. Where one probe cannot tell causes apart, all are named."""

from forno_board.safety import Fault

WELDED = "ssr-welded"
OPEN = "element-open"
STALLED = "fan-stalled"
WATER = "no-water"
DRY = "dry-out"
DOOR = "door-left-open"
FROZEN = "sensor-frozen"
DISPLACED = "sensor-displaced"
REVERSED = "sensor-reversed"

PARTS = ("top element", "bottom element", "oven")
"""What a fault of each of the first three outputs is said to be in."""

_WORDS = {
    WELDED: ("%s heats while switched off", "Look for a fire, and test each heater's relay"),
    OPEN: (
        "%s gives no heat",
        "Check element, relay, fuse, door and fan, and that the probe is in",
    ),
    STALLED: ("%s acts as if its fan had stopped", "Check the fan, its relay and the elements"),
    WATER: ("%s makes no steam", "Check its water, element and relay, and the door"),
    DRY: ("%s passes no heat on", "Check the fans, and have the tubes checked for lost water"),
    DOOR: ("%s stays cool under heat", "Shut the door, and check the elements and the probe"),
    FROZEN: ("%s probe's reading does not move", "Check its converter, and the elements"),
    DISPLACED: ("%s probe reads the room", "Put it back in its place, and check the door is shut"),
    REVERSED: ("%s probe falls under heat", "Check that it is in, and its wires not swapped"),
}


def fault(cause: str, part: str = "oven") -> Fault:
    """The fault of this cause, in this part of the oven."""
    symptom, advice = _WORDS[cause]
    return Fault(cause, "The " + symptom % part + ".", advice)
