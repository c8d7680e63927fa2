"""The sheathed rod of which heating elements are made, and convection on any rod."""

from forno_sim.ovens.dish import with_fan
from forno_sim.physics import convection

# Assumed: an oxidised steel sheath packed with magnesia, of 3700 kg/m³ overall.
ROD_DIAMETER_M = 0.008
ROD_M2_KG = 4 / (ROD_DIAMETER_M * 3700)
ROD_J_KGK = 700.0
ROD_EMISSIVITY = 0.85


def rod_w_m2k(rod_c: float, air_c: float, diameter_m: float, speed_m_s: float, fan: float) -> float:
    """A level rod, with air blown across it at `speed_m_s` for the share `fan` of the time."""
    still = convection.natural_rod_w_m2k(rod_c, air_c, diameter_m)
    if not fan:
        return still
    return with_fan(still, convection.forced_rod_w_m2k(rod_c, air_c, diameter_m, speed_m_s), fan)
