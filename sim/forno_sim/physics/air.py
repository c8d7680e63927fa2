"""Properties of dry and humid air at one atmosphere."""

from functools import cache
from typing import NamedTuple

from chemicals.air import lemmon2000_air_d2A0_dtau2, lemmon2000_air_T_reducing
from chemicals.thermal_conductivity import k_air_lemmon
from chemicals.viscosity import mu_air_lemmon

from forno_sim.physics.constants import ATMOSPHERE_PA, MOLAR_MASS_RATIO, ZERO_C_K

_GAS_CONSTANT_J_MOLK = 8.31451
_AIR_KG_MOL = 0.0289586


class Air(NamedTuple):
    """What a convection correlation needs to know of the gas."""

    density_kg_m3: float
    heat_capacity_j_kgk: float
    conductivity_w_mk: float
    kinematic_viscosity_m2_s: float
    prandtl: float

    @classmethod
    def from_table(
        cls,
        density_kg_m3: float,
        heat_capacity_j_kgk: float,
        conductivity_w_mk: float,
        viscosity_pa_s: float,
    ) -> "Air":
        """From the four properties that handbooks list: ν = μ/ρ and Pr = cp μ/k."""
        prandtl = viscosity_pa_s * heat_capacity_j_kgk / conductivity_w_mk
        kinematic_m2_s = viscosity_pa_s / density_kg_m3
        return cls(density_kg_m3, heat_capacity_j_kgk, conductivity_w_mk, kinematic_m2_s, prandtl)

    @property
    def viscosity_pa_s(self) -> float:
        return self.kinematic_viscosity_m2_s * self.density_kg_m3

    @property
    def diffusivity_m2_s(self) -> float:
        return self.kinematic_viscosity_m2_s / self.prandtl


def dry_air(t_c: float) -> Air:
    """Dry air as an ideal gas, from -100 to 1700 °C; outside that range, the nearer end.

    Heat capacity after Lemmon et al. (2000), transport after Lemmon and Jacobsen (2004), both
    from `chemicals`. Tabulated on demand at whole degrees, which costs under 0.3 %.
    """
    return _dry_air(round(t_c))


@cache
def _dry_air(whole_c: int) -> Air:
    t_k = min(max(whole_c, -100), 1700) + ZERO_C_K
    mol_m3 = ATMOSPHERE_PA / (_GAS_CONSTANT_J_MOLK * t_k)
    tau = lemmon2000_air_T_reducing / t_k
    cp_per_r = 1 - tau**2 * lemmon2000_air_d2A0_dtau2(tau, 0.0)
    cp = cp_per_r * _GAS_CONSTANT_J_MOLK / _AIR_KG_MOL
    density = mol_m3 * _AIR_KG_MOL
    return Air.from_table(density, cp, k_air_lemmon(t_k, mol_m3), mu_air_lemmon(t_k, mol_m3))


def vapour_mass_fraction(vapour_pa: float) -> float:
    """Water per mass of humid air, kg/kg, for partial pressures from 0 to one atmosphere.

    y = 0.622 p / (P − 0.378 p), from Dalton's law for ideal gases.
    """
    return MOLAR_MASS_RATIO * vapour_pa / (ATMOSPHERE_PA - (1 - MOLAR_MASS_RATIO) * vapour_pa)


def vapour_pressure_pa(mass_fraction: float) -> float:
    """The inverse of `vapour_mass_fraction`: p = P y / (0.622 + 0.378 y)."""
    return (
        ATMOSPHERE_PA * mass_fraction / (MOLAR_MASS_RATIO + (1 - MOLAR_MASS_RATIO) * mass_fraction)
    )
