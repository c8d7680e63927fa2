"""Relays switched in software windows, and the toggled pin that holds the contactor."""

from forno_board import pins, ticks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.hardware import Hardware

SLOT_MS = 100
"""Five cycles at 50 Hz and six at 60 Hz, so a zero-cross relay passes whole cycles on both."""
WINDOW_SLOTS = 20
EXPIRY_MS = 3000
_BOTTOM = 1


def switch_off(hardware: "Hardware") -> None:
    """Drive every output low. It needs no state, so it works whatever else has gone wrong."""
    hardware.set_pin(pins.CONTACTOR, False)
    for gpio in pins.RELAYS:
        hardware.set_pin(gpio, False)


class Outputs:
    """Turns duties into one pulse a window for each relay, for as long as they are renewed."""

    def __init__(self, hardware: "Hardware") -> None:
        count = len(pins.RELAYS)
        self._hardware = hardware
        self._duties = [0.0] * count
        self._owed = [0.0] * count
        self._pulses = [0] * count
        """Bit n is set if the relay is on in slot n of this window."""
        self._levels = [False] * count
        self._on_slots = [0] * count
        self._slots = 0
        self._position = 0
        self._live = False
        self._renewed_ms = 0
        self._pump = False

    def renew(self, now_ms: int, duties: list[float]) -> None:
        """Hold the contactor, and use these duties from the next window on. Zero acts at once."""
        self._live = True
        self._renewed_ms = now_ms
        for index, duty in enumerate(duties):
            if duty > 0.0:
                self._duties[index] = min(duty, 1.0)
            else:  # NaN lands here too
                self._cancel(index)

    def cut(self) -> None:
        """Everything off now, the contactor too."""
        if self._live:
            switch_off(self._hardware)
            self._live = self._pump = False
            for index in range(len(self._levels)):
                self._cancel(index)
                self._levels[index] = False

    def slot(self, now_ms: int) -> None:
        """Set the pins for the next `SLOT_MS`."""
        self._slots += 1
        if not self._live:
            return
        if ticks.between(self._renewed_ms, now_ms) > EXPIRY_MS:
            self.cut()
            return
        self._pump = not self._pump
        self._hardware.set_pin(pins.CONTACTOR, self._pump)
        if self._position == 0:
            self._plan_window()
        bit = 1 << self._position
        for index, pulse in enumerate(self._pulses):
            level = pulse & bit != 0
            if level:
                self._on_slots[index] += 1
            if level != self._levels[index]:
                self._levels[index] = level
                self._hardware.set_pin(pins.RELAYS[index], level)
        self._position = (self._position + 1) % WINDOW_SLOTS

    def take_delivered(self) -> list[float]:
        """The share of the time since the last call that each relay was on."""
        slots = self._slots or 1
        delivered = [on / slots for on in self._on_slots]
        self._slots = 0
        for index in range(len(delivered)):
            self._on_slots[index] = 0
        return delivered

    def _cancel(self, index: int) -> None:
        self._duties[index] = self._owed[index] = 0.0
        self._pulses[index] = 0

    def _plan_window(self) -> None:
        for index, duty in enumerate(self._duties):
            wanted = duty * WINDOW_SLOTS + self._owed[index]
            length = min(int(wanted + 0.5), WINDOW_SLOTS)
            self._owed[index] = wanted - length
            pulse = (1 << length) - 1
            # The bottom heater takes the end of the window, so the two overlap only if they must.
            self._pulses[index] = pulse << (WINDOW_SLOTS - length) if index == _BOTTOM else pulse
