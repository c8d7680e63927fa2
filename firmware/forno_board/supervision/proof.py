"""When a rival's story counts as proven. The numbers are beyond what healthy bakes give."""

from forno_board.supervision.rival import BOTTOM, FAN, TOP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.supervision.pulses import PulseTest
    from forno_board.supervision.rival import Rival
    from forno_board.supervision.twin import Twin

_SURE = ((18, 80), (19, 0), (12, 60), (14, 16), (15, 70))
"""A score, and for how many seconds it must be kept up: for the top element dead and welded, the
bottom one dead and welded, and the fan stalled. Missing heat must outlast an open door."""
_WARM_K = 35
_PLAIN = 2.7
"""In a warm oven a door makes a sudden fall. There, this many times the score halves the time."""
_WELDED_K = 4.5
"""For a welded top element, the time is that which it takes to give the oven this much."""
_NOVEL = 6
"""The bottom element needs this many times more just as the elements in use change."""
_FED = 0.4
"""And this much more to be called dead just after a door, since frozen food looks the same."""
_DRIED = 0.15
_OUTLASTS_DOOR_S = 100
_UNEXPLAINED = 0.066
"""A story that leaves less than this of a fall with no rebound is its cause."""
_ROUGHLY = 0.35
_START_S = 24
"""It must also have explained the fall roughly, from this soon after its start."""
_WET_OFF_K = 8
"""Steam makes the air jump, so the air must also be this far off its set point."""
_CLIMB_K_S = 0.01
_MAINS_SHARE = 0.25
"""A swing of the mains can add or take this much of the heat."""


def proven(
    twin: "Twin",
    tests: "PulseTest",
    dt_s: float,
    means: list[float],
    over_k: float,
    slope_k_s: float,
) -> "Rival | None":
    """The likeliest proven story. Call it after each period of the twin.

    It takes the recent mean duties, the air's height over the set point, and its trend.
    """
    best = None
    for rival in twin.rivals:
        is_led = (_explains_fall if twin.door.open_s else _leads)(twin, rival, dt_s)
        if rival.output == FAN and tests.answers_for_fan() and not twin.door.open_s:
            continue
        is_best = best is None or rival.score > best.score
        is_shown = rival.output == BOTTOM and tests.is_pulsing()
        if is_led and is_best and (is_shown or _could_show(twin, rival, means, over_k, slope_k_s)):
            best = rival
    return best


def _leads(twin: "Twin", rival: "Rival", dt_s: float) -> bool:
    score, needed_s = _SURE[2 * rival.output + int(rival.duty)]
    leeway, caution = twin.leeway, 1.0
    if rival.output == BOTTOM:
        caution += _NOVEL * leeway.novelty + _FED * leeway.newly_fed * (not rival.duty)
    is_quick = rival.output != FAN and not rival.duty and twin.above_room_k() > _WARM_K
    dt_s *= 1 + (is_quick and rival.score > _PLAIN * score * caution)
    rival.ahead_s = (rival.ahead_s + dt_s) * (rival.score > score * caution)
    needed_s = needed_s or max(5, min(50, int(_WELDED_K * twin.model.wall_j_k / twin.model.top_w)))
    return rival.ahead_s >= needed_s


def _explains_fall(twin: "Twin", rival: "Rival", dt_s: float) -> bool:
    """In the end an open door is much like a dead element. It is the start that differs."""
    unexplained = rival.unexplained()
    rival.ahead_s = (rival.ahead_s + dt_s) * (unexplained < _ROUGHLY and not rival.duty)
    is_lasting = _OUTLASTS_DOOR_S <= twin.door.open_s < rival.ahead_s + _START_S
    return is_lasting and rival.output != BOTTOM and unexplained < _UNEXPLAINED


def _could_show(
    twin: "Twin", rival: "Rival", means: list[float], over_k: float, slope_k_s: float
) -> bool:
    """The fault would have such an effect just now, and nothing ordinary would."""
    model = twin.model
    if rival.output == FAN:  # A fan shows only in how it carries heat to walls that are dry.
        return means[0] > 0.02 > means[3] and twin.leeway.wetness < _DRIED
    if rival.output == TOP:
        is_wet = twin.leeway.is_wet()
        if rival.duty:
            return over_k > (_WET_OFF_K if is_wet else -1)
        others_k_s = 2 * (means[1] * model.bottom_w + means[3] * model.steam_w) / model.wall_j_k
        is_short = over_k < -_WET_OFF_K if is_wet else means[0] > 0.02
        is_short = is_short and (others_k_s > 1e-3 or over_k < -1.5)  # Something holds it there.
        return is_short and slope_k_s < 3 * _CLIMB_K_S + others_k_s
    heat_w = means[0] * model.top_w + means[1] * model.bottom_w
    if heat_w < 20 and slope_k_s < _CLIMB_K_S:  # How an oven cools is known only roughly.
        return False
    return abs(rival.duty - means[1]) * model.bottom_w > _MAINS_SHARE * heat_w
