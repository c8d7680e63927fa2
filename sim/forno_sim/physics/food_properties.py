"""Thermal properties of a food from its composition, after Choi and Okos (1986).

Each property of each component is c0 + c1 T + c2 T², with T in °C and held within −40 to 150 °C.
The coefficients are those in Tosi's lecture, but for fat: the lecture's c1 for conductivity
(+2.7604e-3) and diffusivity (+1.2569e-4) are misprints.
"""

from dataclasses import asdict, dataclass
from math import isclose

from forno_sim.physics.water import FUSION_J_KG

_Fit = dict[str, tuple[float, float, float]]

_CONDUCTIVITY_W_MK: _Fit = {
    "water": (0.57109, 1.7625e-3, -6.7036e-6),
    "ice": (2.2196, -6.2489e-3, 1.0154e-4),
    "protein": (0.17881, 1.1958e-3, -2.7178e-6),
    "fat": (0.18071, -2.7604e-4, -1.7749e-7),
    "carbohydrate": (0.20141, 1.3874e-3, -4.3312e-6),
    "fibre": (0.18331, 1.2497e-3, -3.1683e-6),
    "ash": (0.32962, 1.4011e-3, -2.9069e-6),
}
_DENSITY_KG_M3: _Fit = {
    "water": (997.18, 3.1439e-3, -3.7574e-3),
    "ice": (916.89, -0.13071, 0.0),
    "protein": (1329.9, -0.51840, 0.0),
    "fat": (925.59, -0.41757, 0.0),
    "carbohydrate": (1599.1, -0.31046, 0.0),
    "fibre": (1311.5, -0.36589, 0.0),
    "ash": (2423.8, -0.28063, 0.0),
}
_SPECIFIC_HEAT_J_KGK: _Fit = {
    "water": (4176.2, -9.0864e-2, 5.4731e-3),
    "ice": (2062.3, 6.0769, 0.0),
    "protein": (2008.2, 1.2089, -1.3129e-3),
    "fat": (1984.2, 1.4733, -4.8008e-3),
    "carbohydrate": (1548.8, 1.9625, -5.9399e-3),
    "fibre": (1845.9, 1.8306, -4.6509e-3),
    "ash": (1092.6, 1.8896, -3.6817e-3),
}
_SUPERCOOLED_J_KGK: _Fit = {**_SPECIFIC_HEAT_J_KGK, "water": (4081.7, -5.3062, 0.99516)}
_DIFFUSIVITY_MM2_S: _Fit = {
    "water": (0.13168, 6.2477e-4, -2.4022e-6),
    "ice": (1.1756, -6.0833e-3, 9.5037e-5),
    "protein": (0.068714, 4.7578e-4, -1.4646e-6),
    "fat": (0.098777, -1.2569e-4, -3.8286e-8),
    "carbohydrate": (0.080842, 5.3052e-4, -2.3218e-6),
    "fibre": (0.073976, 5.1902e-4, -2.2202e-6),
    "ash": (0.12461, 3.7321e-4, -1.2244e-6),
}
_PORE_GAS_W_MK = 0.03


@dataclass(frozen=True)
class Composition:
    """Mass fractions that add up to 1. Carbohydrate does not include fibre."""

    water: float = 0.0
    protein: float = 0.0
    fat: float = 0.0
    carbohydrate: float = 0.0
    fibre: float = 0.0
    ash: float = 0.0
    ice: float = 0.0

    def __post_init__(self) -> None:
        fractions = vars(self).values()
        if min(fractions) < 0 or not isclose(sum(fractions), 1.0, abs_tol=1e-6):
            raise ValueError(f"Mass fractions must be 0 or more and add up to 1: {self}")

    def solids(self) -> "Composition":
        """What is left when all the water has gone."""
        dry = asdict(self) | {"water": 0.0, "ice": 0.0}
        total = sum(dry.values())
        return Composition(**{name: share / total for name, share in dry.items()})

    def at(self, t_c: float, freezing_c: float) -> "Composition":
        """The same food with its water divided between liquid and ice as it is at `t_c`."""
        moisture = self.water + self.ice
        ice = moisture * frozen_share(t_c, freezing_c)
        return Composition(**vars(self) | {"water": moisture - ice, "ice": ice})


def _component(fit: _Fit, name: str, t_c: float) -> float:
    c0, c1, c2 = fit[name]
    t_c = min(max(t_c, -40.0), 150.0)
    return c0 + t_c * (c1 + t_c * c2)


def _mix(fit: _Fit, fractions: dict[str, float], t_c: float) -> float:
    return sum(share * _component(fit, name, t_c) for name, share in fractions.items())


def _volumes_m3_kg(food: Composition, t_c: float) -> dict[str, float]:
    return {name: w / _component(_DENSITY_KG_M3, name, t_c) for name, w in vars(food).items()}


def volume_fractions(food: Composition, t_c: float) -> dict[str, float]:
    """Each component's share of the gas-free volume: φi = wi ρ / ρi."""
    volumes = _volumes_m3_kg(food, t_c)
    total = sum(volumes.values())
    return {name: volume / total for name, volume in volumes.items()}


def density_kg_m3(food: Composition, t_c: float, porosity: float = 0.0) -> float:
    """ρ = (1 − p) / Σ (wi / ρi), where p is the share of the volume that is gas."""
    return (1 - porosity) / sum(_volumes_m3_kg(food, t_c).values())


def specific_heat_j_kgk(food: Composition, t_c: float) -> float:
    """cp = Σ wi cpi, without latent heat."""
    return _mix(_SPECIFIC_HEAT_J_KGK if t_c >= 0 else _SUPERCOOLED_J_KGK, vars(food), t_c)


def conductivity_w_mk(food: Composition, t_c: float, porosity: float = 0.0) -> float:
    """k = Σ φi ki, with gas dispersed in it by the Maxwell-Eucken rule.

    k_porous = k (2k + kg − 2p (k − kg)) / (2k + kg + p (k − kg)), with kg that of warm air.
    """
    k = _mix(_CONDUCTIVITY_W_MK, volume_fractions(food, t_c), t_c)
    base, contrast = 2 * k + _PORE_GAS_W_MK, porosity * (k - _PORE_GAS_W_MK)
    return k * (base - 2 * contrast) / (base + contrast)


def diffusivity_m2_s(food: Composition, t_c: float, porosity: float = 0.0) -> float:
    """α = k / (ρ cp), the form that agrees with an energy balance."""
    capacity_j_m3k = density_kg_m3(food, t_c, porosity) * specific_heat_j_kgk(food, t_c)
    return conductivity_w_mk(food, t_c, porosity) / capacity_j_m3k


def mixed_diffusivity_m2_s(food: Composition, t_c: float) -> float:
    """α = Σ φi αi, from Choi and Okos's separate fits of diffusivity."""
    return 1e-6 * _mix(_DIFFUSIVITY_MM2_S, volume_fractions(food, t_c), t_c)


def frozen_share(t_c: float, freezing_c: float) -> float:
    """The share of the water that is ice: 1 − Tf / T below the initial freezing point Tf < 0 °C.

    It follows from Raoult's law, as the solutes concentrate in the water that is left.
    """
    return 1 - freezing_c / t_c if t_c < freezing_c else 0.0


def enthalpy_j_kg(food: Composition, t_c: float, freezing_c: float) -> float:
    """Heat held, counted from 0 °C with all water liquid.

    h = Σ wi ∫ cpi dT − w_ice L, from 0 °C to T, with L the heat of fusion at 0 °C. Simpson's rule
    is exact for these quadratics within their range.
    """
    food = food.at(t_c, freezing_c)
    fit = _SPECIFIC_HEAT_J_KGK if t_c >= 0 else _SUPERCOOLED_J_KGK
    start, middle, end = (_mix(fit, vars(food), share * t_c) for share in (0.0, 0.5, 1.0))
    return t_c * (start + 4 * middle + end) / 6 - food.ice * FUSION_J_KG
