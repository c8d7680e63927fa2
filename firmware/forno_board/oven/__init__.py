"""The board's lumped model of its oven, and the observer that keeps it true to the probe."""
