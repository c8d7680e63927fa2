"""What the firmware needs from the board it runs on: the seam with the real world or the rig.

`pico` provides it on a real board and `lockstep` under the simulator. The protocols exist for
type checkers only.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Bus(Protocol):
        """One chip on the SPI bus."""

        def transfer(self, send: bytearray, receive: bytearray) -> None:
            """Select the chip, clock `send` out and as many bytes in, and deselect it."""

    class Hardware(Protocol):
        """Clock, pins, SPI bus, serial port and flash. Only `idle` and `save` take time."""

        def ticks_ms(self) -> int:
            """Milliseconds, wrapping at 2^30."""

        def idle(self, duration_ms: int) -> None:
            """Let this much time pass."""

        def set_pin(self, gpio: int, high: bool) -> None:
            """Drive an output."""

        def bus(self, select_gpio: int, mode: int) -> Bus:
            """The chip behind a select line, clocked in this SPI mode."""

        def read(self) -> bytes:
            """Some of what has arrived on the serial port, possibly nothing."""

        def write(self, data: bytes) -> int:
            """Send what the serial port takes without waiting, and return how much that was."""

        def load(self, name: str) -> bytes | None:
            """A file from flash; None if there is none."""

        def save(self, name: str, data: bytes) -> None:
            """Replace a file, so that a power cut leaves the old one or the new."""
