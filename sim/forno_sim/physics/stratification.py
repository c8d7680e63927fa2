"""Steady natural convection in an upright cavity, heated on one side and cooled on the other.

Both models are laminar, two-dimensional and Boussinesq, with no radiation, an adiabatic top and
bottom, and wall layers much thinner than the cavity. x runs from the hot wall and y upward from
mid-height. da Silva (2001), eqs. 21 to 42, gives their forms but not the roots or the core profile,
which are closed here by the standard theory. In that oven they matched the vertical temperatures
but gave layers far thinner than measured, so they are a qualitative guide.
"""

import cmath
from functools import cache
from math import cos, exp, inf, sin

import numpy as np
from numpy.typing import NDArray

from forno_sim.physics.air import Air, dry_air
from forno_sim.physics.constants import GRAVITY_M_S2, ZERO_C_K
from forno_sim.physics.ranges import Validity

BOUSSINESQ = Validity("Boussinesq approximation", relative_temperature_difference=(0, 0.1))
THIN_LAYERS = Validity("Stratified cavity", width_over_layer=(10, inf))
"""The sources ask only for layers "much thinner" than the cavity; the factor of 10 is assumed."""

_Array = NDArray[np.float64]
# Gill's layer has no thickness where it starts, at q = −1.
_LAST_Q = 0.9999


def _decay(q: float | _Array, constant: float) -> _Array:
    """The mean of Gill's two roots, p (1 − q)/4."""
    return np.asarray((1 + 3 * q**2) ** (11 / 9) / (2 * constant * (1 + q**2) ** (2 / 3) * (1 + q)))


@cache
def _gill_heights() -> tuple[_Array, _Array, float]:
    """Gill's parameter q, the height y/H at each, and the constant C that makes y(1) = H/2."""
    q = np.linspace(-_LAST_Q, _LAST_Q, 8001)
    slope = (7 - q**2) * (1 + q**2) ** (2 / 3) * (1 - q**2) ** 3 / (2 * (1 + 3 * q**2) ** (53 / 9))
    climb = np.concatenate([[0.0], np.cumsum((slope[1:] + slope[:-1]) / 2 * np.diff(q))])
    return q, climb / climb[-1] - 0.5, float(climb[-1] ** -0.25)


def gill_constant() -> float:
    """C in dy/dq = C⁴ (7 − q²)(1 + q²)^⅔ (1 − q²)³ / [2 (1 + 3q²)^(53/9)]."""
    return _gill_heights()[2]


@cache
def gill_nusselt_coefficient() -> float:
    """Nu / Ra^¼, from the temperature gradient at the wall averaged over the height."""
    q, y, constant = _gill_heights()
    gradient = (0.5 - q / (1 + q**2)) * _decay(q, constant) * (1 - q)
    return float(np.sum((gradient[1:] + gradient[:-1]) / 2 * np.diff(y)))


def _gill_parameter(y: float) -> float:
    if not -0.5 <= y <= 0.5:
        raise ValueError(f"Height is counted from mid-height: y/H must be -0.5 to 0.5, not {y}.")
    q, heights, _ = _gill_heights()
    return float(np.interp(y, heights, q))


def gill_core(y: float) -> float:
    """The core's (T − T_mean)/ΔT at a height y/H: q/(1 + q²)."""
    q = _gill_parameter(y)
    return q / (1 + q * q)


def gill_layer(x: float, y: float) -> tuple[float, float]:
    """(T − T_mean)/ΔT and v δ²/(α H) beside the hot wall, at x/δ and y/H, with δ = H Ra^−¼.

    T = T∞ + A (λ₂² e^(−λ₂x) − λ₁² e^(−λ₁x)) and v = A (e^(−λ₁x) − e^(−λ₂x)), where
    A = (½ − T∞)/(λ₂² − λ₁²) and λ = a (1 ± i √(1 + 2q)). Gill (1966); da Silva (2001), eq. 38,
    with ½ for its 1. Rearranged here so that the double root at q = −½ is no special trouble.
    """
    q, core = _gill_parameter(y), gill_core(y)
    a = float(_decay(q, gill_constant()))
    b = a * cmath.sqrt(1 + 2 * q)
    first, second = cmath.exp(-(a + 1j * b) * x), cmath.exp(-(a - 1j * b) * x)
    even = ((first + second) / 2).real
    odd = x * even if abs(b * x) < 1e-6 else ((second - first) / (2j * b)).real
    return core + (0.5 - core) * (even + q * a * odd), (0.5 - core) * odd / (2 * a)


def _require_inside(x_m: float, y_m: float, height_m: float, width_m: float) -> None:
    if not (0 <= x_m <= width_m and abs(y_m) <= height_m / 2):
        raise ValueError(
            f"({x_m}, {y_m}) m is outside the cavity: x runs from 0 to {width_m} m, and y from "
            f"{-height_m / 2} to {height_m / 2} m."
        )


class FixedTemperatureCavity:
    """Isothermal side walls, after Gill (1966). `air` defaults to dry air at their mean."""

    def __init__(
        self, hot_c: float, cold_c: float, height_m: float, width_m: float, air: Air | None = None
    ) -> None:
        if not (hot_c > cold_c > -ZERO_C_K and height_m > 0 and width_m > 0):
            raise ValueError(
                "A cavity needs a positive height and width, and its hot wall above its cold one."
            )
        self.height_m, self.width_m = height_m, width_m
        self._mean_c, self._span_k = (hot_c + cold_c) / 2, hot_c - cold_c
        air = air or dry_air(self._mean_c)
        buoyancy_m_s2 = GRAVITY_M_S2 * self._span_k / (self._mean_c + ZERO_C_K)
        diffusion_m4_s2 = air.kinematic_viscosity_m2_s * air.diffusivity_m2_s
        self.rayleigh = buoyancy_m_s2 * height_m**3 / diffusion_m4_s2
        self.layer_m: float = height_m * self.rayleigh**-0.25
        self.nusselt = gill_nusselt_coefficient() * height_m / self.layer_m
        self.wall_to_wall_w_m2k = self.nusselt * air.conductivity_w_mk / height_m
        self._speed_m_s = air.diffusivity_m2_s * height_m / self.layer_m**2
        BOUSSINESQ.check(self._span_k / (cold_c + ZERO_C_K))
        THIN_LAYERS.check(width_m / self.layer_m)

    def at(self, x_m: float, y_m: float) -> tuple[float, float]:
        """Temperature in °C and upward speed in m/s. The cold layer is the hot one turned round."""
        _require_inside(x_m, y_m, self.height_m, self.width_m)
        y = y_m / self.height_m
        hot, rising = gill_layer(x_m / self.layer_m, y)
        cold, falling = gill_layer((self.width_m - x_m) / self.layer_m, -y)
        t_c = self._mean_c + self._span_k * (hot - cold - gill_core(y))
        return t_c, self._speed_m_s * (rising - falling)


class FixedFluxCavity:
    """A uniform flux q in at one side and out at the other, after Kimura and Bejan (1984).

    Ra = g β q H⁴/(α ν k), δ = H (32 W/H)^(1/9) Ra^(−2/9) and Nu = H/(2δ). The core warms upward at
    S = 4 ν α/(g β δ⁴). da Silva (2001), eqs. 39 to 42. `air` defaults to dry air at the centre.
    """

    def __init__(
        self,
        flux_w_m2: float,
        centre_c: float,
        height_m: float,
        width_m: float,
        air: Air | None = None,
    ) -> None:
        if not (flux_w_m2 > 0 and centre_c > -ZERO_C_K and height_m > 0 and width_m > 0):
            raise ValueError(
                "A cavity needs a positive height, width, heat flux and absolute temperature."
            )
        self.height_m, self.width_m, self._centre_c = height_m, width_m, centre_c
        air = air or dry_air(centre_c)
        lift_m_s2k = GRAVITY_M_S2 / (centre_c + ZERO_C_K)
        diffusion_m4_s2 = air.kinematic_viscosity_m2_s * air.diffusivity_m2_s
        wall_k_m = flux_w_m2 / air.conductivity_w_mk
        self.rayleigh = lift_m_s2k * wall_k_m * height_m**4 / diffusion_m4_s2
        self.layer_m: float = height_m * (32 * width_m / height_m / self.rayleigh**2) ** (1 / 9)
        self.nusselt = height_m / (2 * self.layer_m)
        self.core_gradient_k_m = 4 * diffusion_m4_s2 / (lift_m_s2k * self.layer_m**4)
        self._excess_k = wall_k_m * self.layer_m
        self._speed_m_s = lift_m_s2k * wall_k_m * self.layer_m**3 / 2 / air.kinematic_viscosity_m2_s
        span_k = 2 * self._excess_k + self.core_gradient_k_m * height_m
        BOUSSINESQ.check(span_k / (centre_c + ZERO_C_K))
        THIN_LAYERS.check(width_m / self.layer_m)

    def at(self, x_m: float, y_m: float) -> tuple[float, float]:
        """Temperature in °C and upward speed in m/s.

        Beside the heated wall, with s = x/δ, T = T₀ + S y + (q δ/k) e^−s cos s and
        v = g β q δ³/(2 ν k) e^−s sin s. The cooled wall's layer has the opposite sign.
        """
        _require_inside(x_m, y_m, self.height_m, self.width_m)
        hot, cold = x_m / self.layer_m, (self.width_m - x_m) / self.layer_m
        excess_k = self._excess_k * (exp(-hot) * cos(hot) - exp(-cold) * cos(cold))
        speed_m_s = self._speed_m_s * (exp(-hot) * sin(hot) - exp(-cold) * sin(cold))
        return self._centre_c + self.core_gradient_k_m * y_m + excess_k, speed_m_s


def between_hot_walls_c(
    half: FixedTemperatureCavity | FixedFluxCavity, x_m: float, y_m: float
) -> float:
    """The temperature in an oven twice as wide as `half` and heated on both sides.

    As in da Silva (2001), each outer quarter is the hot side of `half`, and the middle of the oven
    is uniform across its width.
    """
    _require_inside(x_m, y_m, half.height_m, 2 * half.width_m)
    return half.at(min(x_m, 2 * half.width_m - x_m, half.width_m / 2), y_m)[0]


def jet_number(rayleigh: float, height_over_length: float) -> float:
    """Ra^¼ H/L. Above 1, jets run along the top and bottom of a shallow cavity.

    Bejan et al. (1981). In the experiments of da Silva (2001), table 1, the onset is nearer 2.
    """
    return float(rayleigh**0.25 * height_over_length)
