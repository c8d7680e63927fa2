"""Food properties from composition. With no tolerance stated, half of the last digit is allowed."""

from collections.abc import Callable, Iterable, Iterator

from forno_sim.physics import food_properties as food
from forno_sim.physics.food_properties import Composition
from forno_sim.validation.case import Case, within_percent

_BROTH = Composition(water=0.77, carbohydrate=0.19, protein=0.03, fat=0.002, ash=0.008)
_WATER, _ICE, _FAT = Composition(water=1), Composition(ice=1), Composition(fat=1)

_Property = tuple[str, Callable[[Composition, float], float]]
_DENSITY: _Property = "density (kg/m³)", food.density_kg_m3
_CONDUCTIVITY: _Property = "conductivity (W/(m K))", food.conductivity_w_mk
_SPECIFIC_HEAT: _Property = "specific heat (J/(kg K))", food.specific_heat_j_kgk
_DIFFUSIVITY: _Property = "diffusivity as k/(ρ cp) (m²/s)", food.diffusivity_m2_s
_FITTED_DIFFUSIVITY: _Property = "diffusivity from its own fit (m²/s)", food.mixed_diffusivity_m2_s

# Example 4 at 25 °C. None marks the two values that come from the misprinted fits for fat.
_COLUMNS = (
    (_DENSITY, 5e-3),
    (_CONDUCTIVITY, 5e-5),
    (_SPECIFIC_HEAT, 0.05),
    (_FITTED_DIFFUSIVITY, 5e-11),
)
_COMPONENTS = {
    "water": ((994.91, 0.6110, 4177.3, 1.458e-7), 0.8398),
    "carbohydrate": ((1591.34, 0.2334, 1594.2, 0.927e-7), 0.1296),
    "protein": ((1316.94, 0.2070, 2037.6, 0.797e-7), 0.0247),
    "fat": ((915.15, None, 2018.0, None), 0.0024),
    "ash": ((2416.78, 0.3628, 1137.5, 1.332e-7), 0.0036),
}


def _broth() -> Iterator[Case]:
    for (name, of), expected, tolerance in (
        (_DENSITY, 1085, 0.5),
        (_CONDUCTIVITY, 0.55, 0.002),
        (_SPECIFIC_HEAT, 3594, 1),
        (_FITTED_DIFFUSIVITY, 1.37e-7, 0.005e-7),
        (_DIFFUSIVITY, 1.41e-7, 0.005e-7),
    ):
        yield Case(f"Broth at 25 °C: {name}", expected, of(_BROTH, 25), tolerance)
    for (name, of), expected in (
        (_DENSITY, 1063.1),
        (_CONDUCTIVITY, 0.6076),
        (_SPECIFIC_HEAT, 3630.7),
        (_DIFFUSIVITY, 1.574e-7),
    ):
        yield within_percent(f"Broth at 80 °C: {name}", expected, of(_BROTH, 80), 0.1, "derived")


def _components() -> Iterator[Case]:
    shares = food.volume_fractions(_BROTH, 25)
    for component, (row, share) in _COMPONENTS.items():
        pure, label = Composition(**{component: 1.0}), component.capitalize()
        for ((name, of), tolerance), expected in zip(_COLUMNS, row, strict=True):
            if expected is not None:
                yield Case(f"{label} at 25 °C: {name}", expected, of(pure, 25), tolerance)
        yield Case(f"{label} in the broth: volume (fraction)", share, shares[component], 5e-5)
    for (name, of), expected in ((_CONDUCTIVITY, 0.1737), (_FITTED_DIFFUSIVITY, 0.956e-7)):
        yield within_percent(f"Fat at 25 °C: {name}", expected, of(_FAT, 25), 0.1, "corrected")


def _far_from_room_temperature() -> Iterator[Case]:
    fatty = Composition(water=0.5, protein=0.15, fat=0.34, ash=0.01)
    for label, sample, t_c, (name, of), expected, tolerance in (
        ("Fat", _FAT, 100, _CONDUCTIVITY, 0.151, 5e-4),
        ("Fat", _FAT, 100, _DIFFUSIVITY, 0.822e-7, 5e-11),
        ("Fat", _FAT, 100, _FITTED_DIFFUSIVITY, 0.858e-7, 5e-11),
        ("Food with 34 % fat", fatty, 80, _CONDUCTIVITY, 0.429, 5e-4),
        ("Supercooled water", _WATER, -10, _SPECIFIC_HEAT, 4234, 0.5),
        ("Supercooled water", _WATER, -20, _SPECIFIC_HEAT, 4586, 0.5),
    ):
        yield Case(f"{label} at {t_c} °C: {name}", expected, of(sample, t_c), tolerance, "derived")


def _measured_diffusivities() -> Iterator[Case]:
    """The table's heading gives the wrong power of ten; its digits are as printed."""
    for label, sample, t_c, (name, of), expected in (
        ("Water", _WATER, 30, _DIFFUSIVITY, 1.48e-7),
        ("Water", _WATER, 65, _DIFFUSIVITY, 1.60e-7),
        ("Ice", _ICE, 0, _FITTED_DIFFUSIVITY, 11.82e-7),
    ):
        name = f"{label} at {t_c} °C: {name}"
        yield within_percent(name, expected, of(sample, t_c), 1, "corrected")


def _tosi() -> Iterator[Case]:
    yield from _broth()
    yield from _components()
    yield from _far_from_room_temperature()
    yield from _measured_diffusivities()


CASES: dict[str, Callable[[], Iterable[Case]]] = {"Tosi": _tosi}
