"""Water vapour passing between a surface and the air, at a total pressure of one atmosphere."""

from math import log

from forno_sim.physics.constants import ATMOSPHERE_PA, MOLAR_MASS_RATIO
from forno_sim.physics.water import dew_point_c, latent_j_kg, saturation_pa

STEAM_W_M2K = 576.0 - 40.0
"""What condensation adds: Reis (2012) measured 576 in saturated steam and 40 once it had ceased."""

_AIR_J_KGK = 1010.0
_LEWIS = 0.85


def mass_transfer_kg_m2s(convection_w_m2k: float) -> float:
    """The conductance g in Stefan's law, m = g ln((P − p_air) / (P − p_surface)), kg/(m² s).

    g = (M_water / M_air) h / (cp Le^(2/3)): the Chilton-Colburn analogy, Reis (2012), eq. 33.
    """
    return convection_w_m2k * MOLAR_MASS_RATIO / (_AIR_J_KGK * float(_LEWIS ** (2 / 3)))


def condensing_w_m2k(convection_w_m2k: float, surface_c: float, vapour_pa: float) -> float:
    """The coefficient h_c in q = h (T_air − T_surface) + h_c (T_dew − T_surface), W/(m² K).

    It is 0 at or above the dew point. Below, it is `STEAM_W_M2K`, unless the air is so lean or so
    still that Stefan's law brings the vapour more slowly than that, as it does to cold food in a
    dry oven. `convection_w_m2k` is the dry coefficient h.
    """
    surface_pa = saturation_pa(surface_c)
    if surface_pa >= vapour_pa:
        return 0.0
    if vapour_pa >= ATMOSPHERE_PA:
        return STEAM_W_M2K
    below_k = dew_point_c(vapour_pa) - surface_c
    drive = log((ATMOSPHERE_PA - surface_pa) / (ATMOSPHERE_PA - vapour_pa))
    diffusing_w_m2 = mass_transfer_kg_m2s(convection_w_m2k) * drive * latent_j_kg(surface_c)
    return min(STEAM_W_M2K, diffusing_w_m2 / below_k) if below_k > 0 else 0.0
