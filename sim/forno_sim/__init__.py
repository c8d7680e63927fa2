"""Forno's simulator: physics, ovens, foods, emulated chips and the rig that closes the loop."""
