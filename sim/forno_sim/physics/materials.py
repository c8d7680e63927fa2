"""What ovens are built of: k, ρ and cp at 300 K (firebrick at 478 K). Tosi, table 9.1."""

from forno_sim.physics.conduction_solid import Solid

MATERIALS = {
    "carbon steel": Solid.from_capacity(63.9, 7832, 434),
    "stainless steel": Solid.from_capacity(14.9, 7900, 477),
    "aluminium": Solid.from_capacity(237, 2702, 903),
    "copper": Solid.from_capacity(401, 8933, 385),
    "glass": Solid.from_capacity(1.4, 2500, 750),
    "glass fibre": Solid.from_capacity(0.038, 32, 835),
    "polyurethane foam": Solid.from_capacity(0.027, 55, 1210),
    "firebrick": Solid.from_capacity(1.0, 2645, 960),
    "concrete": Solid.from_capacity(1.4, 2300, 880),
    "mortar": Solid.from_capacity(0.72, 1860, 780),
    "pine": Solid.from_capacity(0.12, 510, 1380),
}
