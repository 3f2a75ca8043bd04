"""The audit of a two-event survey's capture model."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fishstock_core.errors import none_if_refused
from fishstock_core.estimate import Array
from fishstock_core.messages import Phrase, capitalised
from fishstock_core.methods.fitting.terms import Term
from fishstock_core.methods.two_event.petersen import chapman
from fishstock_core.survey.audit import Audit, Coefficient, ReducedData, Rung
from fishstock_core.survey.designs.two_event.model_estimate import Modelled
from fishstock_core.survey.designs.two_event.model_fit import ModelFit
from fishstock_core.survey.designs.two_event.solutions import MODEL, ModelSolution
from fishstock_core.survey.fish.sampled_fish import Fish
from fishstock_core.survey.fish.strata import Solution

_SHRUNK = (
    "An effect on capture that the data do not support is shrunk toward 0, so its learned SD is small. Its "
    "SE is from before the shrinking, as is the estimate's interval."
)
_READING_TERMS = (
    "An effect on capture is the sum of its part for both events and that event's own, so each part alone is "
    "less certain than the sum. Levels are given as departures from their mean. Slope, bend and twist are "
    "the three parts of a curve of length."
)
_READING_STRATA = (
    "'Place' terms say where the fish were at marking. 'Step', 'staying', 'arrival' and 'movement' terms say "
    "where they went. Counts by stratum that the model can follow exactly have no test of fit."
)
_GEARS_MIX = (
    "Where fish move freely between gears, only each gear's catch is known, and not its chance of capture. "
    "The total does not depend on that."
)


def audit_of(model: Modelled, by_model: Solution, in_force: Solution, procedure: Solution) -> Audit:
    """`by_model` is the model's estimate with any corrections. `procedure` has the strata for recapr."""
    fit = ModelFit(model)
    notes = [_READING_TERMS, _SHRUNK] if model.shrunk else [_READING_TERMS]
    if model.inputs.strata.axes:
        notes.append(_READING_STRATA)
    if "gear" in model.inputs.terms:
        notes.append(_GEARS_MIX)
    return Audit(
        model=MODEL,
        quantity="Abundance",
        coefficients=tuple(_coefficients(model)),
        capture=fit.profiles,
        counts=fit.counts,
        fit_tests=fit.tests,
        ladder=tuple(_ladder(model, by_model, in_force)),
        priors=model.prior_check,
        data=(_counts_by_stratum(procedure), *_counts_for_darroch(model.fish), _histories(model)),
        notes=tuple(notes),
    )


def _coefficients(model: Modelled) -> Iterator[Coefficient]:
    design, maximum = model.inputs.design, model.fit.maximum
    used_sd = maximum.prior_precision**-0.5
    for term in design.terms:
        positions, contrasts = design.terms.positions(term.name), _contrasts(term)
        estimates = contrasts @ maximum.coefficients[positions]
        errors = np.sqrt(np.diag(contrasts @ model.fit.covariance[positions, positions] @ contrasts.T))
        is_learned = term.learned or (model.shrunk and term.name in design.effects_on_capture)
        for row, label in zip(range(term.size), term.labels or [""] * term.size):
            yield Coefficient(
                capitalised(term.name),
                label,
                float(estimates[row]),
                float(errors[row]),
                float(design.prior_sd[positions][row]),
                float(used_sd[positions][row]) if is_learned else None,
            )


def _contrasts(term: Term) -> Array:
    """What to report of a term's coefficients. Where each is a level, their mean is another term's part."""
    has_levels = term.size > 1 and all(
        np.isin(columns, (0, 1)).all() and (columns.sum(axis=-1) == 1).all()
        for columns in term.columns.values()
    )
    return np.eye(term.size) - 1 / term.size if has_levels else np.eye(term.size)


def _ladder(model: Modelled, by_model: Solution, in_force: Solution) -> Iterator[Rung]:
    """Chapman's estimate, the model as each trait is added, any corrections, and the estimate in force."""
    counts, traits = model.fish.counts, model.inputs.terms
    yield Rung("All fish pooled (Chapman)", chapman(counts.marked, counts.examined, counts.recaptured))
    for added, trait in enumerate(traits, 1):
        later = traits[added:]
        so_far = none_if_refused(partial(model.varied, without=later)) if later else model
        if so_far:
            yield Rung(f"Allowing for {trait}", so_far.abundance)
    if not math.isclose(by_model.total.value, model.abundance.value):
        yield Rung("Allowing for marks that were lost", by_model.total)
    if not isinstance(in_force, ModelSolution):
        yield Rung(Phrase("In use instead: ", in_force.method), in_force.total)


def _counts_by_stratum(procedure: Solution) -> ReducedData:
    rows = []
    for stratum in procedure.strata:
        counts = stratum.part.fish.counts
        rows.append((stratum.part.label, counts.marked, counts.examined, counts.recaptured))
    return ReducedData(
        "recapr",
        "Counts by stratum",
        "They are the fish marked (n1), examined (n2) and recaptured (m2) in the strata of the agency's "
        "procedure, before any correction for lost marks.",
        ("Stratum", "n1", "n2", "m2"),
        tuple(rows),
        (
            'Nstrat(counts$n1, counts$n2, counts$m2, estimator = "Chapman")',
            'sestrat(counts$n1, counts$n2, counts$m2, estimator = "Chapman")',
        ),
    )


def _counts_for_darroch(fish: Fish) -> Iterator[ReducedData]:
    yield from _counts_by("area", fish)
    yield from _counts_by("gear", replace(fish, area1=fish.gear1, area2=fish.gear2))


def _counts_by(stratum: str, fish: Fish) -> Iterator[ReducedData]:
    """A row for each pair of the fish's areas, at marking and at recapture. `stratum` says what those are."""
    areas = fish.mixing
    if areas is None or not fish.matched.any() or min(areas.recaptures.shape) < 2:
        return
    rows = tuple(
        (
            origin,
            arrival,
            int(areas.marked[row]),
            int(areas.examined[column]),
            int(areas.recaptures[row, column]),
        )
        for column, arrival in enumerate(areas.examined_in)
        for row, origin in enumerate(areas.marked_in)
    )
    shaped = f"nrow = {len(areas.marked_in)}"
    yield ReducedData(
        "recapr",
        f"Counts by {stratum}",
        f"n1 is of the {stratum} of marking, n2 is of the {stratum} of recapture, and m2 is of the pair.",
        ("Marked in", "Recaptured in", "n1", "n2", "m2"),
        rows,
        (
            f"n1 <- matrix(counts$n1, {shaped})[, 1]",
            f"n2 <- matrix(counts$n2, {shaped})[1, ]",
            f"m2 <- matrix(counts$m2, {shaped})",
            "consistencytest(n1 = n1, n2 = n2, stratamat = m2)",
            "NDarroch(n1 = n1, n2 = n2, stratamat = m2)",
        ),
    )


def _histories(model: Modelled) -> ReducedData:
    inputs = model.inputs
    traits: dict[str, list[str | float]] = {
        capitalised(name): [labels[level] for level in levels]
        for name, (labels, levels) in inputs.factors.items()
    }
    if inputs.length is not None:
        traits["Length (mm)"] = np.round(inputs.length, 1).tolist()
    marked_only, examined_only, recaptured = (
        np.round(fish).astype(int) for fish in inputs.tallies.by_history
    )
    rows = tuple(
        (history, int(fish[kind]), *(column[kind] for column in traits.values()))
        for history, fish in (("11", recaptured), ("10", _none_negative(marked_only)), ("01", examined_only))
        for kind in np.flatnonzero(fish)
    )
    use = (
        "Choose Huggins' closed captures with two occasions, and set c equal to the second p. A length is "
        "the mean of its class. Areas, gears and weeks are left out, as a fish may change them."
    )
    return ReducedData("MARK", "Capture histories", use, ("History", "Fish", *traits), rows)


def _none_negative(marked_only: Array) -> Array:
    """A recapture with no tag may be of a kind with no marked fish left. It is taken from the next kind."""
    running = np.minimum(np.maximum.accumulate(np.maximum(marked_only.cumsum(), 0)), marked_only.sum())
    return np.diff(running, prepend=0)
