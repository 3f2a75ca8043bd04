"""The audit of a closed survey: its terms and fit, the way to the estimate, and the data for MARK."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from fishstock_core.errors import result_or_none
from fishstock_core.estimate import Estimate, proportion, total
from fishstock_core.messages import listed
from fishstock_core.methods.closed import departures
from fishstock_core.records.captures import Records
from fishstock_core.survey.audit import Audit, CaptureProfile, ReducedData, Rung
from fishstock_core.survey.designs.closed.priors import Methods, prior_check
from fishstock_core.survey.designs.closed.stratum import ClosedStratum
from fishstock_core.survey.designs.closed.stratum_audit import StratumAudit

_STEPS: dict[departures.Cause, str] = {
    "length": "Adding length",
    "differences": "Adding differences between fish",
    "response": "Adding an earlier capture",
    "response_and_time": "Adding an earlier capture with the occasion",
}
_HOW_WEIGHED = (
    "Each further term moves the estimate only as far as the catches bear it out, so a step may be far short "
    "of that model's own estimate, or none. The priors that are halved and doubled include those that say "
    "how far. Only the last step has the interval that allows for all the models."
)
_NOT_TERMS = (
    "Area and gear are not terms of the model. Their plots give the share of the fish that were caught "
    "again, by where or how each was first caught, leaving out the last occasion."
)
_ONLY_TOTALS = (
    "The counts are compared with what they would be if all fish were equally easy to catch on any one "
    "occasion. Differences between fish cannot be tested without full capture histories."
)


def audit_of(methods: Methods, in_force: Rung, labels: Sequence[str], records: Records | None) -> Audit:
    """The workings of strata that are estimated by these `methods`, on occasions with these `labels`."""
    parts = [StratumAudit(stratum, method, labels, len(methods) > 1) for stratum, method in methods.items()]
    observed = tuple(_recapture_rates(records)) if records else ()
    names = listed(list(dict.fromkeys(part.model_name for part in parts)))
    return Audit(
        model=f"Closed population, by {names}",
        quantity="Abundance",
        coefficients=tuple(coefficient for part in parts for coefficient in part.coefficients()),
        capture=(*(profile for part in parts for profile in part.capture()), *observed),
        counts=tuple(count for part in parts for count in part.counts()),
        fit_tests=tuple(test for part in parts for test in part.fit_tests()),
        ladder=(*_ladder(methods), in_force),
        priors=prior_check(methods),
        data=tuple(table for part in parts if (table := _for_mark(part))),
        notes=tuple(_notes(parts, names, bool(observed))),
    )


def _notes(parts: Sequence[StratumAudit], model_names: str, has_observed_rates: bool) -> Iterator[str]:
    yield (
        f"The chances of capture and the expected counts are those of {model_names}, the nearest single "
        "model to the estimate in force. The tests of fit are approximate, and join small counts."
    )
    if any(_weighed(part.stratum, part.method) for part in parts):
        yield _HOW_WEIGHED
    if not all(part.model for part in parts):
        yield _ONLY_TOTALS
    if has_observed_rates:
        yield _NOT_TERMS


def _weighed(stratum: ClosedStratum, method: str) -> departures.SimpleFirst | None:
    return stratum.fits.simple_first if method == "average" else None


def _ladder(methods: Methods) -> Iterator[Rung]:
    """From M0 by one term at a time. A stratum that lacks a step keeps the estimate of the step before."""
    by_stratum = [_steps(stratum, method) for stratum, method in methods.items()]
    order = ("Fish and occasions alike (M0)", "Adding the occasion (Mt)", "Correcting for few recaptures")
    latest: list[Estimate | None] = [None] * len(by_stratum)
    for position, step in enumerate((*order, *_STEPS.values())):
        reached = [steps[position] for steps in by_stratum]
        latest = [estimate or before for estimate, before in zip(reached, latest)]
        if any(reached) and all(latest):
            yield Rung(step, total(filter(None, latest)))


def _steps(stratum: ClosedStratum, method: str) -> list[Estimate | None]:
    """The stratum's estimate after each step of the ladder, or None for a step that it does not take."""
    pooled, by_time = (result_or_none(stratum.classical[name]) for name in ("M0", "Mt"))
    weighed = _weighed(stratum, method)
    if weighed is None:
        return [pooled, None if method in ("M0", "Mb") else by_time, *[None] * (1 + len(_STEPS))]
    steps = [pooled, by_time, weighed.simple]
    taken: dict[departures.Departure, float] = {}
    for cause in _STEPS:
        taken |= {departure: move for departure, move in weighed.moves.items() if departure.cause == cause}
        was_fitted = any(departure.cause == cause for departure in weighed.departures)
        steps.append(weighed.after(taken) if was_fitted else None)
    return steps


def _recapture_rates(records: Records) -> Iterator[CaptureProfile]:
    """The share of the tagged fish that were caught again, by the area and gear of their first capture."""
    tagged = records.counted[records.counted.fish_id >= 0].sort_values("occasion", kind="stable")
    first = tagged.assign(again=tagged.fish_id.duplicated(keep=False)).drop_duplicates("fish_id")
    first = first[first.occasion < tagged.occasion.max()]
    columns: tuple[Literal["area", "gear"], ...] = ("area", "gear")
    for by in columns:
        tallies = first[first[by].fillna("") != ""].groupby(by).again.agg(["sum", "size"])
        if len(tallies) > 1:
            rates = [proportion(again, fish) for again, fish in tallies.to_numpy()]
            chance, low, high = np.array([(rate.value, *rate.interval()) for rate in rates]).T
            yield CaptureProfile(
                by,
                "Caught again (observed)",
                tuple(map(str, tallies.index)),
                chance,
                low,
                high,
                "Share caught again",
            )


def _for_mark(part: StratumAudit) -> ReducedData | None:
    """The stratum's histories, with lengths if the models use them. None if there are only totals."""
    histories = part.stratum.fits.histories
    if histories is None:
        return None
    seen, fish, removed = histories.known()
    length = histories.fish.length[~histories.fish.lost]
    by_length = part.stratum.fits.by_length
    use = "Choose the data type Closed Captures, and Full Likelihood p and c."
    if by_length:
        length = np.where(np.isfinite(length), length, np.nanmean(length)).round(1)
        use = (
            "Choose the data type Closed Captures, and Huggins' p and c, with length as an individual "
            "covariate. A fish that was not measured has the mean length."
        )
    if histories.fish.lost.any():
        use += " Recaptures that had lost their tags are left out, so MARK's estimate will be higher."
    tallies: Counter[tuple[str, int, float]] = Counter()
    for digits, count, gone, fish_length in zip(
        np.where(seen, "1", "0").tolist(), fish.tolist(), removed, length
    ):
        tallies["".join(digits), -1 if gone else 1, float(fish_length) if by_length else 0.0] += count
    columns = ("History", "Fish", "Length (mm)") if by_length else ("History", "Fish")
    rows = tuple(
        (history, sign * count, fish_length)[: len(columns)]
        for (history, sign, fish_length), count in sorted(tallies.items(), reverse=True)
    )
    return ReducedData("MARK", part.titled("Capture histories"), use, columns, rows)
