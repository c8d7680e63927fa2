"""Losses of a heated rig, and one oven's power beside another's. da Silva (2001), eqs. 74 to 80."""

from math import hypot

from forno_sim.physics.walls import Layer, plane_k_w


def insulation_loss_w(inside_c: float, outside_c: float, layer: Layer, area_m2: float) -> float:
    """Q = ΔT k A/e, with the lagging taken as flat. Eqs. 74 and 75."""
    return (inside_c - outside_c) / plane_k_w(layer, area_m2)


def power_density_w_m3(power_w: float, volume_m3: float) -> float:
    """Power for each cubic metre of chamber. Eqs. 78 and 79."""
    if not volume_m3 > 0:
        raise ValueError(f"A chamber's volume must be more than 0, not {volume_m3} m³.")
    return power_w / volume_m3


def saving_fraction(density_w_m3: float, reference_w_m3: float) -> float:
    """1 − P/P_reference. Eq. 80. It is a saving only if both ovens do the same work."""
    if not reference_w_m3 > 0:
        raise ValueError(f"The reference power must be more than 0, not {reference_w_m3} W/m³.")
    return 1 - density_w_m3 / reference_w_m3


def power_uncertainty_w(
    voltage_v: float, voltage_error_v: float, current_a: float, current_error_a: float
) -> float:
    """Of P = V I, with independent errors: δP = √((V δI)² + (I δV)²)."""
    return hypot(voltage_v * current_error_a, current_a * voltage_error_v)
