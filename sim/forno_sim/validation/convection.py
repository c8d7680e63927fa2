"""Convection correlations, and the air that goes into them."""

from collections.abc import Callable, Iterable, Iterator
from math import inf, nextafter, pi

from forno_sim.physics import convection
from forno_sim.physics import duct_convection as duct
from forno_sim.physics import forced_convection as forced
from forno_sim.physics import natural_convection as natural
from forno_sim.physics.air import Air, dry_air
from forno_sim.validation.case import Case, within_percent

# Tosi, table 9.7, by ratio of sides: Nu under uniform flux and at uniform wall temperature.
_DUCTS = {
    None: (4.36, 3.66),
    1: (3.61, 2.98),
    1.43: (3.73, 3.08),
    2: (4.12, 3.39),
    3: (4.79, 3.96),
    4: (5.33, 4.44),
    8: (6.49, 5.60),
    inf: (8.23, 7.54),
}
# Reis (2012), by °C. Table 4: ρ, cp, k, μ and Pr. Table 5 as printed, then corrected: Re, Nu and h.
_CROSS_FLOW = {
    75: ((1.0003, 1008, 0.0300, 207.4e-7), 0.703, (393.5, 9.4, 55), (3935.6, 32.76, 19.27)),
    90: ((0.9589, 1010, 0.0310, 213.9e-7), 0.699, (365.9, 9.1, 55), (3658.1, 31.29, 19.02)),
    105: ((0.9209, 1011, 0.0320, 220.3e-7), 0.695, (341.1, 8.7, 55), (3411.1, 29.94, 18.79)),
    120: ((0.8857, 1013, 0.0331, 226.6e-7), 0.692, (319.0, 8.4, 55), (3189.5, 28.71, 18.63)),
    130: ((0.8637, 1014, 0.0338, 230.8e-7), 0.691, (305.4, 8.2, 54), (3053.6, 27.96, 18.53)),
    150: ((0.8228, 1016, 0.0351, 239.0e-7), 0.688, (280.9, 7.9, 54), (2809.2, 26.55, 18.27)),
    175: ((0.7769, 1020, 0.0369, 249.2e-7), 0.686, (254.4, 7.5, 54), (2543.9, 24.99, 18.08)),
    200: ((0.7358, 1024, 0.0386, 259.3e-7), 0.684, (231.6, 7.1, 54), (2315.5, 23.59, 17.85)),
    225: ((0.6988, 1029, 0.0403, 269.2e-7), 0.683, (211.9, 6.8, 54), (2118.2, 22.35, 17.66)),
    250: ((0.6654, 1034, 0.0420, 278.9e-7), 0.681, (194.7, 6.5, 54), (1946.8, 21.22, 17.48)),
}
# Table 5 is reproduced only with a tenth of the diameter, and 0.54 for Zukauskas's 0.51.
_SLIPPED_DIAMETER_M, _SLIPPED_FACTOR = 0.0051, 0.54 / 0.51


def _air() -> Iterator[Case]:
    air = dry_air(150)
    for name, expected, actual, percent in (
        ("density (kg/m³)", 0.8342, air.density_kg_m3, 0.1),
        ("viscosity (Pa s)", 2.3786e-5, air.viscosity_pa_s, 1.7),
        ("conductivity (W/(m K))", 0.03497, air.conductivity_w_mk, 2.1),
        ("specific heat (J/(kg K))", 1023.3, air.heat_capacity_j_kgk, 0.7),
    ):
        yield within_percent(f"Air at 150 °C: {name}", expected, actual, percent, "derived")


def _developed_ducts() -> Iterator[Case]:
    for sides, row in _DUCTS.items():
        shape = "round tube" if sides is None else f"duct with sides {sides}:1"
        for wall, expected in zip(("flux", "wall temperature"), row, strict=True):
            nu = duct.developed_nusselt(100, 1, 100, uniform_flux=wall == "flux", side_ratio=sides)
            yield within_percent(f"Developed laminar Nu, {shape}, uniform {wall}", expected, nu, 1)


def _nusselt_numbers() -> Iterator[Case]:
    level = natural.power_law_horizontal_nusselt
    for name, expected, actual in (
        ("laminar duct entry, Re 1000", 10.460, duct.developing_nusselt(1000, 3, 20, 1.5)),
        ("turbulent duct, Re 5e4", 236.72, duct.turbulent_nusselt(5e4, 3, 20, 1.5)),
        ("laminar plate, Re 1e5", 186.44, forced.forced_plate_nusselt(1e5, 0.7)),
        ("mixed plate, Re 1e6", 1299.5, forced.forced_plate_nusselt(1e6, 0.7)),
        ("cylinder in cross flow, Re 6071", 40.637, forced.cylinder_nusselt(6071, 0.7)),
        ("sphere in a stream, Re 1e4", 61.163, forced.sphere_nusselt(1e4, 0.71)),
        ("vertical plate, Ra 1e6", 18.657, natural.power_law_vertical_nusselt(1e6)),
        ("horizontal cylinder, Ra 1e6", 16.760, natural.power_law_round_nusselt(1e6)),
        ("hot plate facing up, Ra 1e6", 17.076, level(1e6, rises_freely=True)),
        ("hot plate facing down, Ra 1e6", 8.538, level(1e6, rises_freely=False)),
    ):
        yield within_percent(f"Nu, {name}", expected, actual, 0.01, "derived")
    laminar, mixed = (forced.forced_plate_nusselt(re, 0.7) for re in (5e5, nextafter(5e5, inf)))
    name = "Mixed over laminar Nu on a plate at Re 5e5 (ratio)"
    yield within_percent(name, 1, mixed / laminar, 0.1, "derived")


def _branch_ends() -> Iterator[Case]:
    def level(rayleigh: float) -> float:
        return natural.power_law_horizontal_nusselt(rayleigh, rises_freely=True)

    for shape, nusselt, rayleigh, below, above, half_digit in (
        ("vertical plate", natural.power_law_vertical_nusselt, 1e4, 8.58, 5.90, 0.005),
        ("vertical plate", natural.power_law_vertical_nusselt, 1e9, 104.9, 130.0, 0.05),
        ("horizontal cylinder", natural.power_law_round_nusselt, 1e9, 94.2, 130.0, 0.05),
        ("hot plate facing up", level, 2e7, 36.1, 38.0, 0.05),
    ):
        for side, expected, towards in (("below", below, 0), ("above", above, inf)):
            name, ra = f"Nu, {shape}, just {side} Ra {rayleigh:.0e}", nextafter(rayleigh, towards)
            yield Case(name, expected, nusselt(ra), half_digit, "derived")


def _tosi() -> Iterator[Case]:
    yield from _air()
    yield from _developed_ducts()
    yield from _nusselt_numbers()
    yield from _branch_ends()
    h = convection.forced_sphere_w_m2k(25, 0, 0.07, 3)
    yield within_percent("Apple in cold air: h (W/(m² K))", 26.8, h, 2, "derived")
    loss_w = h * pi * 0.07**2 * 25
    yield within_percent("Apple in cold air: heat lost (W)", 10.3, loss_w, 2, "derived")
    for speed_m_s, expected in ((1, 8.6), (2, 12.2), (3, 14.9)):
        name = f"Plate of 0.2 m in air at 150 °C and {speed_m_s} m/s: h (W/(m² K))"
        h = convection.forced_plate_w_m2k(150, 150, 0.2, speed_m_s)
        yield within_percent(name, expected, h, 2, "derived")


def _reis() -> Iterator[Case]:
    for t_c, (properties, prandtl, printed, corrected) in _CROSS_FLOW.items():
        air = Air.from_table(*properties)
        yield within_percent(f"Pr of the tabulated air at {t_c} °C", prandtl, air.prandtl, 1)
        air = air._replace(prandtl=prandtl)

        name = f"Probe in cross flow at {t_c} °C"
        re, nu, h = forced.cross_flow(air, 0.051, 1.6)
        yield within_percent(f"{name}: Re", corrected[0], re, 0.1, "corrected")
        yield within_percent(f"{name}: Nu", corrected[1], nu, 1, "corrected")
        yield within_percent(f"{name}: h (W/(m² K))", corrected[2], h, 1, "corrected")

        name += ", with the source's two slips"
        re, nu, h = forced.cross_flow(air, _SLIPPED_DIAMETER_M, 1.6)
        yield Case(f"{name}: Re", printed[0], re, 0.15)
        yield Case(f"{name}: Nu", printed[1], nu * _SLIPPED_FACTOR, 0.06)
        yield Case(f"{name}: h (W/(m² K))", printed[2], h * _SLIPPED_FACTOR, 0.6)


def _malheiros() -> Iterator[Case]:
    nusselt = natural.vertical_plate_nusselt(1e6, 0.7)
    yield within_percent("Nu, laminar vertical plate, Ra 1e6", 16.916, nusselt, 0.1, "derived")


CASES: dict[str, Callable[[], Iterable[Case]]] = {
    "Malheiros 2013": _malheiros,
    "Reis 2012": _reis,
    "Tosi": _tosi,
}
