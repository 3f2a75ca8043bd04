"""Whether the estimate of a closed population hangs on its priors."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fishstock_core.errors import result_or_raise
from fishstock_core.estimate import Estimate, total
from fishstock_core.messages import Caution
from fishstock_core.survey.audit import HALF, TWICE, PriorCheck, is_material
from fishstock_core.survey.designs.closed.stratum import ClosedStratum

# Each stratum, with the key of the method that estimates it.
Methods = Mapping[ClosedStratum, str]
# Weighing the same fits again misses a little of what new fits would change, so its change is enlarged.
_ALLOWANCE = 1.3


def prior_check(methods: Methods) -> PriorCheck | None:
    """The total with every prior SD halved and doubled. None if no method in force has priors."""
    if "average" not in methods.values():
        return None

    def with_priors(scale: float) -> Estimate | None:
        parts = [
            stratum.fits.with_priors(scale) if method == "average" else _stated(stratum, method)
            for stratum, method in methods.items()
        ]
        return total(filter(None, parts)) if all(parts) else None

    return PriorCheck(_stated_total(methods), with_priors(HALF), with_priors(TWICE))


def prior_cautions(methods: Methods) -> Iterator[Caution]:
    """The caution if the priors matter. The models are fitted again only if they nearly do without that.

    It is only a note where the estimate stays near the simple one and its interval takes in the others,
    and there is none if it then is the simple one.
    """
    weighed = [
        stratum.fits.simple_first
        for stratum, method in methods.items()
        if method == "average" and stratum.fits.simple_first
    ]
    if not weighed:
        return
    stated = _stated_total(methods)

    def nearly_matters(scale: float) -> bool:
        change = sum(replace(part, prior_scale=scale).value - part.value for part in weighed)
        return is_material(stated, stated.value + _ALLOWANCE * change)

    check = prior_check(methods) if nearly_matters(HALF) or nearly_matters(TWICE) else None
    if check is None:
        return
    low, high = stated.interval()
    taken_in = all(low <= other.value <= high for other in (check.halved, check.doubled) if other)
    if taken_in and not any(part.moves for part in weighed):
        return
    is_slight = taken_in and not any(part.moved_far for part in weighed)
    for caution in check.cautions():
        yield replace(caution, severity="note") if is_slight else caution


def _stated_total(methods: Methods) -> Estimate:
    return total(_stated(stratum, method) for stratum, method in methods.items())


def _stated(stratum: ClosedStratum, method: str) -> Estimate:
    return result_or_raise(stratum.classical.get(method) or stratum.estimates[method])
