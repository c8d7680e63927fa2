"""The type K thermocouple on ITS-90, to undo a converter's straight-line approximation.

Table values and inverse polynomials are from Burns et al. (1993), NIST Monograph 175.
"""

# Microvolts every 10 K from -60 to 130 °C. Interpolating is good to 0.03 K, and costs a
# fraction of the reference function with its exponential.
_COLD_UV = (
    -2243, -1889, -1527, -1156, -778, -392, 0, 397, 798, 1203,
    1612, 2023, 2436, 2851, 3267, 3682, 4096, 4509, 4920, 5328,
)  # fmt: skip

# Millivolts to °C, highest power first.
_BELOW_0 = (
    -5.1920577e-4, -1.0450598e-2, -8.6632643e-2, -3.7342377e-1, -8.9773540e-1,
    -1.0833638, -1.1662878, 25.173462, 0.0,
)  # fmt: skip
_TO_500 = (
    -1.052755e-8, 1.057734e-6, -4.413030e-5, 9.804036e-4, -1.228034e-2,
    8.315270e-2, -2.503131e-1, 7.860106e-2, 25.08355, 0.0,
)  # fmt: skip
_ABOVE_500 = (
    -3.110810e-8, 8.802193e-6, -9.650715e-4, 5.464731e-2, -1.646031, 48.30222, -131.8058,
)  # fmt: skip


def cold_junction_mv(cold_c: float) -> float:
    """Voltage of a junction at `cold_c` against one at 0 °C, from -60 to below 130 °C."""
    position = cold_c * 0.1 + 6
    row = int(position)
    below_uv = _COLD_UV[row]
    return (below_uv + (_COLD_UV[row + 1] - below_uv) * (position - row)) * 0.001


def temperature_c(emf_mv: float) -> float:
    """Temperature of a junction that gives `emf_mv` against one at 0 °C.

    t = Σ dᵢ Eⁱ, within 0.06 K. It stops at -200 and 1372 °C, because the polynomials turn back
    outside their range and would make a very hot junction look cool.
    """
    terms: tuple[float, ...] = _TO_500
    if emf_mv < 0:
        terms, emf_mv = _BELOW_0, max(emf_mv, -5.891)
    elif emf_mv > 20.644:
        terms, emf_mv = _ABOVE_500, min(emf_mv, 54.886)
    celsius = 0.0
    for term in terms:
        celsius = celsius * emf_mv + term
    return celsius
