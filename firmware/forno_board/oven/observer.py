"""Runs the oven model beside the oven, and corrects it from the air probe."""

from forno_board.oven.model import OvenModel, OvenState

_FAST_PER_S = 1 / 8
"""Two poles of the error: how quickly the temperatures follow the probe."""
_SLOW_PER_S = 1 / 100
"""The third pole: how quickly a lasting error is put down to the load."""
_SURPRISE_K = 0.6
"""Walls and load cannot move the probe faster than this. More is a door, which cools only air."""
_TIGHT_S = 5.0
"""Air that follows its walls faster than this cannot stray from them, door or no door."""
_DOOR_K = 3.0
_DOOR_FALL_K = 0.6
_REBOUND_S = 40.0


class Observer:
    """The best estimate of the oven's state. The load absorbs whatever the model gets wrong."""

    def __init__(self, model: OvenModel, reading_c: float) -> None:
        self.model = model
        self.state = OvenState(reading_c)
        self.door_s = 0.0
        """Above zero while the door seems open, and while the walls reheat the air after it."""
        self._reading_c = reading_c
        self._air_lag_s = model.air_j_k / model.coupling_w_k
        # Pole placement on the chain load → temperature → probe.
        lag_s = model.probe_lag_s
        fast = max(_FAST_PER_S, 0.5 / lag_s)
        self._probe_gain = 2 * fast + _SLOW_PER_S - 1 / lag_s
        self._heat_gain = lag_s * fast * (fast + 2 * _SLOW_PER_S)
        self._load_gain = lag_s * fast * fast * _SLOW_PER_S * (model.air_j_k + model.wall_j_k)

    def update(self, dt_s: float, delivered: list[float], reading_c: float | None) -> None:
        """Advance by the duties that were really delivered; with no reading, coast on the model."""
        state = self.state
        self.model.step(state, dt_s, delivered[0], delivered[1], delivered[2])
        self.door_s = max(0.0, self.door_s - dt_s)
        if reading_c is None:
            return
        error_k = reading_c - state.probe_c
        if error_k < -_DOOR_K and reading_c < self._reading_c - _DOOR_FALL_K:
            self.door_s = _REBOUND_S
        self._reading_c = reading_c
        most_k = _SURPRISE_K * (1.0 + _TIGHT_S / self._air_lag_s)
        slow_error_k = max(-most_k, min(most_k, error_k))
        state.probe_c += self._probe_gain * error_k
        state.air_c += self._heat_gain * error_k
        state.wall_c += self._heat_gain * slow_error_k
        if not self.door_s:
            state.load_w -= self._load_gain * slow_error_k
