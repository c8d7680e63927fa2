"""Decides the heaters' duty by looking ahead on the oven model.

It asks: what is the most that could be given for one block of time, with nothing after it, without
the air ever passing the set point? Heat stored in the elements is thus allowed for before it
arrives. There is no integrator to wind up, because the observer's load takes its place.
"""

from forno_board.oven.model import OvenModel, OvenState

_STRIDES = (1.0, 0.5, 0.5, 1.0, 1.0, 2.0, 3.0, 5.0)
"""Steps of the look-ahead, in blocks. The first is the block in which heat is given."""
_BLOCK_PER_LAG = 0.3
_MIN_BLOCK_S = 12.0


class Controller:
    """For one use of the heaters and the fan. `top` and `bottom` scale each heater's duty."""

    def __init__(self, model: OvenModel, top: float, bottom: float, fan: float) -> None:
        self._model = model
        self._fan = fan
        self._future = OvenState(model.room_c)
        block_s = max(_MIN_BLOCK_S, _BLOCK_PER_LAG * model.lag_s(top, bottom, fan))
        self._look_ahead: list[tuple[float, float]] = []
        """Each step's length, and the air's rise by then after one block at full duty."""
        for stride in _STRIDES:
            model.step(self._future, stride * block_s, top, bottom, fan)
            self._look_ahead.append((stride * block_s, self._future.air_c - model.room_c))
            top = bottom = 0.0

    def duty(self, state: OvenState, setpoint_c: float) -> float:
        """From 0 to 1."""
        future = self._future
        future.copy_from(state)
        duty = 1.0
        for dt_s, rise_k in self._look_ahead:
            self._model.step(future, dt_s, 0.0, 0.0, self._fan)
            headroom_k = setpoint_c - future.air_c
            if headroom_k <= 0.0:
                return 0.0
            if headroom_k < duty * rise_k:
                duty = headroom_k / rise_k
        return duty
