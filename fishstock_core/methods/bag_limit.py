"""What a daily bag limit does to harvest, from a creel survey's fish kept per angler."""

from dataclasses import dataclass

import numpy as np

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array


@dataclass(frozen=True)
class BagEffect:
    """`harvest` is relative to the creel's. `anglers_affected` would keep a different number of fish."""

    harvest: float
    anglers_affected: float
    extrapolated: bool


def bag_effect(anglers: Array, limit: int | None, creel_limit: int | None, keeps_going: float) -> BagEffect:
    """Harvest in proportion to Σ anglers(k)·min(k, limit), where `anglers[k]` kept k fish.

    Assumes that anglers fish as before and release what they may not keep. A creel cannot show what anglers
    who filled its limit would have kept: each is taken to keep one more fish with chance `keeps_going`, and
    so on up to the new limit. None means no limit.
    """
    kept = np.arange(len(anglers))
    harvest = float(anglers @ kept)
    if harvest == 0:
        raise InputError(
            "No angler in the creel kept a fish, so the effect of a bag limit cannot be estimated."
        )
    if creel_limit is not None and (limit is None or limit > creel_limit):
        filled = float(anglers[creel_limit:].sum())
        more = (
            keeps_going
            * (1 - (0 if limit is None else keeps_going ** (limit - creel_limit)))
            / (1 - keeps_going)
        )
        return BagEffect(1 + filled * more / harvest, filled * keeps_going / float(anglers.sum()), True)
    if limit is None or limit == creel_limit:
        return BagEffect(1.0, 0.0, False)
    return BagEffect(
        float(anglers @ np.minimum(kept, limit)) / harvest,
        float(anglers[limit + 1 :].sum() / anglers.sum()),
        False,
    )
