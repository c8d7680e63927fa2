"""Linearised radiation, and the heat that reaches the sample tray of Malheiros (2013)."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from forno_sim.physics import convection
from forno_sim.physics.box_radiation import GreyBox, network_gains_w, pairwise_gains_w
from forno_sim.physics.constants import ZERO_C_K
from forno_sim.physics.radiation import Surface, pair_exchange_w, radiative_w_m2k
from forno_sim.physics.view_factors import face_areas
from forno_sim.validation.case import Case, within_percent
from forno_sim.validation.view_factors import CAVITY_M, TRAY_M

_TRAY = GreyBox(TRAY_M, [0.69] * 5 + [0.88], [100.0] * 6)
_EVEN_OVEN = GreyBox(CAVITY_M, [0.98] * 6, [200.0] * 6)
_UNEVEN_OVEN = _EVEN_OVEN._replace(faces_c=[200.0, 200.0, 160.0, 200.0, 230.0, 190.0])
_FACES = {"bottom": 4, "top": 5, "long side": 0, "front": 2, "back": 3}


def _tray_radiation() -> Iterator[Case]:
    top_w = -pair_exchange_w(Surface(0.07, 0.88, 100), Surface(0.25, 0.98, 200), 0.54338)
    yield within_percent("Pairwise radiation, roof to tray top (W)", 61.53, top_w, 0.1, "derived")

    pairwise_w = pairwise_gains_w(_TRAY, _EVEN_OVEN)
    even_w, uneven_w = network_gains_w(_TRAY, _EVEN_OVEN), network_gains_w(_TRAY, _UNEVEN_OVEN)
    for method, gains_w, expected_w in (
        ("Pairwise radiation, walls at 200 °C", pairwise_w, (106.06, 116.32, 13.39, 9.11)),
        ("Radiosity, walls at 200 °C", even_w, (83.99, 107.09, 16.80, 9.60)),
        ("Radiosity, uneven walls", uneven_w, (99.25, 93.02, 16.41, 5.43, 9.65)),
    ):
        for (face, i), expected in zip(_FACES.items(), expected_w, strict=False):
            name = f"{method}: into the tray's {face} (W)"
            yield within_percent(name, expected, float(gains_w[i]), 0.3, "derived")
    name = "Radiosity, walls at 200 °C: into the whole tray (W)"
    yield within_percent(name, 243.9, float(even_w[:6].sum()), 0.3, "derived")
    name = "Radiosity, uneven walls: sum over all twelve surfaces (W)"
    yield Case(name, 0.0, float(uneven_w.sum()), 1e-6, "derived")

    for face in ("bottom", "top"):
        for side in ("long side", "front"):
            ratio = float(pairwise_w[_FACES[face]] / pairwise_w[_FACES[side]])
            yield Case(f"Pairwise radiation, tray's {face} over its {side} (ratio)", 10, ratio, 5)


def _tray_convection() -> Iterator[Case]:
    level_m, upright_m = 0.07 / 1.1, 0.04
    for face, length_m, expected in (("top", level_m, 5.11e5), ("sides", upright_m, 1.27e5)):
        name = f"Tray at 100 °C in air at 200 °C: Ra on the {face}"
        yield within_percent(name, expected, convection.film(100, 200, length_m)[1], 4, "derived")

    side = convection.natural_vertical_w_m2k(100, 200, upright_m)
    bottom = convection.natural_horizontal_w_m2k(100, 200, level_m, faces_up=False)
    top = convection.natural_horizontal_w_m2k(100, 200, level_m, faces_up=True)
    h_w_m2k = np.array([side] * 4 + [bottom, top])
    convected_w = h_w_m2k * face_areas(TRAY_M) * (200 - 100)
    radiated_w = network_gains_w(_TRAY, _EVEN_OVEN)[:6]
    for face, h, ratio in (("bottom", 7.94, 1.5), ("top", 3.97, 3.9), ("long side", 9.06, 1.3)):
        i = _FACES[face]
        name = f"Tray at 100 °C in air at 200 °C: h on the {face} (W/(m² K))"
        yield within_percent(name, h, float(h_w_m2k[i]), 2, "derived")
        name = f"Radiation over convection on the tray's {face} (ratio)"
        yield Case(name, ratio, float(radiated_w[i] / convected_w[i]), 0.05, "derived")
    name = "Tray at 100 °C in air at 200 °C: convection in all (W)"
    yield within_percent(name, 123, float(convected_w.sum()), 2, "derived")


def _malheiros() -> Iterator[Case]:
    yield from _tray_radiation()
    yield from _tray_convection()


def _reis() -> Iterator[Case]:
    for walls_c, expected in ((150, 9), (225, 12)):
        name = f"Radiative h, probe at 25 °C, walls at {walls_c} °C (W/(m² K))"
        yield Case(name, expected, radiative_w_m2k(0.79, 25, walls_c), 0.5)


def _moura() -> Iterator[Case]:
    h_w_m2k = radiative_w_m2k(0.6, 343 - ZERO_C_K, 363 - ZERO_C_K)
    yield Case("Radiative h, food at 343 K, box at 363 K (W/(m² K))", 5.99, h_w_m2k, 0.01)


def _tosi() -> Iterator[Case]:
    name = "Radiative h, ε 0.9, between 200 and 100 °C (W/(m² K))"
    yield within_percent(name, 15.68, radiative_w_m2k(0.9, 200, 100), 0.1, "derived")


CASES: dict[str, Callable[[], Iterable[Case]]] = {
    "Malheiros 2013": _malheiros,
    "Reis 2012": _reis,
    "Moura 2007": _moura,
    "Tosi": _tosi,
}
