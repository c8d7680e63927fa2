"""The `forno` command and the host-side tools behind it."""
