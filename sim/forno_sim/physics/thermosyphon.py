"""The resistance network of an upright two-phase thermosyphon. da Silva (2001), eqs. 1 to 12.

Resistances are in K/W. Those of the liquid's surfaces and of the vapour's flow are neglected, as in
the source. The network holds only within `thermosyphon_limits`.
"""

from dataclasses import dataclass
from math import inf, pi
from typing import NamedTuple

from fluids.numerics import brenth

from forno_sim.physics.constants import ATMOSPHERE_PA, GRAVITY_M_S2
from forno_sim.physics.convection import film
from forno_sim.physics.saturated_water import HIGHEST_C, LOWEST_C, Saturated, saturated_water
from forno_sim.physics.walls import Layer, cylinder_k_w, film_k_w


@dataclass(frozen=True)
class Tube:
    """A sealed tube with its evaporator at the bottom."""

    outer_diameter_m: float
    bore_m: float
    evaporator_m: float
    adiabatic_m: float
    condenser_m: float
    fill_fraction: float
    """The cold charge as a share of the evaporator's volume (eq. 1); 0.4 to 0.6 is advised."""
    wall_w_mk: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not (0 < value < inf or (name, value) == ("adiabatic_m", 0)):
                raise ValueError(f"A tube's {name} must be more than 0 and finite, not {value}.")
        if self.bore_m >= self.outer_diameter_m:
            raise ValueError(
                f"A bore of {self.bore_m} m leaves no wall in a tube of {self.outer_diameter_m} m."
            )
        if self.fill_fraction > 1:
            raise ValueError(f"A tube's fill_fraction can be at most 1, not {self.fill_fraction}.")

    @property
    def bore_m2(self) -> float:
        """The cross-section that the vapour rises through."""
        return pi / 4 * self.bore_m**2

    @property
    def wall_m2(self) -> float:
        """The cross-section of the metal."""
        return pi / 4 * self.outer_diameter_m**2 - self.bore_m2

    @property
    def boiling_m2(self) -> float:
        """The evaporator's inner surface."""
        return pi * self.bore_m * self.evaporator_m

    @property
    def charge_m3(self) -> float:
        return self.fill_fraction * self.bore_m2 * self.evaporator_m


class Resistances(NamedTuple):
    """In series from source to sink: the source's R1, R2, R3, R7, R8 and R9."""

    evaporator_outside_k_w: float
    evaporator_wall_k_w: float
    boiling_k_w: float
    condensing_k_w: float
    condenser_wall_k_w: float
    condenser_outside_k_w: float


class OperatingPoint(NamedTuple):
    """A tube in the steady state."""

    heat_w: float
    vapour_c: float
    resistances: Resistances


def falling_film_k_w(tube: Tube, water: Saturated, heat_w: float, length_m: float) -> float:
    """Nusselt's laminar film, condensing or evaporating over a length l of the bore.

    R = 0.235 Q^⅓ / (d^(4/3) g^⅓ l φ₂^(4/3)), with φ₂ = (L k³ ρ²/μ)^¼. Eqs. 7 to 9, with the
    exponents put right. `ht` has the film in terms of its temperature drop, and not of Q.
    """
    merit = water.latent_j_kg * water.liquid_w_mk**3 * water.liquid_kg_m3**2 / water.liquid_pa_s
    return float(0.235 * (heat_w / (tube.bore_m**4 * GRAVITY_M_S2 * merit)) ** (1 / 3) / length_m)


def pool_boiling_k_w(tube: Tube, water: Saturated, heat_w: float) -> float:
    """Nucleate boiling in the pool: R = 1/(φ₃ g^0.2 Q^0.4 (π d l)^0.6). Eqs. 10 and 11.

    φ₃ = ρ^0.65 k^0.3 cp^0.7 (p/p_atm)^0.23 / (ρ_vapour^0.25 L^0.4 μ^0.1).
    """
    merit = water.liquid_kg_m3**0.65 * water.liquid_w_mk**0.3 * water.liquid_j_kgk**0.7
    merit /= water.vapour_kg_m3**0.25 * water.latent_j_kg**0.4 * water.liquid_pa_s**0.1
    merit *= (water.pressure_pa / ATMOSPHERE_PA) ** 0.23
    return float(1 / (merit * GRAVITY_M_S2**0.2 * heat_w**0.4 * tube.boiling_m2**0.6))


def axial_wall_k_w(tube: Tube) -> float:
    """Along the metal, beside the network: R10 = (l_adiabatic + (l_pool + l_condenser)/2)/(A k).

    Eq. 12. It is all that is left of a tube that is dry or heated from above.
    """
    pool_m = tube.fill_fraction * tube.evaporator_m
    return (tube.adiabatic_m + (pool_m + tube.condenser_m) / 2) / (tube.wall_m2 * tube.wall_w_mk)


def bare_condenser_w_m2k(tube: Tube, wall_c: float, air_c: float) -> float:
    """Laminar natural convection outside a slender upright tube, after LeFevre and Ede. Eq. 20.

    Nu = (4/3) [7 Ra Pr/(5 (20 + 21 Pr))]^¼ + 4 (272 + 315 Pr) H/(35 (64 + 63 Pr) d), on the
    condenser's height H, for H ≫ d.
    """
    air, rayleigh = film(wall_c, air_c, tube.condenser_m)
    prandtl, slenderness = air.prandtl, tube.condenser_m / tube.outer_diameter_m
    plate = 4 / 3 * (7 * rayleigh * prandtl / (5 * (20 + 21 * prandtl))) ** 0.25
    curvature = 4 * (272 + 315 * prandtl) * slenderness / (35 * (64 + 63 * prandtl))
    return float((plate + curvature) * air.conductivity_w_mk / tube.condenser_m)


def resistances(
    tube: Tube,
    water: Saturated,
    heat_w: float,
    evaporator_w_m2k: float = inf,
    condenser_w_m2k: float = inf,
) -> Resistances:
    """The network at a given heat rate, with outside coefficients on the bare tube. Eqs. 2 to 11.

    Boiling takes the pool's resistance if that is the lower, and otherwise F R_pool +
    (1 − F) R_film. That is the usual rule; the source's own was in a figure that we lack.
    """
    if not 0 < heat_w < inf:
        raise ValueError(f"A thermosyphon needs a positive, finite heat rate, not {heat_w} W.")
    wall = Layer((tube.outer_diameter_m - tube.bore_m) / 2, tube.wall_w_mk)
    pool_k_w = pool_boiling_k_w(tube, water, heat_w)
    falling_k_w = falling_film_k_w(tube, water, heat_w, tube.evaporator_m)
    return Resistances(
        film_k_w(evaporator_w_m2k, pi * tube.outer_diameter_m * tube.evaporator_m),
        cylinder_k_w(wall, tube.bore_m / 2, tube.evaporator_m),
        min(pool_k_w, falling_k_w + tube.fill_fraction * (pool_k_w - falling_k_w)),
        falling_film_k_w(tube, water, heat_w, tube.condenser_m),
        cylinder_k_w(wall, tube.bore_m / 2, tube.condenser_m),
        film_k_w(condenser_w_m2k, pi * tube.outer_diameter_m * tube.condenser_m),
    )


def operating_point(
    tube: Tube,
    source_c: float,
    sink_c: float,
    evaporator_w_m2k: float = inf,
    condenser_w_m2k: float = inf,
) -> OperatingPoint:
    """Solve Q = (T_source − T_sink)/ΣR together with T_vapour = T_source − Q (R1 + R2 + R3).

    The source fixes the vapour's temperature after one pass. Here both equations hold at the end.
    """
    if not -inf < sink_c < source_c < inf:
        raise ValueError(
            f"A thermosyphon only carries heat upwards, so its source ({source_c} °C) must be "
            f"hotter than its sink ({sink_c} °C)."
        )

    def carrying(vapour_c: float) -> OperatingPoint:
        water, heat_w, last_w = saturated_water(vapour_c), 1.0, inf
        # No resistance goes as more than Q^±0.4, so each pass shrinks the error at least that much.
        while abs(heat_w - last_w) > 1e-10 * heat_w:
            network = resistances(tube, water, heat_w, evaporator_w_m2k, condenser_w_m2k)
            last_w, heat_w = heat_w, (source_c - sink_c) / sum(network)
        return OperatingPoint(heat_w, vapour_c, network)

    def excess_k(vapour_c: float) -> float:
        heat_w, _, network = carrying(vapour_c)
        return vapour_c - (source_c - heat_w * sum(network[:3]))

    low_c, high_c = max(sink_c, LOWEST_C), min(source_c, HIGHEST_C)
    if low_c > high_c or excess_k(low_c) > 0 or excess_k(high_c) < 0:
        raise ValueError(
            f"Between {source_c} and {sink_c} °C the tube's water would freeze or near its "
            f"critical point; the vapour must stay from {LOWEST_C} to {HIGHEST_C:g} °C."
        )
    return carrying(brenth(excess_k, low_c, high_c))
