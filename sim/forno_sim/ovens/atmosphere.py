"""The well-mixed humid air in a cavity, and the room that it is traded with."""

from typing import NamedTuple

from forno_sim.physics.air import dry_air, vapour_mass_fraction, vapour_pressure_pa

# The cavity holds a fixed mass of gas, that of dry air at a middling baking temperature. The gas
# has about 2 % of an oven's heat capacity, so its expansion is not worth following.
_TYPICAL_AIR = dry_air(150.0)
AIR_J_KGK = _TYPICAL_AIR.heat_capacity_j_kgk
VAPOUR_J_KGK = 1900.0
_LATENT_AT_0_C_J_KG = 2.501e6


class Room(NamedTuple):
    """Still air, and walls at the same temperature."""

    air_c: float
    vapour_pa: float


class Renewal(NamedTuple):
    """One step's trade in gas, as terms for the air's node and for the oven's ledgers."""

    capacity_j_k: float
    """Of the gas that was there plus the gas that came in: the air node's capacity this step."""
    heat_j: float
    """What the node must be given for that mixture to start at the right temperature."""
    inflow_kg: float
    outflow_kg: float


def as_vapour_j_kg(t_c: float) -> float:
    """What the cavity counts a kilogram of its vapour to hold, from liquid water at 0 °C."""
    return _LATENT_AT_0_C_J_KG + VAPOUR_J_KGK * t_c


def _specific_j_kgk(vapour_fraction: float) -> float:
    return AIR_J_KGK + vapour_fraction * (VAPOUR_J_KGK - AIR_J_KGK)


def _enthalpy_j_kg(t_c: float, vapour_fraction: float) -> float:
    return _specific_j_kgk(vapour_fraction) * t_c + vapour_fraction * _LATENT_AT_0_C_J_KG


class Atmosphere:
    """Keeps the air's water. Its temperature is a node of the oven's network.

    Each step, call `renew`, step the network with its terms, then book `vented`.
    """

    def __init__(self, volume_m3: float, room: Room) -> None:
        self.mass_kg = volume_m3 * _TYPICAL_AIR.density_kg_m3
        self._room_fraction = self._fraction = vapour_mass_fraction(room.vapour_pa)
        self._room_c = room.air_c
        self._room_j_kgk = _specific_j_kgk(self._room_fraction)
        self._room_j_kg = _enthalpy_j_kg(room.air_c, self._room_fraction)

    def vapour_pa(self) -> float:
        # A cold load can condense a trace more in one step than there was; the next repays it.
        return vapour_pressure_pa(max(self._fraction, 0.0))

    def water_kg(self) -> float:
        return self.mass_kg * self._fraction

    def capacity_j_k(self) -> float:
        return self.mass_kg * _specific_j_kgk(self._fraction)

    def enthalpy_j(self, air_c: float) -> float:
        """Counted from dry air and liquid water at 0 °C."""
        return self.mass_kg * _enthalpy_j_kg(air_c, self._fraction)

    def renew(self, air_c: float, traded_kg: float, vapour_kg: float, vapour_j: float) -> Renewal:
        """Swap `traded_kg` with the room and take in vapour, implicitly.

        Vapour pushes out its own mass of the mixture; condensing, it draws in room air.
        """
        inflow_kg = traded_kg + max(-vapour_kg, 0.0)
        outflow_kg = inflow_kg + vapour_kg
        inflow_j_k, vapour_j_k = inflow_kg * self._room_j_kgk, vapour_kg * VAPOUR_J_KGK
        capacity_j_k = self.capacity_j_k() + inflow_j_k + vapour_j_k
        sensible_j = vapour_j - vapour_kg * _LATENT_AT_0_C_J_KG
        heat_j = inflow_j_k * (self._room_c - air_c) + sensible_j - vapour_j_k * air_c
        water_kg = self.water_kg() + inflow_kg * self._room_fraction + vapour_kg
        self._fraction = water_kg / (self.mass_kg + outflow_kg)
        return Renewal(capacity_j_k, heat_j, inflow_kg, outflow_kg)

    def vented(self, renewal: Renewal, air_c: float) -> tuple[float, float]:
        """Net joules and kilograms of water carried out, given the air at the end of the step."""
        _, _, inflow_kg, outflow_kg = renewal
        return (
            outflow_kg * _enthalpy_j_kg(air_c, self._fraction) - inflow_kg * self._room_j_kg,
            outflow_kg * self._fraction - inflow_kg * self._room_fraction,
        )
