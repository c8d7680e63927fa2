"""Estimates the vapour in the cavity with no sensor for it. See docs/steam.md.

    gas · dx/dt = (steam + food's vapour) (1 − x) − air traded · (x − x_room) − g (x − x_wall)

x is the vapour's share of the gas by mass, and x_wall its share at saturation on the walls. By the
Lewis analogy, g is the model's conductance from air to walls over the air's heat capacity.
"""

from math import exp

from forno_board.oven.model import BOILING_C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.oven.observer import Observer

LATENT_J_KG = 2_257_000
_AIR_J_KGK = 1010
_MOLAR_RATIO = 0.622
# All assumed: no temperature tells of them.
_GAS_KG_PER_W = 0.00002
"""About 24 litres of cavity for each kilowatt of its elements."""
_CHANGES_PER_S = 0.0011
"""Four an hour, through seals and drain."""
_FILM_PER_GAS = 1.0
"""The water that the walls hold before it runs off, against the mass of the gas."""
_ROOM_HUMIDITY = 0.45
_EVAPORATING_SHARE = 0.4
"""Of the heat that food takes in an oven above boiling."""


def saturation(celsius: float) -> float:
    """The vapour pressure of water in atmospheres, and 1 above boiling.

    ln p = 11.86 (T − 100) / (T + 232): Antoine's form, fitted to the steam tables at 10 and 60 °C.
    """
    celsius = max(-100.0, min(BOILING_C, celsius))  # A displaced probe can mislead the model.
    return exp(11.86 * (celsius - BOILING_C) / (celsius + 232.0))


def by_mass(by_volume: float) -> float:
    """The vapour's share of the mass, given its share of the volume."""
    return _MOLAR_RATIO * by_volume / (1.0 - (1.0 - _MOLAR_RATIO) * by_volume)


class Humidity:
    """Starts from the room's air. Call `update` once a second, after the observer."""

    def __init__(self, observer: "Observer") -> None:
        model = observer.model
        self._observer = observer
        self.gas_kg = _GAS_KG_PER_W * (model.top_w + model.bottom_w or model.steam_w)
        self.share = self.room_share = by_mass(_ROOM_HUMIDITY * saturation(model.room_c))
        self.food_kg_s = self.condensed_kg_s = self._film_kg = 0.0

    def percent(self) -> float:
        """Relative humidity below boiling, and the steam's share of the volume above it."""
        by_volume = self.share / (_MOLAR_RATIO + (1.0 - _MOLAR_RATIO) * self.share)
        return 100 * min(1.0, by_volume / saturation(self._observer.state.air_c))

    def traded_kg_s(self, fan: float, vent: float) -> float:
        """Room air that comes in by leaks, the vent and an open door."""
        observer = self._observer
        vent_w_k = observer.model.vented_w_k(fan, vent)
        return _CHANGES_PER_S * self.gas_kg + (vent_w_k + observer.state.draught_w_k) / _AIR_J_KGK

    def update(self, fan: float, vent: float) -> None:
        """Follow the second just past, implicitly: the walls can take all the vapour in less."""
        state = self._observer.state
        if state.air_c > BOILING_C:
            taken_w = max(0.0, state.load_w + state.air_load_w)
            self.food_kg_s = _EVAPORATING_SHARE * taken_w / LATENT_J_KG
        else:
            self.food_kg_s = 0.0
        fed_kg = state.steam_w / LATENT_J_KG + self.food_kg_s
        traded_kg = self.traded_kg_s(fan, vent)
        vapour_kg = self.gas_kg * self.share + fed_kg + traded_kg * self.room_share
        gas_kg = self.gas_kg + fed_kg + traded_kg
        swept_kg = self._observer.model.stirred_w_k(fan) / _AIR_J_KGK
        wall_share = by_mass(saturation(state.wall_c))
        share = (vapour_kg + swept_kg * wall_share) / (gas_kg + swept_kg)
        condensed_kg = swept_kg * (share - wall_share) / max(0.01, 1.0 - share)
        if condensed_kg < -self._film_kg:
            condensed_kg = -self._film_kg
            share = (vapour_kg - condensed_kg) / (gas_kg - condensed_kg)
        self._film_kg = min(self._film_kg + condensed_kg, _FILM_PER_GAS * self.gas_kg)
        self.share, self.condensed_kg_s = share, condensed_kg
