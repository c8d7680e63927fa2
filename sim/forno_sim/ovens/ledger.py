"""A running check that a conserved quantity is conserved."""


class Ledger:
    """Adds up what crosses a boundary, for comparison with what is found inside it."""

    def __init__(self, opening: float, resolution: float) -> None:
        """`resolution` is the least turnover worth judging by, so that rounding is no error."""
        self._opening = opening
        self._net = 0.0
        self._turnover = resolution

    def book(self, gained: float, lost: float) -> None:
        self._net += gained - lost
        self._turnover += max(abs(gained), abs(lost))

    def residual(self, stored: float) -> float:
        """The amount unaccounted for, as a share of all that has crossed the boundary."""
        return (stored - self._opening - self._net) / self._turnover
