"""Heat and mass transfer as pure functions, arranged by phenomenon."""
