"""Supervision. It uses no model, knows nothing of control, and has the last word."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.sensing.channel import Channel
    from forno_board.settings import Settings

MARGIN_K = 20
"""How far the air may pass the oven's highest set point, or an evaporator its limit."""
WALL_MARGIN_K = 100
"""Walls run hotter than the air they heat."""


class Fault:
    """A cause for programs, and a message that tells a person what to check."""

    def __init__(self, cause: str, symptom: str, advice: str) -> None:
        self.cause = cause
        self.symptom = symptom
        self.advice = advice
        self.message = f"{symptom} Heat is off. {advice}, then clear the fault."


def overheating(channels: "list[Channel]", oven: "Settings") -> Fault | None:
    """The fault if any probe but the one in the food is past its limit."""
    for channel in channels:
        limit_c = oven.max_oven_c + (WALL_MARGIN_K if channel.role == "wall" else MARGIN_K)
        if channel.role == "evaporator" and oven.max_evaporator_c:
            limit_c = oven.max_evaporator_c + MARGIN_K
        if channel.role != "core" and channel.celsius is not None and channel.celsius > limit_c:
            return Fault(
                "over-temperature",
                f"The {channel.role} probe (channel {channel.number}) is over {limit_c:.0f} °C.",
                "Let the oven cool and check for a stuck relay",
            )
    return None


def broken_probe(channels: "list[Channel]", needs_core: bool) -> Fault | None:
    """The fault if a probe has failed. The core probe may be unplugged while nothing needs it."""
    for channel in channels:
        if channel.fault and (needs_core or channel.role != "core"):
            return Fault("sensor-" + channel.fault, channel.describe_fault(), channel.advice())
    return None


def overdue(number: int, kind: str, limit_s: int) -> Fault:
    """The fault for a wait that outlasted its limit."""
    if kind == "load":
        advice = "Check that the oven is empty"
    elif kind == "preheat":
        advice = "Check the door and the elements, and that the oven can reach this temperature"
    else:
        advice = "Check the food, and that the probe is in it"
    return Fault("time-limit", f"Step {number} did not end within {limit_s / 60:.4g} min.", advice)
