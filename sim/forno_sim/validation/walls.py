"""Wall resistances, overall coefficients, materials and panel temperatures."""

from collections.abc import Callable, Iterable, Iterator
from math import pi

from scipy.optimize import brentq

from forno_sim.physics import walls
from forno_sim.physics.materials import MATERIALS
from forno_sim.physics.panel_temperature import mean_and_margin
from forno_sim.physics.walls import Layer
from forno_sim.validation.case import Case, within_percent

_KCAL_H_W = 1.163
# Malheiros (2013), table 4.2: five sensors on the floor, in five runs.
_FLOOR_C = (
    *(153.2, 159.3, 163.7, 147.1, 149.8),
    *(144.3, 144.1, 154.4, 133.1, 144.4),
    *(151.2, 150.7, 161.4, 138.5, 149.5),
    *(171.9, 171.8, 182.4, 155.7, 161.5),
    *(161.2, 161.3, 172.4, 146.3, 155.5),
)


def _nitrogen_tank() -> Iterator[Case]:
    foam_k_w = walls.sphere_k_w(Layer(0.14, MATERIALS["polyurethane foam"].conductivity_w_mk), 0.30)
    area_m2 = 4 * pi * 0.44**2
    film_k_w = walls.film_k_w(20, area_m2)
    gain_w = (23 + 196) / walls.series_k_w(foam_k_w, film_k_w)
    for name, expected, actual in (
        ("resistance of the foam (K/W)", 3.1259, foam_k_w),
        ("resistance of the film (K/W)", 0.02055, film_k_w),
        ("heat gained (W)", 69.60, gain_w),
        ("boil-off (L/day)", 37.59, gain_w / 199e3 * 86400 / 0.804),
        ("outer surface (°C)", 21.57, walls.outer_surface_c(-196, 23, foam_k_w * area_m2, 20, 0)),
    ):
        yield within_percent(f"Nitrogen tank: {name}", expected, actual, 0.2, "derived")


def _reactor() -> Iterator[Case]:
    """The figure that would show whether the ends count is lost, so both readings are here."""
    h_w_m2k, k_w_mk, side_m2, whole_m2 = 40 * _KCAL_H_W, 0.05 * _KCAL_H_W, 6 * pi, 8 * pi
    bare_w_m2 = walls.surface_loss_w_m2(600, 27, h_w_m2k, 0.06)
    radiated_w_m2 = walls.surface_loss_w_m2(62, 27, 0, 0.65)
    allowed_w_m2 = bare_w_m2 / 10
    for name, expected, actual_w in (
        ("bare loss from the side", 463_663, bare_w_m2 * side_m2),
        ("bare loss with the ends", 618_218, bare_w_m2 * whole_m2),
        ("lagged, radiation from the side", 2691, radiated_w_m2 * side_m2),
        ("lagged, convection from the side", 43_675, (allowed_w_m2 - radiated_w_m2) * side_m2),
    ):
        name = f"Reactor: {name} (kcal/h)"
        yield within_percent(name, expected, actual_w / _KCAL_H_W, 0.2, "derived")

    def shell_mm(outer_c: float) -> float:
        resistance_k_w = (600 - outer_c) / (allowed_w_m2 * side_m2)
        return 1e3 * walls.lagging_thickness_m(resistance_k_w, k_w_mk, 1, 3)

    def excess_w_m2(outer_c: float) -> float:
        growth = 1 + shell_mm(outer_c) / 1e3
        return walls.surface_loss_w_m2(outer_c, 27, h_w_m2k, 0.65) * growth - allowed_w_m2

    flat_mm = (600 - 62) / allowed_w_m2 / walls.plane_k_w(Layer(1e-3, k_w_mk), 1)
    outer_c = brentq(excess_w_m2, 27, 300)
    for name, expected_value, actual, tolerance in (
        ("lagging as a shell (mm)", 11.0, shell_mm(62), 0.1),
        ("lagging as a thin layer (mm)", 10.9, flat_mm, 0.1),
        ("outer face if h is kept, on the lagged area (°C)", 81.7, outer_c, 0.05),
        ("lagging if h is kept (mm)", 10.6, shell_mm(outer_c), 0.1),
    ):
        yield Case(f"Reactor: {name}", expected_value, actual, tolerance, "derived")


def _tosi() -> Iterator[Case]:
    yield from _nitrogen_tank()
    yield from _reactor()
    u_w_m2k = walls.pipe_u_w_m2k(0.025, [Layer(0.003, 14.9), Layer(0.025, 0.038)], 1000, 10)
    yield within_percent("Lagged pipe: overall U (W/(m² K))", 2.136, u_w_m2k, 0.1, "derived")


def _malheiros() -> Iterator[Case]:
    mean_c, margin_k = mean_and_margin(_FLOOR_C)
    yield Case("Floor at 1500 s: mean of 25 readings (°C)", 155.39, mean_c, 0.01, "corrected")
    yield Case("Floor at 1500 s: 95 % half-width (K)", 4.43, margin_k, 0.01)
    name = "Floor at 1500 s: half-width over the mean in °C (%)"
    yield Case(name, 2.856, 100 * margin_k / mean_c, 0.0005, "corrected")
    alpha_m2_s = MATERIALS["concrete"].diffusivity_m2_s
    name = "Diffusivity of concrete (m²/s)"
    yield within_percent(name, 6.916996e-7, alpha_m2_s, 0.01, "corrected")


CASES: dict[str, Callable[[], Iterable[Case]]] = {"Malheiros 2013": _malheiros, "Tosi": _tosi}
