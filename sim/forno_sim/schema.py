"""The base of every table that a person writes in an oven or recipe file."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """Immutable and hashable; unknown keys, NaN and infinity are refused.

    Every number has bounds, and its key ends in its unit. Temperatures end in `_c`, which lets the
    file reader accept the same key ending in `_f`; temperature differences end in `_k`.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
