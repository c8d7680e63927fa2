"""The most that an upright thermosyphon can carry. da Silva (2001), eqs. 13 to 19.

Symbols are those of saturated water: L latent heat, p pressure, s surface tension, and ρ and μ of
the liquid (l) and the vapour (v).
"""

from math import pi, sqrt
from typing import NamedTuple

from ht.boiling_nucleic import Zuber

from forno_sim.physics.constants import GRAVITY_M_S2
from forno_sim.physics.saturated_water import Saturated, saturated_water
from forno_sim.physics.thermosyphon import Tube

_FILLED_AT = saturated_water(20.0)


class Limits(NamedTuple):
    """Each limit as the heat rate of one tube. The lowest one holds."""

    viscous_w: float
    sonic_w: float
    boiling_w: float
    flooding_w: float
    charge_w: float


def axial_flux_w_m2(tube: Tube, heat_w: float) -> float:
    """q = Q/(π d²/4), which the viscous, sonic and flooding limits apply to."""
    return heat_w / tube.bore_m2


def radial_flux_w_m2(tube: Tube, heat_w: float) -> float:
    """q = Q/(π d l_evaporator), which the boiling limit applies to."""
    return heat_w / tube.boiling_m2


def viscous_limit_w_m2(tube: Tube, water: Saturated) -> float:
    """Friction uses up the vapour's pressure: q = r² L ρv p/(16 μv l_effective). Eq. 13."""
    effective_m = tube.adiabatic_m + (tube.evaporator_m + tube.condenser_m) / 2
    driving = (tube.bore_m / 2) ** 2 * water.latent_j_kg * water.vapour_kg_m3 * water.pressure_pa
    return driving / (16 * water.vapour_pa_s * effective_m)


def sonic_limit_w_m2(water: Saturated) -> float:
    """The vapour chokes: q = 0.5 L √(p ρv). Eq. 14."""
    return 0.5 * water.latent_j_kg * sqrt(water.pressure_pa * water.vapour_kg_m3)


def boiling_limit_w_m2(water: Saturated) -> float:
    """Vapour blankets the wall: q = 0.12 L √ρv [s g (ρl − ρv)]^¼. Eq. 15."""
    return _kutateladze_w_m2(water, 0.12)


def flooding_limit_w_m2(tube: Tube, water: Saturated) -> float:
    """Rising vapour holds the condensate up: q = f₁ f₂ L √ρv [s g (ρl − ρv)]^¼. Eqs. 16 to 19.

    f₂ = Kp^−0.17 up to Kp = p/√(s g Δρ) = 4e4, then 0.165. f₁ = 8.2 for Bo = d √(g Δρ/s) > 11.
    The source gives none below that, so we assume 4.5, the least that its table 4 implies (at
    Bo = 6.1). Bo and Kp are corrected from the printed forms.
    """
    weight_n_m3 = GRAVITY_M_S2 * (water.liquid_kg_m3 - water.vapour_kg_m3)
    bond = tube.bore_m * sqrt(weight_n_m3 / water.surface_tension_n_m)
    pressure_number = water.pressure_pa / sqrt(water.surface_tension_n_m * weight_n_m3)
    f1 = 8.2 if bond > 11 else 4.5
    f2 = pressure_number**-0.17 if pressure_number <= 4e4 else 0.165
    return _kutateladze_w_m2(water, f1 * f2)


def charge_limit_w(tube: Tube, water: Saturated) -> float:
    """The heat rate at which vapour and falling film hold the whole charge, leaving no pool.

    This is our addition to the source's four. Nusselt's film is δ = [3 μl Q/(π d L ρl Δρ g)]^⅓
    thick in the adiabatic section, and ¾ of that on average in the other two. The limit is 0 once
    the vapour alone needs all the water.
    """
    tube_m3 = tube.bore_m2 * (tube.evaporator_m + tube.adiabatic_m + tube.condenser_m)
    spare_kg = tube.charge_m3 * _FILLED_AT.liquid_kg_m3 - tube_m3 * water.vapour_kg_m3
    excess_kg_m3 = water.liquid_kg_m3 - water.vapour_kg_m3
    girth_m = pi * tube.bore_m
    wetted_m2 = girth_m * (tube.adiabatic_m + 0.75 * (tube.evaporator_m + tube.condenser_m))
    film_m = max(spare_kg, 0.0) / excess_kg_m3 / wetted_m2
    flow_kg_ms = (
        water.liquid_kg_m3 * excess_kg_m3 * GRAVITY_M_S2 * film_m**3 / (3 * water.liquid_pa_s)
    )
    return flow_kg_ms * girth_m * water.latent_j_kg


def limits(tube: Tube, water: Saturated) -> Limits:
    """Every limit, each flux multiplied by the area that it applies to."""
    return Limits(
        viscous_limit_w_m2(tube, water) * tube.bore_m2,
        sonic_limit_w_m2(water) * tube.bore_m2,
        boiling_limit_w_m2(water) * tube.boiling_m2,
        flooding_limit_w_m2(tube, water) * tube.bore_m2,
        charge_limit_w(tube, water),
    )


def _kutateladze_w_m2(water: Saturated, number: float) -> float:
    tension_n_m, latent_j_kg = water.surface_tension_n_m, water.latent_j_kg
    return float(Zuber(tension_n_m, latent_j_kg, water.liquid_kg_m3, water.vapour_kg_m3, number))
