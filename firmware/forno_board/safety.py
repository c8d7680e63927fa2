"""Fixed limits. They use no model, and no setting or command turns them off."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.sensing.channel import Channel
    from forno_board.settings import Settings

MARGIN_K = 20
"""How far the air may pass the oven's highest set point, or an evaporator its limit."""
WALL_MARGIN_K = 100
"""Walls run hotter than the air they heat."""
CEILING_C = 370
"""For air and evaporator, whatever the settings say. Water has no liquid phase above 374 °C."""
LONGEST_H = 72
LONGEST_HOT_H = 12
HOT_C = 180
"""Nothing is baked for `LONGEST_HOT_H` above this, though meat is smoked for longer below it."""
_HOUR_MS = 3_600_000


class Fault:
    """A cause for programs, and a message that tells a person what to check."""

    def __init__(self, cause: str, symptom: str, advice: str) -> None:
        self.cause = cause
        self.symptom = symptom
        self.advice = advice
        self.message = f"{symptom} Heat is off. {advice}, then clear the fault."


def overheating(channels: "list[Channel]", oven: "Settings") -> Fault | None:
    """The fault if any probe but the one in the food is past its limit, five readings running."""
    for channel in channels:
        limit_c = oven.max_oven_c + MARGIN_K
        if channel.role == "evaporator" and oven.max_evaporator_c:
            limit_c = oven.max_evaporator_c + MARGIN_K
        if not limit_c < CEILING_C:
            limit_c = CEILING_C
        if channel.role == "wall":
            limit_c += WALL_MARGIN_K - MARGIN_K
        is_read = channel.role != "core" and channel.celsius is not None
        if is_read and min(channel.recent_c) > limit_c:
            return Fault(
                "over-temperature",
                f"The {channel.role} probe (channel {channel.number}) is over {limit_c:.0f} °C.",
                "Let the oven cool and check for a stuck relay",
            )
    return None


class HeatTimer:
    """Limits how long the contactor stays closed at a stretch. Both sums fit a small integer."""

    def __init__(self) -> None:
        self._heated_ms = self._hot_ms = 0

    def check(self, elapsed_ms: int, is_heating: bool, air_c: float | None = None) -> Fault | None:
        """Call at each tick. With no reading, the time counts only towards `LONGEST_H`."""
        if not is_heating:
            self._heated_ms = self._hot_ms = 0
            return None
        self._heated_ms += elapsed_ms
        if air_c is not None and air_c > HOT_C:
            self._hot_ms += elapsed_ms
        if self._hot_ms > LONGEST_HOT_H * _HOUR_MS:
            symptom = f"The oven has been over {HOT_C} °C for {LONGEST_HOT_H} h."
        elif self._heated_ms > LONGEST_H * _HOUR_MS:
            symptom = f"The oven has been heating for {LONGEST_H} h."
        else:
            return None
        return Fault("heating-too-long", symptom, "Check the food, and the recipe's times")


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
