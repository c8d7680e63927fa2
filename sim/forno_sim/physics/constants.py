"""Constants that several phenomena share."""

ZERO_C_K = 273.15
ATMOSPHERE_PA = 101325.0
GRAVITY_M_S2 = 9.81
MOLAR_MASS_RATIO = 0.622
"""Of water to dry air."""
WATER_J_KGK = 4190.0
"""The liquid's mean from 0 to 100 °C. Food and ovens must agree on it, or their books would not."""
