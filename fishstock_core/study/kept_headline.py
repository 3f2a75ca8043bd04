"""The headline that a study gave when it was saved, kept so that no release changes it unseen."""

import math

from fishstock_core.records.inputs import Frozen, Name

# Smaller changes are rounding, or the error of a search on another machine. Limits are the less steady.
_UNMOVED_VALUE, _UNMOVED_LIMIT, _UNMOVED_FISH = 1e-3, 1e-2, 0.5


class KeptHeadline(Frozen):
    """The abundance that this `software` gave, with its limits at this `level`. None is no such figure."""

    software: Name
    value: float | None = None
    low: float | None = None
    high: float | None = None
    year: int | None = None
    level: float = 0.95
    lower_bound_only: bool = False

    def agrees_with(self, other: "KeptHeadline") -> bool:
        return (
            (self.year, self.lower_bound_only) == (other.year, other.lower_bound_only)
            and _is_unmoved(self.value, other.value, _UNMOVED_VALUE)
            and _is_unmoved(self.low, other.low, _UNMOVED_LIMIT)
            and _is_unmoved(self.high, other.high, _UNMOVED_LIMIT)
        )


class MovedHeadline(Frozen):
    """What the same inputs gave when they were saved, and when they were next opened."""

    old: KeptHeadline
    new: KeptHeadline


def _is_unmoved(old: float | None, new: float | None, share: float) -> bool:
    if old is None or new is None:
        return old is new
    return math.isclose(old, new, rel_tol=share, abs_tol=_UNMOVED_FISH)
