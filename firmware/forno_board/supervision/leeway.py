"""How far a healthy oven may stray from its model: the covariances of the twin's filter.

There are two sets of unknowns. The drifts are an offset of all temperatures in K, a load in K/s,
and a bias of the reading that fades. The factors are for what calibration has wrong, in tenths:
the power, the bottom element's share of it, the mass, the probe's lag, the air's lead over the
walls, and the losses. All the numbers are fitted to simulated bakes; see docs/supervision.md.
"""

from math import sqrt

from forno_board.supervision.rival import zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from forno_board.oven.model import OvenModel

_FACTOR_VARIANCES = (1, 1.5, 9.8, 6.4, 1.5, 4)
_WILD = 3.2
"""No error counts for more than this many spreads."""
_EDDY_S = 8
_ROUGH_S = 400
_USUAL_ROUGH = 1.3


class Leeway:
    """An oven that is found `warm_k` above the room may be on its way up or down."""

    def __init__(self, model: "OvenModel", warm_k: float) -> None:
        self.wetness = 0.0
        """1 while steam condenses, which the model follows only roughly, and then fading."""
        self.novelty = 0.0
        """1 as an element joins in that has long been idle, and then fading."""
        self.newly_fed = 0.0
        """1 as the door shuts on what may be food, and then fading."""
        self._model, self._warm = model, warm_k * warm_k
        self._full = ((model.top_w + model.bottom_w) / model.wall_j_k) ** 2
        self._drifts = drifts = [zeros(3) for _ in range(3)]
        self._factors = [zeros(6) for _ in range(6)]
        drifts[0][0], drifts[1][1], drifts[2][2] = 1, 1e-6, 0.0055 * self._warm
        for n, variance in enumerate(_FACTOR_VARIANCES):
            self._factors[n][n] = variance
        self._rise_k_s = self._bends = self._unrest = self._trend = 0.0
        self._rough = 1.0

    def is_wet(self) -> bool:
        """Steam has lately condensed."""
        return self.wetness > 0.5

    def spread(self, dt_s: float, kept: float, rates_k_s: list[float], bias_k: float) -> None:
        """Doubt grows with whatever the model has just had to predict.

        The rates are the walls' rise, the air's rise over that, and what is due to the load, the
        losses, the vent, steam that condenses and steam that does not. `kept` of the bias is left.
        """
        rise_k_s, drifts = rates_k_s[0], self._drifts
        lead, load, loss, vent, wet, dry = [rate * rate for rate in rates_k_s[1:]]
        bend = (rise_k_s - self._rise_k_s) / (dt_s + 6.2)
        self._rise_k_s += bend * dt_s
        self._bends += (bend * bend - self._bends) * dt_s / (dt_s + 22)
        self.wetness = 1 if wet else self.wetness / (1 + dt_s / 340)
        self.novelty /= 1 + dt_s / 130
        self.newly_fed /= 1 + dt_s / 300
        self._unrest /= 1 + dt_s / 24
        self._warm /= 1 + dt_s / 160
        for n in range(3):
            drifts[0][n] += dt_s * drifts[1][n]
            drifts[2][n] *= kept
        for row in drifts:
            row[0] += dt_s * row[1]
            row[2] *= kept
        unrest = self._unrest + 0.055 * self._warm
        offset = 3.7e-5 * self._full + 0.24 * lead + 7.6 * self._bends + 4.3e-5 * unrest
        offset += 0.54 * wet + 0.0084 * self.wetness + 0.012 * dry + 0.00065 * vent
        offset += 0.064 * self.novelty * self._rise_k_s**2
        load = 9e-7 * load + 1.6e-7 * loss + 5.2e-6 * self._rise_k_s**2 + 0.00017 * vent
        load += (1.9e-8 + 9.8e-10 * unrest) * self._full + 0.0001 * wet + 2.9e-5 * self.wetness
        drifts[0][0] += dt_s * offset
        drifts[1][1] += dt_s * load
        drifts[2][2] += dt_s * 0.00036 * bias_k * bias_k
        for n, row in enumerate(self._factors):
            row[n] += dt_s * 1.4e-5 * (_FACTOR_VARIANCES[n] - row[n])

    def allow_for_door(self, fall_k: float, above_k: float) -> None:
        """The air is yet to rebound, the walls have lost heat, and food may have gone in."""
        model, drifts, fall = self._model, self._drifts, fall_k * fall_k
        drifts[0][0] += 0.058 * fall
        drifts[1][1] += 0.088 * (min(-fall_k, above_k + 20) * model.loss_w_k / model.wall_j_k) ** 2
        drifts[2][2] += 0.47 * fall
        self._unrest, self.newly_fed = max(self._unrest, fall), 1

    def allow_for_food(self, share: float) -> None:
        """What stands in the oven takes up heat in a new way: it is new, or the draught is."""
        self._factors[4][4] += 0.27 * share
        self._factors[5][5] += 19 * share

    def allow_for_new_heat(self) -> None:
        """The factors were learnt from the other element alone, and may not suit this one."""
        self.novelty = 1
        for n, variance in enumerate(_FACTOR_VARIANCES):
            self._factors[n][n] += 0.93 * variance

    def expect(self, seen: list[float], noise: float) -> float:
        """The variance of the next error. `seen` is what a tenth of each factor does to it."""
        self._of_drifts = drifts = [row[0] + row[2] for row in self._drifts]
        self._of_factors = [sum(a * b for a, b in zip(row, seen)) for row in self._factors]
        self._by_factors = sum(a * b for a, b in zip(self._of_factors, seen))
        return 0.6 * noise + 0.0048 + drifts[0] + drifts[2] + self._by_factors

    def temper(self, error_k: float, variance: float) -> float:
        """The variance by which to judge this error. After a wild one, all is in doubt."""
        tempered = max(variance, (error_k / _WILD) ** 2)
        self._unrest = max(self._unrest, 2100 * (tempered - variance))
        return tempered

    def note_error(self, dt_s: float, error_k: float, variance: float) -> None:
        """Eddies in a real oven make errors that last, where a converter's noise does not."""
        pace = dt_s / (dt_s + _EDDY_S)
        self._trend += (error_k / sqrt(variance) - self._trend) * pace
        rough = min(self._trend * self._trend * (2 - pace) / pace, 8 * self._rough)
        self._rough = max(0.5, self._rough + (rough - self._rough) * dt_s / _ROUGH_S)

    def roughness(self) -> float:
        """By how much lasting errors have of late been larger than the filter allows for."""
        return max(1, self._rough / _USUAL_ROUGH)

    def learn(self, variance: float) -> tuple[list[float], list[float]]:
        """Follow the reading that was expected. Returns the gains of the drifts and the factors."""
        drifts = _narrow(self._drifts, self._of_drifts, variance - self._by_factors)
        return drifts, _narrow(self._factors, self._of_factors, variance)


def _narrow(cover: "list[array[float]]", shared: list[float], variance: float) -> list[float]:
    gains = [each / variance for each in shared]
    for row, gain in zip(cover, gains):
        for n, each in enumerate(shared):
            row[n] -= gain * each
    return gains
