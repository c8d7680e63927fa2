"""Conduction in Moura's steaks, cheese bread and pizza, and the food relations in Reis.

A printed result is expected as printed unless it is wrong. The solids carry the rounded
diffusivities that Moura calculates with.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from math import inf

from scipy.optimize import brentq

from forno_sim.physics import food_estimates, semi_infinite
from forno_sim.physics.conduction_body import (
    Body,
    Heating,
    lag_factor,
    mean_temperature_c,
    pomerantsev,
    sunlit_generation_w_m3,
    temperature_c,
    time_to_centre_s,
)
from forno_sim.physics.conduction_layer import hot_plate_time_s, steady_layer_mean_c
from forno_sim.physics.conduction_series import modes
from forno_sim.physics.conduction_solid import Solid
from forno_sim.physics.food_properties import Composition
from forno_sim.validation.case import Basis, Case, within_percent

_STEAK_A, _DRYING_STEAK_A = Solid(0.55, 1.5e-7), Solid(0.55, 0.73e-7)
_STEAK_B, _DRYING_STEAK_B = Solid(0.4805, 1.31e-7), Solid(0.4805, 0.534e-7)
_BUN = Body("sphere", 0.01, Solid(0.169, 3.0e-7))
_DRYING_BUN = Body("sphere", 0.01, Solid(0.1636, 1.87e-7))
_ABSORBED_W_M2 = 140.0


def _properties() -> Iterator[Case]:
    for name, k, expected in ("steak A", 0.55, 1.5e-7), ("steak B", 0.4805, 1.31e-7):
        alpha = Solid.from_capacity(k, 1006, 3640).diffusivity_m2_s
        yield within_percent(f"Diffusivity of {name}, m²/s", expected, alpha, 0.5)
    for name, k, density, drying, expected_cp, expected_alpha in (
        ("steak A", 0.55, 1006, (3640, 0.10, 2_283_180, 30.1, 90), 7450, 0.73e-7),
        ("steak B", 0.4805, 1006, (3640, 0.10, 2_283_180, 29, 72), 8950, 0.534e-7),
        ("cheese bread", 0.1636, 151.9, (3237.55, 0.05, 2_257_000, 20, 65), 5745.33, 1.87e-7),
    ):
        cp = food_estimates.effective_specific_heat_j_kgk(*drying)
        alpha = Solid.from_capacity(k, density, cp).diffusivity_m2_s
        yield within_percent(f"Specific heat of drying {name}, J/(kg K)", expected_cp, cp, 0.1)
        yield within_percent(f"Diffusivity of drying {name}, m²/s", expected_alpha, alpha, 1)
    for water, density, expected in (0.3085, 174, 0.169), (0.28025, 151.9, 0.1636):
        k = food_estimates.bread_conductivity_w_mk(water, density)
        yield Case(f"Conductivity of bread of {density} kg/m³, W/(m K)", expected, k, 0.0005)


def _semi_infinite() -> Iterator[Case]:
    def far_face_s(solid: Solid) -> float:
        return semi_infinite.time_to_depth_s(solid, 30.1, 155, 0.02, 90)

    def middle_s(solid: Solid) -> float:
        return semi_infinite.time_to_depth_s(solid, 29, 155, 0.01, 72)

    name = "Semi-infinite {}steak A: time to 90 °C at 20 mm, s"
    yield within_percent(name.format(""), 2670.6, far_face_s(_STEAK_A), 0.5)
    yield within_percent(
        name.format("drying "), 5481.5, far_face_s(_DRYING_STEAK_A), 1, "corrected"
    )
    name = "Semi-infinite {}steak B: time to 72 °C at 10 mm, s"
    yield within_percent(name.format(""), 421.3, middle_s(_STEAK_B), 0.5)
    yield within_percent(name.format("drying "), 1033.6, middle_s(_DRYING_STEAK_B), 0.5)
    cp = brentq(lambda cp: middle_s(Solid.from_capacity(0.4805, 1006, cp)) - 1200, 1e3, 1e5)
    name = "Semi-infinite steak B: specific heat that gives the measured 1200 s, J/(kg K)"
    yield within_percent(name, 10_390, cp, 0.5)

    name = "Semi-infinite solid after 600 s"
    for surface, expected, actual in (
        ("a 155 °C surface", 87.01, semi_infinite.fixed_surface_c(_STEAK_A, 30, 155, 0.01, 600)),
        ("140 W/m²", 30.90, semi_infinite.fixed_flux_c(_STEAK_A, 30, 140, 0.01, 600)),
        ("80 °C air", 35.18, semi_infinite.convection_c(_STEAK_A, 30, 80, 20, 0.01, 600)),
    ):
        yield Case(f"{name}: 10 mm under {surface}, °C", expected, actual, 0.05, "derived")
    flux = semi_infinite.surface_flux_w_m2(_STEAK_A, 30, 155, 600)
    yield within_percent(f"{name}: flux into a 155 °C surface, W/m²", 4089, flux, 0.5, "derived")


def _hot_plate() -> Iterator[Case]:
    rows: list[tuple[str, Solid, float, float, float, float, float, Basis]] = [
        ("top of steak A", _STEAK_A, 30.1, 0.02, 90, 966.9, 0.5, "published"),
        ("top of drying steak A", _DRYING_STEAK_A, 30.1, 0.02, 90, 1986.9, 1, "published"),
        ("top of drying steak B", _DRYING_STEAK_B, 29, 0.02, 72, 1996.8, 0.5, "published"),
        ("middle of drying steak B", _DRYING_STEAK_B, 29, 0.01, 72, 1016.9, 0.5, "derived"),
    ]
    for place, solid, start_c, height_m, target_c, expected, percent, basis in rows:
        time_s = hot_plate_time_s(solid, 0.02, start_c, 155, height_m, target_c)
        name = f"Hot plate: time for the {place} to reach {target_c} °C, s"
        yield within_percent(name, expected, time_s, percent, basis)


def _numbered(
    name: str,
    expected: Iterable[float],
    actual: Iterable[float],
    tolerance: float,
    basis: Basis = "published",
) -> Iterator[Case]:
    for n, (printed, found) in enumerate(zip(expected, actual, strict=False), start=1):
        yield Case(f"{name}{n}, dimensionless", printed, float(found), tolerance, basis)


def _groups(
    name: str, body: Body, sunlit: Heating, time_s: float, expected: Iterable[float]
) -> Iterator[Case]:
    found = {
        "Biot number, dimensionless": body.biot(sunlit.h_w_m2k),
        f"Fourier number at {time_s} s, dimensionless": body.fourier(time_s),
        "generation from sunlight, W/m³": sunlit.generation_w_m3,
        "Pomerantsev number, dimensionless": pomerantsev(body, sunlit),
    }
    for (group, actual), printed in zip(found.items(), expected, strict=True):
        yield within_percent(f"{name}: {group}", printed, actual, 0.5)


def _slab() -> Iterator[Case]:
    name, steak, shaded = "Steak slab", Body("slab", 0.01, _DRYING_STEAK_B), Heating(29, 80, 20)
    sunlit = replace(shaded, generation_w_m3=sunlit_generation_w_m3(steak, _ABSORBED_W_M2))
    yield from _groups(name, steak, sunlit, 1200, (0.416, 0.641, 7000, 0.0286))
    roots, local, mean = modes("slab", steak.biot(20), 4)
    yield from _numbered(f"{name}: root μ", (0.6028, 3.2682, 6.3486, 9.4687), roots, 0.001)
    yield from _numbered(f"{name}: coefficient A", (1.0599, -0.07442), local, 0.0005)
    yield from _numbered(f"{name}: coefficient B", (0.9969, 0.002875), mean, 0.0005)
    for light, heating, centre_c, mean_c in (
        ("shade", shaded, 37.2, 39.7),
        ("sun", sunlit, 38.0, 40.5),
    ):
        at = f"{name} in {light} at 1200 s"
        yield Case(f"{at}: centre, °C", centre_c, temperature_c(steak, heating, 1200), 0.15)
        yield Case(f"{at}: mean, °C", mean_c, mean_temperature_c(steak, heating, 1200), 0.15)
    time_s = time_to_centre_s(steak, sunlit, 72)
    yield within_percent(f"{name} in sun: time to 72 °C, s", 8046.9, time_s, 0.5)
    time_s = time_to_centre_s(steak, shaded, 72)
    yield within_percent(f"{name} in shade: time to 72 °C, s", 9819, time_s, 0.5, "derived")
    steady_c = temperature_c(steak, sunlit, inf)
    yield Case(f"{name} in sun: steady centre, °C", 84.23, steady_c, 0.05, "derived")


def _sphere() -> Iterator[Case]:
    name, shaded = "Cheese bread sphere", Heating(20, 50, 16)
    yield Case(f"{name}: Biot number, dimensionless", 0.947, _BUN.biot(16), 0.001)
    yield Case(f"{name}: Fourier number at 1920 s, dimensionless", 5.76, _BUN.fourier(1920), 0.001)
    roots, local, _ = modes("sphere", _BUN.biot(16), 2)
    yield from _numbered(f"{name}: root μ", (1.536, 4.701), roots, 0.001)
    yield from _numbered(f"{name}: coefficient A", (1.26, -0.404), local, 0.001)
    centre_c = temperature_c(_BUN, shaded, 1920)
    yield Case(f"{name} at 1920 s: centre, °C", 50.0, centre_c, 0.01, "corrected")
    for time_s, expected in (120, 33.84), (300, 45.48), (600, 49.46):
        centre_c = temperature_c(_BUN, shaded, time_s)
        yield Case(f"{name} at {time_s} s: centre, °C", expected, centre_c, 0.05, "derived")


def _drying_sphere() -> Iterator[Case]:
    name, bun, shaded = "Drying cheese bread sphere", _DRYING_BUN, Heating(20, 50, 16)
    sunlit = replace(shaded, generation_w_m3=sunlit_generation_w_m3(bun, _ABSORBED_W_M2))
    yield from _groups(name, bun, sunlit, 1920, (0.978, 3.59, 21_000, 0.428))
    roots, local, mean = modes("sphere", bun.biot(16), 3)
    yield from _numbered(f"{name}: root μ", (1.5567, 4.7077, 7.8512), roots, 0.001, "corrected")
    yield from _numbered(f"{name}: coefficient A", [1.2679], local, 0.001, "corrected")
    yield from _numbered(f"{name}: coefficient B", [0.9861], mean, 0.001, "corrected")
    rows: list[tuple[Heating, float, str, float, float, Basis]] = [
        (shaded, 1920, "centre", 49.99, 0.02, "published"),
        (sunlit, 1920, "centre", 56.5, 0.1, "published"),
        (sunlit, 1920, "mean", 55.22, 0.1, "corrected"),
        (shaded, 300, "centre", 40.23, 0.05, "derived"),
        (shaded, 300, "mean", 42.40, 0.05, "derived"),
        (sunlit, 300, "centre", 45.02, 0.05, "derived"),
        (sunlit, 300, "mean", 46.29, 0.05, "derived"),
    ]
    for heating, time_s, place, expected, tolerance, basis in rows:
        actual = (mean_temperature_c if place == "mean" else temperature_c)(bun, heating, time_s)
        at = f"{name} in {'sun' if heating is sunlit else 'shade'} at {time_s} s"
        yield Case(f"{at}: {place}, °C", expected, actual, tolerance, basis)


def _pizza() -> Iterator[Case]:
    pizza = Solid(0.55, 2.4e-7)
    mean_c = steady_layer_mean_c(pizza, 0.02, 155, 80, 140)
    yield Case("Pizza: steady mean with 140 W/m³ as printed, °C", 117.51, mean_c, 0.02)
    generation_w_m3 = sunlit_generation_w_m3(Body("slab", 0.01, pizza), _ABSORBED_W_M2)
    sunlit_c = steady_layer_mean_c(pizza, 0.02, 155, 80, generation_w_m3)
    yield Case("Pizza: steady mean with 140 W/m² absorbed, °C", 117.92, sunlit_c, 0.02, "corrected")
    heat_j = food_estimates.sensible_heat_j(0.46, 3640, 30, mean_c)
    yield within_percent("Pizza: heat taken up, J", 146_526.7, heat_j, 0.1)
    for faces, area_m2, expected in ("one face", 0.07065, 617.3), ("two faces", 0.1413, 308.6):
        flux = food_estimates.useful_flux_w_m2(heat_j, 3360, area_m2)
        yield within_percent(f"Pizza: useful flux on {faces}, W/m²", expected, flux, 0.1)


def _moura() -> Iterator[Case]:
    for group in _properties, _semi_infinite, _hot_plate, _slab, _sphere, _drying_sphere, _pizza:
        yield from group()
    loaf = Body("cylinder", 0.027, Solid(0.169, 4.11e-7), length_m=0.1173)
    name = "French bread as a finite cylinder: coefficient C0, dimensionless"
    yield Case(name, 2.0397, lag_factor(loaf, inf), 0.001, "corrected")


def _reis() -> Iterator[Case]:
    diffusivity = food_estimates.dough_vapour_diffusivity_m2_s(25)
    name = "Vapour diffusivity in dough at 25 °C against the top of the quoted range, m²/s"
    yield within_percent(name, 8e-7, diffusivity, 1)
    food = Composition(carbohydrate=0.50, protein=0.08, fat=0.02, ash=0.02, water=0.38)
    k = food_estimates.sweat_conductivity_w_mk(food)
    yield within_percent("Sweat's conductivity at 38 % water, W/(m K)", 0.3637, k, 0.2, "derived")
    k = food_estimates.dough_conductivity_w_mk(0.6)
    yield within_percent("Conductivity of dough at 0.6 kg/kg, W/(m K)", 0.475, k, 0.2, "derived")


CASES: dict[str, Callable[[], Iterable[Case]]] = {"Moura 2007": _moura, "Reis 2012": _reis}
