"""An empty, fan-stirred chamber heated by its two sides. da Silva (2001), eqs. 61 to 73.

The model is two-dimensional, and its input is the sides' temperature, not power. The air is well
mixed, and heat leaves only through ceiling and floor.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from forno_sim.physics.air import dry_air
from forno_sim.physics.forced_convection import turbulent_plate_nusselt
from forno_sim.physics.radiation import black_body_w_m2, gebhart_factors
from forno_sim.physics.view_factors_2d import empty_chamber

_AIR_J_M3K = 1000.0  # Table 9.


@dataclass(frozen=True)
class StirredChamber:
    """Ceiling and floor are alike but for their loss to the room."""

    height_m: float
    width_m: float
    side_emissivity: float
    lining_emissivity: float
    lining_j_m2k: float
    ceiling_loss_w_m2k: float
    floor_loss_w_m2k: float
    air_speed_m_s: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not (0 < value < inf or (value == 0 and "loss" in name)):
                raise ValueError(f"A chamber's {name} must be more than 0, not {value}.")


class Transient(NamedTuple):
    """One value for each second, from 0."""

    air_c: NDArray[np.float64]
    ceiling_c: NDArray[np.float64]
    floor_c: NDArray[np.float64]


def swept_wall_w_m2k(wall_c: float, air_c: float, length_m: float, speed_m_s: float) -> float:
    """`turbulent_plate_nusselt` (eq. 73) at the film temperature, used far below its range."""
    air = dry_air((wall_c + air_c) / 2)
    reynolds = speed_m_s * length_m / air.kinematic_viscosity_m2_s
    return turbulent_plate_nusselt(reynolds, air.prandtl) * air.conductivity_w_mk / length_m


def heat_up(
    chamber: StirredChamber, sides_c: Callable[[float], float], room_c: float, duration_s: int
) -> Transient:
    """Start at `room_c`, with `sides_c` giving the sides' temperature at each time in seconds.

    Air: ρ cp H W dT/dt = Σ h L (T_wall − T), eq. 70. Ceiling and floor, per m²: C dT/dt =
    h (T_air − T) + U (T_room − T) + ε σ Σ G (T_j⁴ − T⁴), eqs. 71 and 72.
    """
    if duration_s < 1:
        raise ValueError(f"The duration must be at least 1 s, not {duration_s} s.")
    height_m, width_m, speed_m_s = chamber.height_m, chamber.width_m, chamber.air_speed_m_s
    emissivities = [chamber.side_emissivity, chamber.lining_emissivity] * 2
    gebhart = gebhart_factors(empty_chamber(height_m, width_m), emissivities)
    lengths_m = np.array([height_m, width_m] * 2)
    loss_w_m2k = np.array([0.0, chamber.ceiling_loss_w_m2k, 0.0, chamber.floor_loss_w_m2k])

    def rates_k_s(time_s: float, state_c: NDArray[np.float64]) -> list[float]:
        air_c, ceiling_c, floor_c = state_c.tolist()
        side_c = sides_c(time_s)
        walls_c = [side_c, ceiling_c, side_c, floor_c]
        to_air_w_m2 = np.array(
            [
                swept_wall_w_m2k(wall_c, air_c, length_m, speed_m_s) * (wall_c - air_c)
                for wall_c, length_m in zip(walls_c, lengths_m.tolist(), strict=True)
            ]
        )
        glow_w_m2 = np.array([black_body_w_m2(wall_c) for wall_c in walls_c])
        gain_w_m2 = chamber.lining_emissivity * (gebhart @ glow_w_m2 - glow_w_m2) - to_air_w_m2
        gain_w_m2 += loss_w_m2k * (room_c - np.array(walls_c))
        air_k_s = to_air_w_m2 @ lengths_m / (_AIR_J_M3K * height_m * width_m)
        return [air_k_s, *(gain_w_m2[1::2] / chamber.lining_j_m2k)]

    # The cap on the step keeps the solver from striding over a change in `sides_c`.
    solved = solve_ivp(
        rates_k_s,
        (0, duration_s),
        [room_c] * 3,
        method="LSODA",
        t_eval=np.arange(duration_s + 1),
        rtol=1e-4,
        max_step=60.0,
    )
    if not (solved.success and np.isfinite(solved.y).all()):
        raise ValueError("The chamber's temperatures did not stay finite; check sides_c.")
    return Transient(*solved.y)
