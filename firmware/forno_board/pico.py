"""The real board: the one module that imports `machine`."""

import errno
import os
import select
import sys
import time

import machine

from forno_board import pins

_SPI_HZ = 1_000_000
_BYTES_PER_CALL = 128


class _Chip:
    """One converter on the shared bus."""

    def __init__(self, spi: machine.SPI, select_pin: machine.Pin, mode: int) -> None:
        self._spi = spi
        self._select = select_pin
        self._phase = mode & 1

    def transfer(self, send: bytearray, receive: bytearray) -> None:
        # The chips differ in clock phase, so it is set for each transfer.
        self._spi.init(baudrate=_SPI_HZ, polarity=0, phase=self._phase)
        self._select.value(0)
        try:
            self._spi.write_readinto(send, receive)
        finally:
            self._select.value(1)


class Pico:
    """`hardware.Hardware` on an RP2040 or RP2350. Making one switches every output off."""

    def __init__(self) -> None:
        out = machine.Pin.OUT
        self._outputs = {n: machine.Pin(n, out, value=0) for n in pins.RELAYS + (pins.CONTACTOR,)}
        self._selects = {n: machine.Pin(n, out, value=1) for n in pins.SELECTS}
        self._spi = machine.SPI(
            pins.SPI_ID,
            _SPI_HZ,
            sck=machine.Pin(pins.SPI_SCK),
            mosi=machine.Pin(pins.SPI_MOSI),
            miso=machine.Pin(pins.SPI_MISO),
        )
        self._readable = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable = select.poll()
        self._writable.register(sys.stdout, select.POLLOUT)

    def ticks_ms(self) -> int:
        return time.ticks_ms()  # type: ignore[return-value]

    def idle(self, duration_ms: int) -> None:
        time.sleep_ms(duration_ms)

    def set_pin(self, gpio: int, high: bool) -> None:
        self._outputs[gpio].value(high)

    def bus(self, select_gpio: int, mode: int) -> _Chip:
        return _Chip(self._spi, self._selects[select_gpio], mode)

    def load(self, name: str) -> bytes | None:
        try:
            with open(name, "rb") as file:
                return bytes(file.read())
        except OSError as error:
            if error.args[0] != errno.ENOENT:
                raise
            return None

    def save(self, name: str, data: bytes) -> None:
        with open(name + ".new", "wb") as file:
            file.write(data)
        os.rename(name + ".new", name)  # Atomic on littlefs.

    # A ready port promises one byte and no more; asking for two could block the loop.

    def read(self) -> bytes:
        data = bytearray()
        while len(data) < _BYTES_PER_CALL and self._readable.poll(0):
            byte = sys.stdin.buffer.read(1)
            if not byte:
                break
            data.extend(byte)
        return bytes(data)

    def write(self, data: bytes) -> int:
        sent = 0
        while sent < min(len(data), _BYTES_PER_CALL) and self._writable.poll(0):
            sys.stdout.buffer.write(data[sent : sent + 1])
            sent += 1
        return sent
