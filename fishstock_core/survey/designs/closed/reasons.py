"""Why the simple estimate of a closed population stands, or why it was left."""

from fishstock_core.errors import result_or_raise
from fishstock_core.messages import about, listed, reason
from fishstock_core.methods.closed.departures import SimpleFirst
from fishstock_core.survey.designs.closed.likelihood_fits import ClosedFits

# Each as a clause that can follow "that".
CAUSES = {
    "length": "size affected capture",
    "differences": "some fish were always harder to catch",
    "response": "being caught changed a fish's chance of capture",
    "response_and_time": "being caught changed a fish's chance of capture",
}
# A cause is named if it moved the estimate by at least this share of the greatest move.
_WORTH_NAMING = 0.2
_WHY_WIDE = (
    "The interval is wider than the simple model's own, because a few occasions cannot rule out fish that "
    "differ or grow wary."
)


def why_this_estimate(fits: ClosedFits) -> list[str]:
    """The reasons for the estimate that is made from all the models."""
    if fits.simple_first is None:
        return [reason(_why_averaged(fits)).text]
    if fits.simple_first.moves:
        return [reason(_why_left(fits.simple_first)).text]
    return [reason(_why_it_stands(fits.simple_first)).text, reason(_WHY_WIDE).text]


def _why_it_stands(weighed: SimpleFirst) -> str:
    opening = "The simple estimate stands. It takes all fish to be equally easy to catch on any one occasion"
    signs = dict.fromkeys(CAUSES[departure.cause] for departure in weighed.departures if departure.lead)
    if weighed.discounted:
        return (
            f"{opening} (model Mt). Model {weighed.discounted} fits better, but the catches give too little "
            "ground for the large change that it would make."
        )
    if not signs:
        return f"{opening} (model Mt), and the catches give no good evidence against that."
    return (
        f"{opening} (model Mt). There is some sign that {listed(list(signs))}, but too little to change "
        "the estimate."
    )


def _why_left(weighed: SimpleFirst) -> str:
    greatest = max(map(abs, weighed.moves.values()))
    causes = dict.fromkeys(
        CAUSES[departure.cause]
        for departure, move in weighed.moves.items()
        if abs(move) >= _WORTH_NAMING * greatest
    )
    change = weighed.abundance.value / weighed.simple.value - 1
    return (
        f"The simple estimate (model Mt) is {about(weighed.simple.value)} fish, but the catches suggest that "
        f"{listed(list(causes))}. So it was {'raised' if change > 0 else 'lowered'} by {abs(change):.0%}, "
        "which is as far toward the models that allow for that as the evidence goes."
    )


def _why_averaged(fits: ClosedFits) -> str:
    weights = result_or_raise(fits.average).weights
    leading = max(weights, key=weights.__getitem__)
    effects = ["the occasion", "an earlier capture"]
    if fits.counts:
        effects.append("differences between fish")
    finding = (
        f"No test can settle whether {listed(effects)} affected capture, so {len(weights)} models are "
        f"averaged by how well they fit. {leading} has the most weight, {weights[leading]:.0%}."
    )
    if fits.by_length:
        finding += " All allow for length."
    return finding
