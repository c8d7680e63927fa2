"""Times and temperatures as people read them."""


def duration(seconds: float) -> str:
    """To the second, or from an hour and a half up to the minute."""
    minutes, rest_s = divmod(round(seconds), 60)
    if minutes >= 90:
        return f"{minutes // 60} h {minutes % 60:02} min"
    return f"{minutes} min {rest_s} s"


def rough_duration(seconds: float) -> str:
    """No finer than a forecast deserves."""
    return f"{seconds / 60:.0f} min" if 600 <= seconds < 5370 else duration(round(seconds, -1))


def temperature(celsius: float) -> str:
    """In both scales, each kept whole on its line."""
    return f"{celsius:.1f}\u00a0°C ({celsius * 1.8 + 32:.0f}\u00a0°F)"
