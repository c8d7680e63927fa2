"""The rig, which closes the loop between the firmware and a plant. See docs/lockstep.md."""

from forno_sim.rig.faults import FAULT_KINDS, Injection
from forno_sim.rig.record import Record, RigError
from forno_sim.rig.rig import Rig
from forno_sim.rig.runtimes import RUNTIMES, default_runtime, run

__all__ = [
    "FAULT_KINDS",
    "RUNTIMES",
    "Injection",
    "Record",
    "Rig",
    "RigError",
    "default_runtime",
    "run",
]
