"""A lumped oven: two elements, air, walls, a lagging probe and a load.

    dE/dt            = rated power · duty − q,  q = E / lag          for each element
    C_air · dA/dt    = Σ share · q − G (A − W)
    C_wall · dW/dt   = Σ (1 − share) · q + G (A − W) − U (W − room) − load
    probe lag · dS/dt = A − S

The fan raises G and each element's flow to the air. U grows with the walls' temperature, as
radiation and draught do.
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
    "fan_element_gain": (0.01, 50),
    "loss_w_k": (0.1, 200),
    "loss_growth_per_k": (0.00001, 0.05),
    "probe_lag_s": (1, 120),
    "room_c": (-30, 60),
}
"""Every fitted parameter, with its physical bounds."""


class OvenState:
    """Heat stored in each element, three temperatures, and the heat that the load draws."""

    def __init__(self, celsius: float) -> None:
        self.top_j = 0.0
        self.bottom_j = 0.0
        self.air_c = celsius
        self.wall_c = celsius
        self.probe_c = celsius
        self.load_w = 0.0

    def copy_from(self, other: "OvenState") -> None:
        """Become a copy, without allocating a new state."""
        self.top_j = other.top_j
        self.bottom_j = other.bottom_j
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
        self.fan_element_gain = value["fan_element_gain"]
        self.loss_w_k = value["loss_w_k"]
        self.loss_growth_per_k = value["loss_growth_per_k"]
        self.probe_lag_s = value["probe_lag_s"]
        self.room_c = value["room_c"]

    def conductance_w_k(self, wall_c: float) -> float:
        """U: the loss to the room for each kelvin that the walls are above it."""
        return self.loss_w_k * (1.0 + self.loss_growth_per_k * abs(wall_c - self.room_c))

    def lag_s(self, top: float, bottom: float, fan: float) -> float:
        """The mean lag of the heat that these duties give."""
        gain = self.fan_element_gain * fan
        top_w, bottom_w = top * self.top_w, bottom * self.bottom_w
        top_j = top_w * self.top_lag_s / (1.0 + gain * self.top_air_share)
        bottom_j = bottom_w * self.bottom_lag_s / (1.0 + gain * self.bottom_air_share)
        return (top_j + bottom_j) / (top_w + bottom_w)

    def step(self, state: OvenState, dt_s: float, top: float, bottom: float, fan: float) -> None:
        """Advance `state` under these duties. Implicit Euler, so that any step is stable."""
        blown = 1.0 + self.fan_element_gain * fan
        top_air, bottom_air = self.top_air_share * blown, self.bottom_air_share * blown
        top_all = 1.0 - self.top_air_share + top_air
        bottom_all = 1.0 - self.bottom_air_share + bottom_air
        top_j = state.top_j + self.top_w * top * dt_s
        bottom_j = state.bottom_j + self.bottom_w * bottom * dt_s
        top_w = top_j / (self.top_lag_s / top_all + dt_s)
        bottom_w = bottom_j / (self.bottom_lag_s / bottom_all + dt_s)
        to_air_w = top_w * top_air / top_all + bottom_w * bottom_air / bottom_all
        coupling = self.coupling_w_k * (1.0 + self.fan_coupling_gain * fan)
        loss = self.conductance_w_k(state.wall_c)
        across_w = coupling * (state.air_c - state.wall_c)
        air_w = to_air_w - across_w
        wall_w = top_w + bottom_w - air_w - state.load_w - loss * (state.wall_c - self.room_c)

        air = self.air_j_k / dt_s + coupling
        wall = self.wall_j_k / dt_s + coupling + loss
        wall_rise_k = (wall_w * air + air_w * coupling) / (air * wall - coupling * coupling)
        state.top_j = top_j - top_w * dt_s
        state.bottom_j = bottom_j - bottom_w * dt_s
        state.wall_c += wall_rise_k
        state.air_c += (air_w + coupling * wall_rise_k) / air
        state.probe_c += (state.air_c - state.probe_c) * dt_s / (self.probe_lag_s + dt_s)
