"""From converter chips on the SPI bus to clean temperatures. Start at `channel`."""
