"""A lumped oven: two elements, air, walls, a lagging probe and a load.

    lag · dq/dt      = rated power · duty − q                        for each element
    C_air · dA/dt    = Σ share · q − G (A − W)
    C_wall · dW/dt   = Σ (1 − share) · q + G (A − W) − U (W − room) − load
    probe lag · dS/dt = A − S

The fan raises G, and U grows with the walls' temperature, as radiation and draught do.
"""

from forno_board import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.checks import Table

PARAMETERS = {
    "top_lag_s": (1, 2000),
    "bottom_lag_s": (1, 2000),
    "top_air_share": (0.001, 1),
    "bottom_air_share": (0.001, 1),
    "air_j_k": (10, 100_000),
    "wall_j_k": (100, 1_000_000),
    "coupling_w_k": (0.5, 5000),
    "fan_coupling_gain": (0.01, 20),
    "loss_w_k": (0.1, 200),
    "loss_growth_per_k": (0.00001, 0.05),
    "probe_lag_s": (1, 120),
    "room_c": (-30, 60),
}
"""Every fitted parameter, with its physical bounds."""


class OvenState:
    """Heat leaving each element, three temperatures, and the heat that the load draws."""

    def __init__(self, celsius: float) -> None:
        self.top_w = 0.0
        self.bottom_w = 0.0
        self.air_c = celsius
        self.wall_c = celsius
        self.probe_c = celsius
        self.load_w = 0.0

    def copy_from(self, other: "OvenState") -> None:
        """Become a copy, without allocating a new state."""
        self.top_w = other.top_w
        self.bottom_w = other.bottom_w
        self.air_c = other.air_c
        self.wall_c = other.wall_c
        self.probe_c = other.probe_c
        self.load_w = other.load_w


class OvenModel:
    """The parameters, and the step that they define."""

    def __init__(self, top_w: float, bottom_w: float, fitted: "Table") -> None:
        value = {key: checks.number(fitted, key, *bounds) for key, bounds in PARAMETERS.items()}
        self.top_w = top_w
        self.bottom_w = bottom_w
        self.top_lag_s = value["top_lag_s"]
        self.bottom_lag_s = value["bottom_lag_s"]
        self.top_air_share = value["top_air_share"]
        self.bottom_air_share = value["bottom_air_share"]
        self.air_j_k = value["air_j_k"]
        self.wall_j_k = value["wall_j_k"]
        self.coupling_w_k = value["coupling_w_k"]
        self.fan_coupling_gain = value["fan_coupling_gain"]
        self.loss_w_k = value["loss_w_k"]
        self.loss_growth_per_k = value["loss_growth_per_k"]
        self.probe_lag_s = value["probe_lag_s"]
        self.room_c = value["room_c"]

    def conductance_w_k(self, wall_c: float) -> float:
        """U: the loss to the room for each kelvin that the walls are above it."""
        return self.loss_w_k * (1.0 + self.loss_growth_per_k * abs(wall_c - self.room_c))

    def step(self, state: OvenState, dt_s: float, top: float, bottom: float, fan: float) -> None:
        """Advance `state` under these duties. Implicit Euler, so that any step is stable."""
        top_w = state.top_w + (self.top_w * top - state.top_w) * dt_s / (self.top_lag_s + dt_s)
        bottom_w = state.bottom_w + (self.bottom_w * bottom - state.bottom_w) * dt_s / (
            self.bottom_lag_s + dt_s
        )
        to_air_w = top_w * self.top_air_share + bottom_w * self.bottom_air_share
        coupling = self.coupling_w_k * (1.0 + self.fan_coupling_gain * fan)
        loss = self.conductance_w_k(state.wall_c)
        across_w = coupling * (state.air_c - state.wall_c)
        air_w = to_air_w - across_w
        wall_w = top_w + bottom_w - air_w - state.load_w - loss * (state.wall_c - self.room_c)

        air = self.air_j_k / dt_s + coupling
        wall = self.wall_j_k / dt_s + coupling + loss
        wall_rise_k = (wall_w * air + air_w * coupling) / (air * wall - coupling * coupling)
        state.top_w = top_w
        state.bottom_w = bottom_w
        state.wall_c += wall_rise_k
        state.air_c += (air_w + coupling * wall_rise_k) / air
        state.probe_c += (state.air_c - state.probe_c) * dt_s / (self.probe_lag_s + dt_s)
