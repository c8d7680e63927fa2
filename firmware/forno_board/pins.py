"""The pin map, as GPIO numbers of a Pico or Pico 2."""

OUTPUTS = ("top", "bottom", "fan", "steam", "vent")
"""Names of the relays. Duties are always listed in this order."""

RELAYS = (2, 3, 4, 5, 6)
CONTACTOR = 7
"""Toggled to hold the series contactor through a charge pump; a steady level drops it."""

SPI_ID = 0
SPI_MISO = 16
SPI_SCK = 18
SPI_MOSI = 19
SELECTS = (17, 20, 21, 22)
"""Select lines of thermocouple channels 1 to 4."""
