"""Mean Nusselt numbers inside ducts, Nu = h D/k, on the hydraulic diameter.

Take properties at the bulk temperature. `viscosity_ratio` is μ there over μ at the wall.
"""

from math import inf

from ht.conv_internal import (
    Nu_laminar_rectangular_Shan_London,
    laminar_entry_Seider_Tate,
    laminar_Q_const,
    laminar_T_const,
    turbulent_Sieder_Tate,
)

from forno_sim.physics.ranges import LOWEST_GAS_PRANDTL, Validity

_LAMINAR_REYNOLDS = 2100.0
_TURBULENT_REYNOLDS = 1e4

DEVELOPED = Validity(
    "Developed laminar duct flow", reynolds=(0, _LAMINAR_REYNOLDS), inverse_graetz=(0.05, inf)
)
DEVELOPING = Validity(
    "Developing laminar duct flow",
    reynolds=(0, _LAMINAR_REYNOLDS),
    inverse_graetz=(0, 0.05),
    prandtl=(0.6, 5),
    viscosity_ratio=(0.0044, 9.75),
)
TURBULENT = Validity(
    "Turbulent duct flow",
    reynolds=(_TURBULENT_REYNOLDS, inf),
    prandtl=(LOWEST_GAS_PRANDTL, 700),
    length_over_diameter=(10, inf),
)


def hydraulic_diameter_m(flow_area_m2: float, wetted_perimeter_m: float) -> float:
    """D = 4 A/P."""
    if not (flow_area_m2 > 0 and wetted_perimeter_m > 0):
        raise ValueError("A duct's flow area and wetted perimeter must both be more than 0.")
    return 4 * flow_area_m2 / wetted_perimeter_m


def _inverse_graetz(reynolds: float, prandtl: float, length_over_diameter: float) -> float:
    if not (reynolds >= 0 and prandtl > 0 and length_over_diameter > 0):
        raise ValueError(
            f"Duct flow needs Re of 0 or more and positive Pr and L/D, not {reynolds}, {prandtl} "
            f"and {length_over_diameter}."
        )
    return length_over_diameter / (reynolds * prandtl) if reynolds else inf


def developed_nusselt(
    reynolds: float,
    prandtl: float,
    length_over_diameter: float,
    *,
    uniform_flux: bool,
    side_ratio: float | None = None,
) -> float:
    """Developed laminar flow, for Re ≤ 2100 and (L/D)/(Re Pr) ≥ 0.05. Tosi, table 9.7.

    Nu is constant: in a round tube, 4.36 under uniform flux and 3.66 at uniform wall temperature.
    A rectangle of `side_ratio` (infinite for parallel plates) takes Shah and London's polynomials,
    which pass through the table. `ht` has the one for uniform flux only.
    """
    DEVELOPED.check(reynolds, _inverse_graetz(reynolds, prandtl, length_over_diameter))
    if side_ratio is None:
        return float(laminar_Q_const() if uniform_flux else laminar_T_const())
    if not side_ratio > 0:
        raise ValueError(f"The ratio of a duct's sides must be more than 0, not {side_ratio}.")
    a = min(side_ratio, 1 / side_ratio)
    if uniform_flux:
        return float(Nu_laminar_rectangular_Shan_London(a))
    return 7.541 * (1 - 2.610 * a + 4.970 * a**2 - 5.119 * a**3 + 2.702 * a**4 - 0.548 * a**5)


def developing_nusselt(
    reynolds: float, prandtl: float, length_over_diameter: float, viscosity_ratio: float = 1.0
) -> float:
    """Laminar entry: Nu = 1.86 (Re Pr D/L)^⅓ (μ/μw)^0.14. Sieder and Tate (1936), through Tosi.

    For Re ≤ 2100, (L/D)/(Re Pr) ≤ 0.05, 0.6 ≤ Pr ≤ 5 and 0.0044 ≤ μ/μw ≤ 9.75.
    """
    inverse_graetz = _inverse_graetz(reynolds, prandtl, length_over_diameter)
    DEVELOPING.check(reynolds, inverse_graetz, prandtl, viscosity_ratio)
    return float(
        laminar_entry_Seider_Tate(reynolds, prandtl, length_over_diameter, 1, viscosity_ratio, 1)
    )


def turbulent_nusselt(
    reynolds: float, prandtl: float, length_over_diameter: float, viscosity_ratio: float = 1.0
) -> float:
    """Nu = 0.027 Re^0.8 Pr^⅓ (μ/μw)^0.14. Sieder and Tate (1936), through Tosi.

    For Re ≥ 1e4, 0.7 ≤ Pr ≤ 700 and L/D ≥ 10.
    """
    TURBULENT.check(reynolds, prandtl, length_over_diameter)
    return float(turbulent_Sieder_Tate(reynolds, prandtl, viscosity_ratio, 1))


def tube_nusselt(
    reynolds: float, prandtl: float, length_over_diameter: float, viscosity_ratio: float = 1.0
) -> float:
    """A round tube at uniform wall temperature, in whichever regime it is.

    No correlation covers 2100 < Re < 1e4. There the result is a straight line between the two ends,
    which is an assumption and is reported as out of range.
    """
    flow = prandtl, length_over_diameter, viscosity_ratio
    if reynolds >= _TURBULENT_REYNOLDS:
        return turbulent_nusselt(reynolds, *flow)
    if reynolds > _LAMINAR_REYNOLDS:
        TURBULENT.check(reynolds, prandtl, length_over_diameter)
        share = (reynolds - _LAMINAR_REYNOLDS) / (_TURBULENT_REYNOLDS - _LAMINAR_REYNOLDS)
        laminar = tube_nusselt(_LAMINAR_REYNOLDS, *flow)
        return laminar + share * (turbulent_nusselt(_TURBULENT_REYNOLDS, *flow) - laminar)
    if DEVELOPED.covers(inverse_graetz=_inverse_graetz(reynolds, prandtl, length_over_diameter)):
        return developed_nusselt(reynolds, prandtl, length_over_diameter, uniform_flux=False)
    return developing_nusselt(reynolds, *flow)
