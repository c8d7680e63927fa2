"""A long loaf of uniform temperature warming to 100 °C. da Silva (2001), eqs. 43 to 60.

The model is two-dimensional, so heat is per metre of depth. It has no tray and no evaporation, and
real loaves have Biot numbers above 1: it follows the dough near the surface, not the core.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from forno_sim.physics.convection import film
from forno_sim.physics.natural_convection import horizontal_plate_nusselt, tall_plate_nusselt
from forno_sim.physics.radiation import net_gains_w
from forno_sim.physics.view_factors_2d import body_in_chamber

END_C = 100.0
"""Evaporation takes over here."""

_INTERVALS = 80


@dataclass(frozen=True)
class Loaf:
    """A rectangle in cross-section, centred in its chamber."""

    height_m: float
    width_m: float
    density_kg_m3: float
    heat_capacity_j_kgk: float
    top_emissivity: float
    under_emissivity: float
    """Of the sides and bottom: the tin's, if there is one."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not value > 0:
                raise ValueError(f"A loaf's {name} must be more than 0, not {value}.")


class Chamber(NamedTuple):
    """Walls and air at fixed temperatures."""

    height_m: float
    width_m: float
    emissivity: float
    sides_c: float
    ceiling_c: float
    floor_c: float
    air_c: float


class Coefficients(NamedTuple):
    """Convection on each face: the source's h1, h2 and h4."""

    side_w_m2k: float
    top_w_m2k: float
    bottom_w_m2k: float


class WarmUp(NamedTuple):
    """The way to `END_C`, at even steps of temperature."""

    time_s: NDArray[np.float64]
    loaf_c: NDArray[np.float64]
    convected_w_m: NDArray[np.float64]
    radiated_w_m: NDArray[np.float64]

    @property
    def radiative_share(self) -> NDArray[np.float64]:
        """Of the heat rate, at each point."""
        return self.radiated_w_m / (self.radiated_w_m + self.convected_w_m)

    @property
    def overall_radiative_share(self) -> float:
        """Of all the heat taken in, which is the same for each step of temperature."""
        return float(_midway(self.radiative_share).mean())


def coefficients(loaf: Loaf, loaf_c: float, air_c: float) -> Coefficients:
    """Natural convection on a loaf that is colder than the air. Eqs. 45 to 48.

    Sides: `tall_plate_nusselt` on the height. Top: 0.27 Ra^¼. Bottom: 0.15 Ra^⅓, which the source
    keeps below its range of Ra ≥ 1e7. We assume the width as the length for the last two.
    """
    air, upright = film(loaf_c, air_c, loaf.height_m)
    _, level = film(loaf_c, air_c, loaf.width_m)
    return Coefficients(
        tall_plate_nusselt(upright, air.prandtl) * air.conductivity_w_mk / loaf.height_m,
        horizontal_plate_nusselt(level, rises_freely=False) * air.conductivity_w_mk / loaf.width_m,
        0.15 * level ** (1 / 3) * air.conductivity_w_mk / loaf.width_m,
    )


def convected_w_m(loaf: Loaf, loaf_c: float, air_c: float) -> float:
    """q = (2 H h_side + W h_top + W h_bottom)(T_air − T). Eq. 50, with its sign put right."""
    side, top, bottom = coefficients(loaf, loaf_c, air_c)
    return (2 * loaf.height_m * side + loaf.width_m * (top + bottom)) * (air_c - loaf_c)


def radiated_w_m(loaf: Loaf, loaf_c: float, chamber: Chamber) -> float:
    """What the four faces gain, by Gebhart's factors. Eq. 59, with its sign put right."""
    factors = body_in_chamber(chamber.height_m, chamber.width_m, loaf.height_m, loaf.width_m)
    lengths_m = [loaf.height_m, loaf.width_m] * 2 + [chamber.height_m, chamber.width_m] * 2
    under = loaf.under_emissivity
    emissivities = [under, loaf.top_emissivity, under, under] + [chamber.emissivity] * 4
    t_c = [loaf_c] * 4 + [chamber.sides_c, chamber.ceiling_c, chamber.sides_c, chamber.floor_c]
    return float(net_gains_w(lengths_m, factors, emissivities, t_c)[:4].sum())


def warm_up(loaf: Loaf, chamber: Chamber, start_c: float) -> WarmUp:
    """Integrate ρ cp H W dT/dt = q_convection + q_radiation (eq. 60) up to `END_C`.

    The heat depends only on the loaf's temperature, so the time is a quadrature over it.
    """
    if not start_c < END_C:
        raise ValueError(f"The loaf must start under {END_C:g} °C, not at {start_c} °C.")
    loaf_c = np.linspace(start_c, END_C, _INTERVALS + 1)
    convected = np.array([convected_w_m(loaf, t_c, chamber.air_c) for t_c in loaf_c.tolist()])
    radiated = np.array([radiated_w_m(loaf, t_c, chamber) for t_c in loaf_c.tolist()])
    gained_w_m = convected + radiated
    if not gained_w_m.min() > 0:
        raise ValueError(f"This chamber is too cool to bring the loaf to {END_C:g} °C.")
    capacity_j_mk = loaf.density_kg_m3 * loaf.heat_capacity_j_kgk * loaf.height_m * loaf.width_m
    steps_s = capacity_j_mk * np.diff(loaf_c) / _midway(gained_w_m)
    return WarmUp(np.cumsum([0.0, *steps_s]), loaf_c, convected, radiated)


def _midway(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return (values[:-1] + values[1:]) / 2
