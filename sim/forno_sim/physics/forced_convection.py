"""Mean Nusselt numbers for a stream over a plate, a cylinder or a sphere, in any fluid."""

from math import inf
from typing import NamedTuple

from fluids.core import Reynolds
from ht.conv_external import (
    Nu_cylinder_Churchill_Bernstein,
    Nu_cylinder_Zukauskas,
    Nu_horizontal_plate_laminar_Baehr,
)

from forno_sim.physics.air import Air
from forno_sim.physics.ranges import LOWEST_GAS_PRANDTL, Validity

_TRANSITION_REYNOLDS = 5e5

PLATE = Validity("Plate in parallel flow", reynolds=(0, 1e8), prandtl=(0.6, 60))
TURBULENT_PLATE = Validity(
    "Fully turbulent plate", reynolds=(_TRANSITION_REYNOLDS, 1e8), prandtl=(0.6, 60)
)
CYLINDER = Validity("Cylinder in cross flow (Churchill and Bernstein)", peclet=(0.2, inf))
BANDED_CYLINDER = Validity(
    "Cylinder in cross flow (Zukauskas)", reynolds=(1, 1e6), prandtl=(LOWEST_GAS_PRANDTL, 500)
)
SPHERE = Validity("Sphere in a stream", reynolds=(3.5, 7.6e4), prandtl=(LOWEST_GAS_PRANDTL, 380))


def forced_plate_nusselt(reynolds: float, prandtl: float) -> float:
    """A flat plate in parallel flow, for 0.6 < Pr < 60 and Re ≤ 1e8. Tosi, eqs. 9.22 and 9.23.

    Nu = 0.664 Re^½ Pr^⅓ up to Re = 5e5 (Pohlhausen's solution), and (0.037 Re^0.8 − 871) Pr^⅓
    beyond, where the layer starts laminar and turns turbulent. The first is from `ht`, which
    raises 0.664 to 0.678 from Pr = 10; it lacks the second.
    """
    PLATE.check(reynolds, prandtl)
    if reynolds <= _TRANSITION_REYNOLDS:
        return float(Nu_horizontal_plate_laminar_Baehr(reynolds, prandtl))
    return float((0.037 * reynolds**0.8 - 871) * prandtl ** (1 / 3))


def turbulent_plate_nusselt(reynolds: float, prandtl: float) -> float:
    """Turbulent from the leading edge: Nu = 0.037 Re^0.8 Pr^⅓. da Silva (2001), eq. 73.

    The source uses it far below the usual transition at Re = 5e5. Kreith's form in `ht` has 0.036.
    """
    TURBULENT_PLATE.check(reynolds, prandtl)
    return float(0.037 * reynolds**0.8 * prandtl ** (1 / 3))


def cylinder_nusselt(reynolds: float, prandtl: float) -> float:
    """Cross flow, for Re Pr > 0.2. Churchill and Bernstein (1977); Tosi, eq. 9.24.

    Nu = 0.3 + 0.62 Re^½ Pr^⅓ [1 + (Re/282000)^(5/8)]^(4/5) / [1 + (0.4/Pr)^⅔]^¼.
    """
    CYLINDER.check(reynolds * prandtl)
    return float(Nu_cylinder_Churchill_Bernstein(reynolds, prandtl))


def banded_cylinder_nusselt(
    reynolds: float, prandtl: float, surface_prandtl: float | None = None
) -> float:
    """Cross flow after Zukauskas: Nu = C Re^m Pr^0.37 (Pr/Prs)^¼. Reis (2012), eq. 38.

    For 1 ≤ Re ≤ 1e6 and 0.7 ≤ Pr ≤ 500, with properties at the stream's temperature. C and m are
    0.75 and 0.4 up to Re = 40, 0.51 and 0.5 to 1e3, 0.26 and 0.6 to 2e5, then 0.076 and 0.7. The
    source lists only the second band. Above Pr = 10, `ht` lowers 0.37 to 0.36.
    """
    BANDED_CYLINDER.check(reynolds, prandtl)
    return float(Nu_cylinder_Zukauskas(reynolds, prandtl, surface_prandtl))


def sphere_nusselt(reynolds: float, prandtl: float, viscosity_ratio: float = 1.0) -> float:
    """Nu = 2 + (0.4 Re^½ + 0.06 Re^⅔) Pr^0.4 (μ/μw)^¼. Whitaker (1972); Tosi, eq. 9.25.

    For 3.5 ≤ Re ≤ 7.6e4 and 0.7 ≤ Pr ≤ 380, with properties at the stream's temperature and μw at
    the surface's. `ht` has only Whitaker's cylinder.
    """
    SPHERE.check(reynolds, prandtl)
    layer = 0.4 * reynolds**0.5 + 0.06 * reynolds ** (2 / 3)
    return float(2 + layer * prandtl**0.4 * viscosity_ratio**0.25)


class CrossFlow(NamedTuple):
    """A convection coefficient, with the steps that led to it."""

    reynolds: float
    nusselt: float
    h_w_m2k: float


def cross_flow(stream: Air, diameter_m: float, speed_m_s: float) -> CrossFlow:
    """A cylinder across a stream by `banded_cylinder_nusselt`, with Pr/Prs = 1. Reis (2012)."""
    if not (diameter_m > 0 and speed_m_s >= 0):
        raise ValueError(
            f"Cross flow needs a positive diameter and a speed of 0 or more, not {diameter_m} m "
            f"and {speed_m_s} m/s."
        )
    reynolds = Reynolds(speed_m_s, diameter_m, nu=stream.kinematic_viscosity_m2_s)
    nusselt = banded_cylinder_nusselt(reynolds, stream.prandtl)
    return CrossFlow(reynolds, nusselt, nusselt * stream.conductivity_w_mk / diameter_m)
