"""The reference values of the five sources, recomputed from the library."""
