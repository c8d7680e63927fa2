"""Malheiros's concrete sample under known fluxes. The source prints no flux, so all are derived."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from forno_sim.physics.conduction_solid import Solid
from forno_sim.physics.flux_conduction import (
    box_mean_rise_k,
    box_rise_k,
    fit_fluxes_w_m2,
    slab_rise_k,
    slowest_mode_s,
)
from forno_sim.validation.case import Case

_CONCRETE = Solid.from_capacity(1.4, 2300, 880)
_THICKNESS_M = 0.04
_STEP_S = 10


def _slab() -> Iterator[Case]:
    tau_s = slowest_mode_s(_CONCRETE, _THICKNESS_M)
    yield Case("Concrete slab: time constant of the slowest mode, s", 234, tau_s, 0.5, "derived")
    depths_m = {"bottom": 0.0, "middle": _THICKNESS_M / 2, "top": _THICKNESS_M}
    fluxes = np.tile([1000, 500], (3600 // _STEP_S, 1))
    rises_k = slab_rise_k(_CONCRETE, _THICKNESS_M, _STEP_S, fluxes, list(depths_m.values()))
    for time_s, expected_k in (
        (60, (5.192, 0.097, 2.596)),
        (600, (18.036, 9.331, 11.340)),
        (3600, (73.842, 64.914, 66.700)),
    ):
        row = rises_k[time_s // _STEP_S - 1]
        for place, expected, actual in zip(depths_m, expected_k, row, strict=True):
            name = f"Concrete slab under 1000 and 500 W/m² for {time_s} s: rise at the {place}, K"
            yield Case(name, expected, float(actual), 0.02, "derived")


def _box() -> Iterator[Case]:
    sizes_m, fluxes = (0.35, 0.20, _THICKNESS_M), np.full((600 // _STEP_S, 6), 1000)
    centre_m = [size_m / 2 for size_m in sizes_m]
    for place, expected, rises_k in (
        ("rise at a corner", 52.42, box_rise_k(_CONCRETE, sizes_m, _STEP_S, fluxes, (0, 0, 0))),
        ("rise at the centre", 12.45, box_rise_k(_CONCRETE, sizes_m, _STEP_S, fluxes, centre_m)),
        ("mean rise", 19.48, box_mean_rise_k(_CONCRETE, sizes_m, _STEP_S, fluxes)),
    ):
        name = f"Concrete box under 1000 W/m² for 600 s: {place}, K"
        yield Case(name, expected, float(rises_k[-1]), 0.05, "derived")


def _ramp() -> Iterator[Case]:
    times_s = np.arange(_STEP_S, 801, _STEP_S)
    fluxes = np.outer(np.minimum(times_s / 600, 1), [2000, 1200])
    rises_k = slab_rise_k(_CONCRETE, _THICKNESS_M, _STEP_S, fluxes, [0, _THICKNESS_M])
    for face, expected, actual in zip(("bottom", "top"), (32.58, 22.55), rises_k[-1], strict=True):
        name = f"Concrete slab under ramped fluxes for 800 s: rise at the {face}, K"
        yield Case(name, expected, float(actual), 0.05, "derived")

    noisy_k = rises_k + np.random.default_rng(0).normal(0, 0.25, rises_k.shape)
    fitted = fit_fluxes_w_m2(_CONCRETE, _THICKNESS_M, _STEP_S, noisy_k, knot_spacing_s=200)
    error = float(np.sqrt(np.mean((fitted - fluxes) ** 2)))
    # The reference is "about 10, and below 25".
    name = "Fluxes fitted through 0.25 K of noise, knots every 200 s: RMS error under 25 W/m²"
    yield Case(name, 10, error, 15, "derived")


def _malheiros() -> Iterator[Case]:
    for group in _slab, _box, _ramp:
        yield from group()


CASES: dict[str, Callable[[], Iterable[Case]]] = {"Malheiros 2013": _malheiros}
