"""Water and steam: fast scalar look-ups in tables that `chemicals` fills at import.

Every function holds its end value outside its table, so any finite input is safe.
"""

from bisect import bisect_right
from collections.abc import Callable

from chemicals import iapws

from forno_sim.physics.constants import ATMOSPHERE_PA, ZERO_C_K

FUSION_J_KG = 333.6e3

_LOWEST_C = -60.0
_CRITICAL_C = 373.75  # The last entry under the critical point.


def _table(of_kelvin: Callable[[float], float], highest_c: float, step_k: float) -> list[float]:
    count = round((highest_c - _LOWEST_C) / step_k) + 1
    return [of_kelvin(_LOWEST_C + i * step_k + ZERO_C_K) for i in range(count)]


def _look_up(table: list[float], position: float) -> float:
    if position <= 0.0:
        return table[0]
    i = int(position)
    if i >= len(table) - 1:
        return table[-1]
    return table[i] + (position - i) * (table[i + 1] - table[i])


def _clapeyron_j_kg(t_k: float) -> float:
    swelling_m3_kg = 1 / iapws.iapws92_rhog_sat(t_k) - 1 / iapws.iapws92_rhol_sat(t_k)
    return float(t_k * swelling_m3_kg * iapws.iapws92_dPsat_dT(t_k)[0])


def _ideal_gas_j_kg(t_k: float) -> float:
    tau = iapws.iapws95_Tc / t_k
    return float(iapws.iapws95_R * t_k * (1 + tau * iapws.iapws95_dA0_dtau(tau, 1.0)))


_SATURATION_PA = _table(iapws.iapws92_Psat, _CRITICAL_C, 0.25)
_LATENT_J_KG = _table(_clapeyron_j_kg, 373.0, 1.0)
_VAPOUR_J_KG = _table(_ideal_gas_j_kg, 1000.0, 5.0)


def saturation_pa(t_c: float) -> float:
    """Vapour pressure over liquid water, Pa.

    Wagner and Pruss (2002), eq. 2.5, from 0 °C to the critical point; extrapolated over
    supercooled water down to −60 °C.
    """
    return _look_up(_SATURATION_PA, (t_c - _LOWEST_C) * 4.0)


def dew_point_c(vapour_pa: float) -> float:
    """The exact inverse of `saturation_pa`, °C; −60 °C for dry air."""
    i = bisect_right(_SATURATION_PA, vapour_pa)
    if i == 0:
        return _LOWEST_C
    if i == len(_SATURATION_PA):
        return _CRITICAL_C
    below_pa = _SATURATION_PA[i - 1]
    return _LOWEST_C + 0.25 * (i - 1 + (vapour_pa - below_pa) / (_SATURATION_PA[i] - below_pa))


def latent_j_kg(t_c: float) -> float:
    """Heat of evaporation at saturation, J/kg.

    L = T (1/ρ_vapour − 1/ρ_liquid) dp/dT, with Wagner and Pruss (2002), eqs. 2.5 to 2.7.
    """
    return _look_up(_LATENT_J_KG, t_c - _LOWEST_C)


def vapour_enthalpy_j_kg(t_c: float) -> float:
    """Enthalpy of water vapour as an ideal gas, counted from liquid at 0 °C, J/kg.

    The ideal-gas part of IAPWS-95, −60 to 1000 °C. Real steam at one atmosphere holds 0.5 % less
    at 100 °C and 0.2 % less at 200 °C.
    """
    return _look_up(_VAPOUR_J_KG, (t_c - _LOWEST_C) * 0.2)


BOILING_C = dew_point_c(ATMOSPHERE_PA)
