"""The error that the `forno` command shows as a sentence instead of a traceback."""


class FornoError(Exception):
    """Something the user can put right. The message names the cause and the way out."""
