"""What the oven can reach, and how soon. See docs/preheat.md."""

from math import exp, log, sqrt

from forno_board.compat import paged
from forno_board.food.plan import Plan
from forno_board.oven.model import BOILING_C
from forno_board.program import READY_BAND_K, READY_FOR_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from forno_board.food.plan import Stage
    from forno_board.oven.observer import Observer
    from forno_board.power import Power
    from forno_board.recipe import Step
    from forno_board.settings import Settings

WALL_BAND_K = 5.0
"""Walls this close to where they settle give the food all but 2 or 3 % of its radiation."""
_TIMELY_SHARE = 0.95
"""Of the rise to where the oven would come to rest: three time constants' worth."""
_STRIDE_S = 30
_STRIDES_A_SLICE = 4
_LONGEST_RISE_S = 3 * 3600
_GLOWING_S = 1200
"""After this long without power, the elements have little heat left to give."""
_EASING_S = 45
_EASING_K = 8
"""Fitted to the stock combi, steaming at 70 to 100 °C."""
_DOUBT = 0.02


class Reach:
    """Call `look` at the start of each forecast, and then go through the steps in order."""

    def __init__(self, oven: "Settings", observer: "Observer", power: "Power") -> None:
        self._observer = observer
        self._model = observer.model
        self._power = power
        self._capacity_j_k = observer.model.wall_j_k * (1 + observer.model.deep_share)
        self._future = self._now = observer.state
        self._settled_in: "Step | None" = None
        self._tubes = None
        if oven.max_evaporator_c:
            from forno_board.tubes import Tubes

            self._tubes = Tubes(observer.model, oven.max_evaporator_c)

    @paged
    def look(self, step: "Step", readings: dict[str, float], is_calm: bool) -> None:
        """Take the oven as it is now. `is_calm` if neither door nor food has lately upset it.

        Most loads pass. One is believed only as far as the air has come to a halt under it.
        """
        now = self._now = self._observer.state.copy()
        if self._tubes:
            self._tubes.learn(now, readings.get("evaporator"))
        now.draught_w_k = 0.0
        if now.load_w + now.air_load_w > 0:
            room_c, belief = self._model.room_c, 0.0
            if is_calm:
                rise_k = max(1.0, self.steady_c(step) - room_c)
                belief = max(0.0, min(1.0, 5 * (now.air_c - room_c) / rise_k - 3))
            now.load_w *= belief
            now.air_load_w *= belief
        self._future, self._settled_in = now.copy(), None

    def steady_c(self, step: "Step") -> float:
        """Where the air would come to rest, with all that the step allows."""
        if step.steam_only:
            return BOILING_C
        full = self._full(step)
        if self._tubes and full[0]:
            return self._tubes.steady_c(self._now, full, step.oven_c)
        return self._model.steady_c(self._now, full)

    def reachable_c(self, step: "Step") -> float:
        """The most that it is worth waiting for."""
        room_c, steady_c = self._model.room_c, self.steady_c(step)
        return steady_c if step.steam_only else room_c + _TIMELY_SHARE * (steady_c - room_c)

    @paged
    def walls_ready(self, step: "Step") -> bool:
        """Whether the walls are now close to where this step will leave them."""
        if step.steam_only:  # Steam condenses on the coldest wall first.
            return True
        state, full = self._observer.state, self._full(step)
        return self._model.wall_shortfall_k(state, step.oven_c, full) <= WALL_BAND_K

    def pass_through(self, step: "Step") -> None:
        """A step whose length is known, or up to the food. The oven is taken to settle in it."""
        if step.regulated and not step.asks:
            self._settled_in = step

    @paged
    def preheat_s(
        self, step: "Step", ramp_s: float, met_s: float
    ) -> "Generator[None, None, float | None]":
        """Until the oven is ready; None if that is hours away.

        The set point takes `ramp_s` to get there, and the air has been there for `met_s`.
        """
        future, full = self._future, self._full(step)
        yield from self._settle()
        air_c = min(step.oven_c, self.reachable_c(step))
        yield
        total_s = 0.0
        if future.air_c > step.oven_c + READY_BAND_K:
            cooled_s = yield from self._cooling_s(step, step.oven_c + READY_BAND_K)
            if cooled_s is None:
                return None
            total_s = cooled_s
        elif step.steam_only:
            total_s = 0.0 if met_s else self._steaming_s(step.ready_c - READY_BAND_K)
        elif future.air_c < air_c - READY_BAND_K and not met_s:
            total_s = yield from self._run_s(full, air_c, _LONGEST_RISE_S)
            if future.air_c < air_c:
                return None
        yield
        soak_s = 0.0
        if air_c == step.oven_c and not step.steam_only:
            # The walls trail a slower rise by less, in proportion.
            soak_s = self._soak_s(air_c, full, total_s / ramp_s if ramp_s > total_s else 1.0)
        self._settled_in = step
        return max(total_s, ramp_s) + max(soak_s, READY_FOR_MS / 1000 - met_s)

    @paged
    def cool_s(self, step: "Step") -> "Generator[None, None, float | None]":
        """Until the air is down to the step's temperature; None if the room is too warm."""
        yield from self._settle()
        return (yield from self._cooling_s(step, step.oven_c))

    @paged
    def plan(self, now_s: float, stages: "list[Stage]", oven_c: float, step: "Step") -> Plan:
        """With the rates at which this oven warms and cools."""
        model, plan, full = self._model, Plan(now_s, stages, oven_c, _DOUBT), self._full(step)
        loss_w_k = model.conductance_w_k(step.oven_c, full[2])
        power_w = full[0] * model.top_w + full[1] * model.bottom_w
        power_w += model.steam_w if step.steam_only else 0.0
        plan.coldest_c, plan.hottest_c = model.room_c, model.room_c + power_w / loss_w_k
        plan.lag_s = (model.air_j_k + self._capacity_j_k) / loss_w_k
        return plan

    def _full(self, step: "Step") -> list[float]:
        full = self._power.full(step)
        if self._tubes and not step.steam_only:  # The cap of the moment says little of later.
            full[0] = step.top
        return full

    @paged
    def _steaming_s(self, to_c: float) -> float:
        """Boiler and cavity at full steam, which is then eased off for the last few kelvin."""
        model, future = self._model, self._future
        gap_k = max(0.0, to_c - future.air_c)
        heat_j = model.boiler_j_k * (BOILING_C - future.boiler_c) + self._capacity_j_k * gap_k
        future.boiler_c = BOILING_C
        easing_s = _EASING_S * log(1 + gap_k / _EASING_K)
        return heat_j / (model.steam_w * model.steam_share) + easing_s if gap_k else 0.0

    @paged
    def _soak_s(self, air_c: float, full: list[float], share: float) -> float:
        """With the air held, each kelvin that the walls lack draws more power, and they relax.

        Walls and deep mass do so as two exponentials, from `share` of their present shortfall.
        """
        model, future = self._model, self._future
        short_k = model.wall_shortfall_k(future, air_c, full)
        if short_k * share <= WALL_BAND_K:
            return 0.0
        settled_c = self._mean_wall_c() + short_k
        duty = min(0.9, model.holding_duty(future, air_c, full))
        spare_w = (model.top_w * full[0] + model.bottom_w * full[1]) * (1 - duty) * future.strength
        spare_k = model.lead_k(future, full) - (air_c - settled_c)
        pull_w_k = spare_w / max(spare_k, 0.1) + model.conductance_w_k(air_c, full[2])
        whole_s = self._capacity_j_k / future.lightness / pull_w_k
        sum_s = whole_s + model.deep_lag_s
        product_s2 = whole_s * model.deep_lag_s / (1 + model.deep_share)
        slow_s = (sum_s + sqrt(max(1.0, sum_s * sum_s - 4 * product_s2))) / 2
        fast_s = product_s2 / slow_s
        falling_k_s = (settled_c - future.wall_c) / whole_s
        slow_k = max(0.0, (short_k / fast_s - falling_k_s) / (1 / fast_s - 1 / slow_s))
        fast_k, soak_s = max(0.0, short_k - slow_k), 0.0
        for _ in range(3):  # Newton's method on the logarithm.
            a_k, b_k = slow_k * exp(-soak_s / slow_s), fast_k * exp(-soak_s / fast_s)
            lag_s = (a_k + b_k) / (a_k / slow_s + b_k / fast_s)
            soak_s += lag_s * log((a_k + b_k) * share / WALL_BAND_K)
        return soak_s

    def _mean_wall_c(self) -> float:
        future, deep_share = self._future, self._model.deep_share
        return (future.wall_c + deep_share * future.deep_c) / (1 + deep_share)

    @paged
    def _run_s(
        self, duties: list[float], to_c: float, most_s: int
    ) -> "Generator[None, None, float]":
        """Step the model until its air gets to a temperature, or for `most_s`."""
        future = self._future
        rising = future.air_c < to_c
        for stride in range(most_s // _STRIDE_S):
            air_c, wall_c = future.air_c, future.wall_c
            self._model.step(future, _STRIDE_S, duties)
            if self._tubes:
                self._tubes.limit(future)
            if stride % _STRIDES_A_SLICE == 0:
                yield
            if (future.air_c >= to_c) == rising:
                share = (to_c - air_c) / (future.air_c - air_c)
                future.air_c, future.wall_c = to_c, wall_c + share * (future.wall_c - wall_c)
                return (stride + share) * _STRIDE_S
        return most_s

    @paged
    def _cooling_s(self, step: "Step", to_c: float) -> "Generator[None, None, float | None]":
        """Once the elements are spent, C dx/dt = −(a + b x) x for the walls' x above the room."""
        model, future, fan = self._model, self._future, float(step.fan)
        if future.air_c <= to_c:
            return 0.0
        if to_c <= model.room_c:
            return None
        future.load_w = future.air_load_w = 0.0
        total_s = yield from self._run_s([0, 0, fan, 0, step.vent], to_c, _GLOWING_S)
        if future.air_c <= to_c:
            return total_s
        coupling_w_k, vent_w_k = model.stirred_w_k(fan), model.vented_w_k(fan, step.vent)
        air_share = coupling_w_k / (coupling_w_k + vent_w_k)
        from_k = self._mean_wall_c() - model.room_c + sum(future.stored_j) / self._capacity_j_k
        to_k = (to_c - model.room_c) / air_share
        future.air_c, future.stored_j = to_c, [0.0, 0.0]
        future.wall_c = future.deep_c = model.room_c + to_k
        loss_w_k = model.conductance_w_k(model.room_c, fan)
        a, b = loss_w_k + vent_w_k * air_share, loss_w_k * model.loss_growth_per_k
        ratio = from_k * (a + b * to_k) / (to_k * (a + b * from_k))
        return total_s + self._capacity_j_k / a * log(max(1.0, ratio))

    @paged
    def _settle(self) -> "Generator[None, None, None]":
        step, self._settled_in = self._settled_in, None
        if step is None:
            return
        model, future, full = self._model, self._future, self._full(step)
        air_c = min(step.oven_c, self.steady_c(step))
        yield
        duty, wall_c = 0.0, air_c
        if not step.steam_only:
            duty = min(1.0, model.holding_duty(future, air_c, full))
            wall_c = self._mean_wall_c() + model.wall_shortfall_k(future, air_c, full)
        # Long steps serve to charge the elements; what they do to the cavity is thrown away.
        for _ in range(3):
            model.step(future, 10 * _STRIDE_S, (duty * full[0], duty * full[1], full[2], 0, 0))
            future.air_c, future.wall_c, future.deep_c = air_c, wall_c, wall_c
        yield
