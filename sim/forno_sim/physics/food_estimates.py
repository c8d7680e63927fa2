"""Short published relations for foods, for hand estimates and the closed-form solutions."""

from math import exp, inf

from forno_sim.physics.arguments import require_between, require_finite, require_positive
from forno_sim.physics.constants import ZERO_C_K
from forno_sim.physics.food_properties import Composition


def effective_specific_heat_j_kgk(
    specific_heat_j_kgk: float, water_lost: float, latent_j_kg: float, start_c: float, end_c: float
) -> float:
    """Evaporation counted as heat capacity: cp + f ΔHv / (T_end − T1). Moura (2007), 5.1.2.

    f is the water lost over the initial mass. The result belongs to that one start and end.
    """
    require_positive(specific_heat_j_kgk=specific_heat_j_kgk, latent_j_kg=latent_j_kg)
    require_between(0, 1, water_lost=water_lost)
    require_finite(start_c=start_c, end_c=end_c)
    if end_c <= start_c:
        raise ValueError(f"end_c must be above start_c ({start_c}), not {end_c}")
    return specific_heat_j_kgk + water_lost * latent_j_kg / (end_c - start_c)


def sensible_heat_j(
    mass_kg: float, specific_heat_j_kgk: float, start_c: float, mean_c: float
) -> float:
    """E = m cp (Tm − T1). Moura (2007), appendix I."""
    require_positive(mass_kg=mass_kg, specific_heat_j_kgk=specific_heat_j_kgk)
    require_finite(start_c=start_c, mean_c=mean_c)
    return mass_kg * specific_heat_j_kgk * (mean_c - start_c)


def useful_flux_w_m2(heat_j: float, time_s: float, area_m2: float) -> float:
    """The mean flux that a food took up: q = E / (t A). Moura (2007), appendix I."""
    require_finite(heat_j=heat_j)
    require_positive(time_s=time_s, area_m2=area_m2)
    return heat_j / (time_s * area_m2)


def bread_conductivity_w_mk(water: float, density_kg_m3: float) -> float:
    """French bread, from its mass fraction of water and its apparent density.

    ln k = −0.134165 C + 0.00248243 C² − 0.00205149 ρ + 2.295917e-6 ρ², with C in per cent and ρ
    in g/cm³. Kowalski (2001), as Moura (2007) gives it in 5.5. The fit covers 28.25 to 45.7 % and
    174 to 657 kg/m³. A margin is allowed, as Moura uses one; beyond it the parabola runs away.
    """
    require_between(0.25, 0.5, water=water)
    require_between(100, 700, density_kg_m3=density_kg_m3)
    c, rho = 100 * water, density_kg_m3 / 1000
    return exp(c * (0.00248243 * c - 0.134165) + rho * (2.295917e-6 * rho - 0.00205149))


def sweat_conductivity_w_mk(food: Composition) -> float:
    """k = 0.25 carbohydrate + 0.155 protein + 0.16 fat + 0.135 ash + 0.58 water, by mass.

    For unfrozen food without pores; fibre counts as carbohydrate. Sweat (1986), as Reis (2012)
    gives it in eq. 2.
    """
    if food.ice > 0:
        raise ValueError(f"Sweat's conductivity is for food with no ice, not {food.ice} of it")
    solids = 0.25 * (food.carbohydrate + food.fibre) + 0.155 * food.protein + 0.135 * food.ash
    return solids + 0.16 * food.fat + 0.58 * food.water


def dough_conductivity_w_mk(moisture_kg_kg: float) -> float:
    """k = (0.40 + 0.60 W) / (1 + W), with W the water over the dry matter.

    Zanoni et al. (1994), as Reis (2012) gives it in eq. 3.
    """
    require_finite(moisture_kg_kg=moisture_kg_kg)
    require_between(0, inf, moisture_kg_kg=moisture_kg_kg)
    return (0.40 + 0.60 * moisture_kg_kg) / (1 + moisture_kg_kg)


def dough_vapour_diffusivity_m2_s(t_c: float) -> float:
    """D = 9.0e-12 T², with T taken to be in kelvin, for which the source gives no unit.

    Thorvaldsson and Janestad (1999), as Reis (2012) gives it in eq. 13.
    """
    require_finite(t_c=t_c)
    require_between(-ZERO_C_K, inf, t_c=t_c)
    return 9.0e-12 * (t_c + ZERO_C_K) ** 2
