"""Natural convection in a cavity. Derived values are held to half of their last digit."""

from collections.abc import Callable, Iterable, Iterator

from forno_sim.physics import stratification
from forno_sim.physics.air import Air
from forno_sim.physics.constants import ZERO_C_K
from forno_sim.validation.case import Case, within_percent

# da Silva (2001), table 1: H/L, Ra, and the criterion as printed.
_SHALLOW_CAVITIES = (
    (0.01, 1.31e6, 0.34),
    (0.01, 1.22e7, 0.59),
    (0.019, 8.01e6, 1.01),
    (0.019, 1.11e8, 1.95),
    (0.1, 3e4, 1.32),
    (0.1, 6.5e4, 1.6),
    (0.1, 1.1e5, 1.82),
    (0.2, 1.34e7, 12.0),
    (0.2, 1.8e7, 13.0),
    (0.1, 1.92e6, 3.7),
    (0.05, 2.9e5, 1.16),
    (0.0625, 2e8, 7.4),
    (0.0625, 1.7e9, 12.7),
)
# The source lists no air. The expected values assume Sutherland's laws at 393 K, and Pr = 0.70.
_AIR = Air.from_table(0.89819, 1026.9, 0.033100, 2.2564e-5)


def _gill() -> Iterator[Case]:
    temperature, speed = stratification.gill_layer(1, 0)
    for name, expected, actual in (
        ("constant C", 0.9124, stratification.gill_constant()),
        ("Nu/Ra^¼", 0.3635, stratification.gill_nusselt_coefficient()),
        ("core temperature at y/H = 0.1", 0.0416, stratification.gill_core(0.1)),
        ("core temperature at y/H = 0.25", 0.1103, stratification.gill_core(0.25)),
        ("core temperature at y/H = 0.4", 0.2063, stratification.gill_core(0.4)),
        ("temperature at x = δ, mid-height", 0.2467, temperature),
        ("upward speed at x = δ, mid-height", 0.2507, speed),
    ):
        yield Case(f"Gill's cavity: {name} (dimensionless)", expected, actual, 5e-5, "derived")


def _kimura_bejan() -> Iterator[Case]:
    cavity = stratification.FixedFluxCavity(15, 393 - ZERO_C_K, 1.0, 0.75, _AIR)
    for name, expected, actual, half_digit in (
        ("Ra", 1.25e10, cavity.rayleigh, 0.005e10),
        ("wall layer (mm)", 8.1, 1e3 * cavity.layer_m, 0.05),
        ("core gradient (K/m)", 33.3, cavity.core_gradient_k_m, 0.05),
        ("Nu", 61.6, cavity.nusselt, 0.05),
    ):
        yield Case(f"Cavity under 15 W/m²: {name}", expected, actual, half_digit, "derived")


def _da_silva() -> Iterator[Case]:
    yield from _gill()
    yield from _kimura_bejan()
    for aspect, rayleigh, printed in _SHALLOW_CAVITIES:
        name = f"Jet criterion Ra^¼ H/L at Ra {rayleigh:.3g}, H/L {aspect} (dimensionless)"
        yield within_percent(name, printed, stratification.jet_number(rayleigh, aspect), 1)


CASES: dict[str, Callable[[], Iterable[Case]]] = {"da Silva 2001": _da_silva}
