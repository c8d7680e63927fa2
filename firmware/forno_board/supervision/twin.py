"""A Kalman filter on the oven model, with rivals in which one output is stuck.

Each factor's effect, and each rival, is kept as a gap from the healthy state. A gap is stepped
through the same model and corrected by the same gains, so it is what the filter has yet to absorb.
See docs/supervision.md.
"""

from array import array

from forno_board.oven.model import OvenState
from forno_board.supervision.door import Door
from forno_board.supervision.leeway import Leeway
from forno_board.supervision.rival import (
    AIR,
    BIAS,
    BOILER,
    FACTORS,
    LOAD,
    PACE,
    PROBE,
    SIZE,
    WALL,
    Rival,
    seen_k,
    zeros,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from forno_board.oven.model import OvenModel
    from forno_board.supervision.screen import Reading

_TENTH = 0.1
_LIMITS = ((0.5, 2), (0.75, 1.35), (0.5, 2), (0.5, 2), (-0.7, 0.7), (-0.7, 3))
_WARM_K = 5
_IDLE_S = 200
_WET_BELOW_C = 110
_STILL_AIR_PACE = 1.19
"""With no draught, racks and food take up less of the heat, so the oven seems lighter."""
_REFUTED = (-0.2, -0.2, -0.6)
"""The score at which a story of each output begins again."""
_EPOCH_S = 25


class Twin:
    """Follows the oven from a first reading, a period at a time."""

    def __init__(self, model: "OvenModel", celsius: float, stories: list[tuple[int, int]]) -> None:
        self.model = model
        self.period_s = 2 if model.top_w + model.bottom_w > model.wall_j_k else 4
        self.rivals = [Rival(*story) for story in stories * 2]
        """Each story twice, so that one is young enough for a fault that begins now."""
        self.door = Door()
        self.leeway = Leeway(model, max(0, abs(celsius - model.room_c) - 5))
        self._scratch = OvenState(celsius)
        start = [celsius] * 4 + [model.room_c, 0, 0, 0, 1, 1, 1, 1, 0, 0]
        self._state = zeros(AIR) + array("f", start)
        self._effects = [zeros(SIZE) for _ in _LIMITS]
        for n, effect in enumerate(self._effects):
            effect[FACTORS + n] = _TENTH
        self._idle_s = [0.0, 0.0]
        self._loss_w_k = self._fan = self._kept = self._epoch_s = 0.0

    def follow(
        self,
        dt_s: float,
        duties: list[float],
        reading: "Reading | None",
        is_live: bool,
    ) -> "Iterator[None]":
        """Take one period, in slices."""
        state, model, rivals = self._state, self.model, self.rivals
        self._loss_w_k = model.conductance_w_k(state[WALL], duties[2])
        rebound_s = 0.9 * model.probe_lag_s + 0.31 * model.air_j_k / model.stirred_w_k(duties[2])
        self._kept = rebound_s / (rebound_s + dt_s)
        after = self.step(self.copy_state(), dt_s, duties)
        self._spread(dt_s, after, duties)
        for n, gap in enumerate(self._effects + [rival.gap for rival in rivals], -len(_LIMITS)):
            stuck, moved = duties[:], [a + b for a, b in zip(state, gap)]
            if n >= 0:
                stuck[rivals[n].output] = rivals[n].duty * is_live
                if stuck[2] < duties[2]:
                    moved[PACE] *= _STILL_AIR_PACE
            self.step(moved, dt_s, stuck)
            for i in range(LOAD):
                gap[i] = moved[i] - after[i]
            if n % 3 == 1:
                yield
        self._state = array("f", after)
        if reading is None:
            return
        yield
        reading_c, age_s, noise = reading
        reading_c += (after[PROBE] - state[PROBE]) * age_s / dt_s
        error_k, variance = self._compare(dt_s, reading_c, noise)
        for rival in rivals:
            rival.weigh(dt_s, error_k, variance, self.leeway.roughness())
        if not self.door.open_s:
            self.leeway.note_error(dt_s, error_k, variance)
            gain = self._learn(error_k, variance)
            yield
            for rival in rivals:
                _absorb(rival.gap, gain)
            self._renew(dt_s, is_live)

    def _spread(self, dt_s: float, after: list[float], duties: list[float]) -> None:
        state, model, idle_s = self._state, self.model, self._idle_s
        if self.above_room_k() > _WARM_K:
            self.leeway.allow_for_food(abs(duties[2] - self._fan))
        self._fan = duties[2]
        for n in (0, 1):
            if duties[n] and idle_s[n] > _IDLE_S:
                self.leeway.allow_for_new_heat()
            idle_s[n] = 0 if duties[n] else idle_s[n] + dt_s * bool(duties[1 - n] or idle_s[n])
        rise_k_s = (after[WALL] - state[WALL]) / dt_s
        per_w_k = (after[WALL] - model.room_c) / model.wall_j_k
        rates_k_s = [rise_k_s, (after[AIR] - state[AIR]) / dt_s - rise_k_s, state[LOAD]]
        vented_w_k = model.vented_w_k(duties[2], duties[4])
        rates_k_s += [self._loss_w_k * per_w_k, vented_w_k * per_w_k, 0, 0]
        rates_k_s[-1 - (state[WALL] < _WET_BELOW_C)] = self._scratch.steam_w / model.wall_j_k
        self.leeway.spread(dt_s, self._kept, rates_k_s, after[BIAS])

    def _compare(self, dt_s: float, reading_c: float, noise: float) -> tuple[float, float]:
        """The reading's error, and the variance by which to judge it."""
        state, door, leeway = self._state, self.door, self.leeway
        fall_k, above_k = reading_c - state[PROBE], self.above_room_k()
        if door.open_s and door.shuts(dt_s, fall_k, noise, above_k, leeway.is_wet()):
            state[BIAS] = fall_k
            leeway.allow_for_door(door.low_k, above_k)
            leeway.allow_for_food(door.is_deep)
            for rival in self.rivals:
                if door.is_deep or rival.duty < 1:
                    rival.forget()
        error_k = fall_k - state[BIAS]
        variance = leeway.expect([seen_k(effect) for effect in self._effects], noise)
        door.watch(dt_s, error_k, variance, above_k)
        return error_k, 1 if door.open_s else leeway.temper(error_k, variance)

    def _learn(self, error_k: float, variance: float) -> "array[float]":
        """Correct the state, and return the gain."""
        state, gain = self._state, zeros(SIZE)
        (offset, load, gain[BIAS]), factors = self.leeway.learn(variance)
        gain[LOAD] = -load
        for n in range(AIR, BOILER):
            gain[n] = offset
        for effect in self._effects:
            _absorb(effect, gain)
        for n, effect in enumerate(self._effects):
            part, (low, high) = factors[n], _LIMITS[n]
            if low < state[FACTORS + n] + _TENTH * part * error_k < high:
                for i in range(SIZE):
                    gain[i] += part * effect[i]
        for n in range(SIZE):
            value = state[n] + gain[n] * error_k
            state[n] = max(0, value) if n < AIR else value
        return gain

    def _renew(self, dt_s: float, is_live: bool) -> None:
        rivals = self.rivals
        for rival in rivals:
            if not (is_live and rival.score >= _REFUTED[rival.output]):  # NaN too
                rival.restart()
        self._epoch_s += dt_s
        if self._epoch_s >= _EPOCH_S:
            self._epoch_s = 0
            for one, other in zip(rivals, rivals[len(rivals) // 2 :]):
                (other if other.score < one.score else one).restart()

    def above_room_k(self) -> float:
        """Of the walls."""
        return self._state[WALL] - self.model.room_c

    def copy_state(self) -> list[float]:
        """For `step`."""
        return list(self._state)

    def step(self, x: list[float], dt_s: float, duties: list[float]) -> list[float]:
        """Advance a state in place, with no correction."""
        oven, model = self._scratch, self.model
        oven.heating_w, oven.stored_j = x[:2], x[2:AIR]
        oven.air_c, oven.wall_c, oven.deep_c, oven.probe_c, oven.boiler_c = x[AIR:9]
        to_air_w, bias_k, load_k_s, oven.strength, split, pace, probe_pace, lead, loss = x[9:]
        oven.air_load_w = lead * to_air_w
        lost_w = loss * self._loss_w_k * (oven.wall_c - model.room_c)
        oven.load_w = load_k_s * model.wall_j_k + lost_w - oven.air_load_w
        # Lighter solids are the same as quicker time, for all but the air and the probe.
        oven.air_pace, oven.probe_pace = 1 / pace, probe_pace / pace
        top, bottom, fan, steam, vent = duties
        model.step(oven, dt_s * pace, (top, bottom * split, fan, steam / pace, vent))
        x[:AIR] = oven.heating_w + oven.stored_j
        x[AIR:9] = [oven.air_c, oven.wall_c, oven.deep_c, oven.probe_c, oven.boiler_c]
        x[9], x[BIAS] = oven.to_air_w, bias_k * self._kept
        return x


def _absorb(gap: "array[float]", gain: "array[float]") -> None:
    shown_k = seen_k(gap)
    for n in range(SIZE):
        gap[n] -= gain[n] * shown_k
