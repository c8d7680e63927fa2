"""`python -m forno`, for when the `forno` script is not on the PATH."""

from forno.cli import main

main()
