"""The kill of an organism, from its D and z values."""

import math

from forno_board import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.checks import Table

D_S = (0.01, 100_000)
AT_C = (45, 125)
Z_K = (2, 30)
LOGS = (0.1, 20)
MOST_LOGS = 999.0
_LN_10 = 2.302585


class Pasteurisation:
    """At `at_c` nine in ten die every `d_s`, and `z_k` hotter they die ten times as fast."""

    def __init__(self, table: "Table") -> None:
        self._d_s = checks.number(table, "d_s", *D_S)
        self._at_c = checks.number(table, "at_c", *AT_C)
        self.per_k = _LN_10 / checks.number(table, "z_k", *Z_K)
        """The rate's growth for each kelvin, as a share of itself."""

    def logs(self, duration_s: float, from_c: float, to_c: float) -> float:
        """Tenfold reductions while the temperature goes steadily from one value to another."""
        # The cap keeps the exponential within single precision.
        rate = math.exp(min(40.0, self.per_k * (max(from_c, to_c) - self._at_c))) / self._d_s
        spread = self.per_k * abs(to_c - from_c)
        return duration_s * rate * ((1.0 - math.exp(-spread)) / spread if spread > 0.01 else 1.0)
