"""A flat mirror hinged along one edge of a level aperture, and as large as it.

Tilt is the angle between the two: 90° is upright, and more leans back. Fluxes are per area of
aperture, for a beam of unit irradiance and a perfect mirror.
"""

from math import atan2, cos, hypot, pi, radians, sin
from typing import NamedTuple


class Beams(NamedTuple):
    direct: float
    """From the sun, less the mirror's shadow."""
    reflected: float
    reflected_cosine: float
    """Of the reflected beam's angle from the vertical."""


def best_tilt_deg(elevation_deg: float) -> float:
    """The tilt β = 60° + ⅔ α, at which the mirror's image just fills the aperture."""
    return 60 + 2 * max(elevation_deg, 0.0) / 3


def beams(
    elevation_deg: float, tilt_deg: float, off_aim_deg: float = 0.0, width_ratio: float = 1.0
) -> Beams:
    """Trace a sun that stands `off_aim_deg` of azimuth away from where the mirror faces.

    Seen along the hinge the sun is at α, and its reflection falls at γ = 180° + α − 2β. The mirror
    catches sin(β − α), of which the aperture has room for sin γ; past α = β it casts a shadow
    instead. Off aim, image and shadow slide along the hinge, which is `width_ratio` times as long
    as the mirror is high.
    """
    if elevation_deg <= 0:
        return Beams(0.0, 0.0, 0.0)
    elevation, tilt, off_aim = map(radians, (elevation_deg, tilt_deg, off_aim_deg))
    up, ahead = sin(elevation), cos(elevation) * cos(off_aim)
    aside = abs(cos(elevation) * sin(off_aim))
    profile, in_plane = atan2(up, ahead), hypot(up, ahead)
    is_behind = profile >= tilt
    fall = profile if is_behind else pi + profile - 2 * tilt
    caught, room = abs(sin(tilt - profile)), sin(fall)
    if caught == 0 or room <= 0:
        return Beams(up, 0.0, 0.0)

    # The image is a parallelogram, sheared by the slide of the highest ray that lands.
    slide = min(room / caught, 1.0) * sin(tilt) * aside / (in_plane * room * width_ratio)
    kept = 1 - slide / 2 if slide < 1 else 1 / (2 * slide)
    image = in_plane * min(caught, room) * kept
    if is_behind:
        return Beams(max(up - image, 0.0), 0.0, 0.0)
    return Beams(up, image, in_plane * room)


def trough_concentration(opening_deg: float, off_axis_deg: float = 0.0) -> float:
    """Flux between two facing mirrors over that of the beam, after one reflection at most.

    Moura (2007), section 4.2.1.4. It holds until one mirror shades the other, at half the opening.
    """
    tilt_deg, level = 90 + opening_deg / 2, cos(radians(off_axis_deg))
    sides = (beams(90 - off_axis_deg, tilt_deg, facing_deg) for facing_deg in (0.0, 180.0))
    return level + sum(side.direct - level + side.reflected for side in sides)
