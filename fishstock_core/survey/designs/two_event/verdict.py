"""Whether the capture model confirms the agency's estimate, and what to say of the two."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from fishstock_core.errors import NoResult
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Caution, Phrase, about, listed, reason, sentences
from fishstock_core.methods.fitting.likelihood import NotConverged
from fishstock_core.methods.two_event.petersen import ENOUGH_RECAPTURES
from fishstock_core.survey.designs.two_event.model_estimate import Modelled
from fishstock_core.survey.fish.model_strata import WEEK
from fishstock_core.survey.fish.strata import Solution

# The agency's estimate is confirmed within this many of the model's standard errors,
NEAR = 0.5
# if its interval is at least this wide beside the model's, on the log scale.
WIDE_ENOUGH = 0.75
# Or its interval is widened, where that is allowed, unless it goes this far toward the model's upper limit.
FAR_ENOUGH = 0.7
_MATERIAL_SHARE = 0.1
# Fixed, so that the level of the intervals shown cannot change the estimate.
_VERDICT_LEVEL = 0.95
_AGREE = "The two agree, and the agency's interval is wide enough."
_TERM_NAMES = {"group": "the strata entered"}


@dataclass(frozen=True)
class ModelVerdict:
    """Whether the model `confirmed` an estimate, and `why`, in whole sentences.

    The gap between the two is `material` if it is over a tenth and over one standard error. A verdict
    that `widens` confirms the figure, but not its interval.
    """

    confirmed: bool
    material: bool
    why: str
    widens: bool = False


@dataclass(frozen=True)
class ChoiceGrounds:
    """What bears on the choice of estimate, apart from the two estimates themselves.

    `pinned` is the estimate that the study is held to. `allows_for` names the model's terms in words.
    The records are `invented` if they were reconstructed to match a published report. `entered_cv` is the
    error of the rates entered for lost marks. With `gears_differ`, the tests found that they do, and the
    model allows for it. With `may_widen`, a figure that is near enough can take the model's interval.
    """

    pinned: Literal["agency", "model"] | None
    allows_for: str
    invented: bool
    recaptured: int
    entered_cv: float = 0.0
    gears_differ: bool = False
    may_widen: bool = False

    @property
    def is_evidence(self) -> bool:
        """Whether the model's estimate counts for or against another."""
        return not self.invented and self.recaptured >= ENOUGH_RECAPTURES

    def verdict(self, agency: Solution, model: Solution) -> ModelVerdict:
        """The two compared without the error of the entered rates, which moves both alike."""
        if self.entered_cv:
            agency, model = (
                replace(solution, shared_cv=max(solution.shared_cv**2 - self.entered_cv**2, 0) ** 0.5)
                for solution in (agency, model)
            )
        if self.may_widen and _is_near(agency.total, model.total):
            return _verdict_on_interval(agency.total, model.total)
        return verdict_on(agency.total, model.total, self.gears_differ)


def choose(agency: Solution, model: Solution | NoResult, grounds: ChoiceGrounds, level: float) -> Solution:
    """The agency's estimate wherever the model confirms it, else the model's, unless one is pinned."""
    if isinstance(model, NoResult):
        return _unconfirmed(agency, model, grounds)
    verdict = grounds.verdict(agency, model)
    takes_model, outcome = _outcome(verdict, grounds)
    comparison = reason(
        Phrase(
            f"The agency's procedure gives {_in_words(agency.total, level)}. ",
            _model_that_allows_for(grounds),
            f", gives {_in_words(model.total, level)}. ",
            outcome,
        )
    ).text
    if takes_model:
        reasons = list(model.reasons)
        if agency.reasons:
            reasons += [reason("The agency's procedure was followed first.").text, *agency.reasons]
        return replace(model, reasons=tuple(dict.fromkeys([*reasons, comparison])))
    if grounds.is_evidence and verdict.confirmed:
        doubts = model.total.cautions  # a doubt about the check is a doubt about what it confirmed
        agency = replace(agency, as_uncertain_as=model.total if verdict.widens else None)
    else:
        doubts = disagreement(agency.total, model.total, grounds)
    return replace(
        agency, reasons=tuple(dict.fromkeys([*agency.reasons, comparison])), cautions=agency.cautions + doubts
    )


def _unconfirmed(agency: Solution, refusal: NoResult, grounds: ChoiceGrounds) -> Solution:
    """The agency's estimate where there is no model, with a caution if the fit failed or was asked for."""
    fit_failed = isinstance(refusal.error, NotConverged)
    if not fit_failed and grounds.pinned != "model":
        return agency
    message = refusal.message.extended(
        after="So the agency's estimate is shown unconfirmed. It and the composition take any test that "
        "passed at its word, and may be less certain than they look."
    )
    caution = Caution("model_failed", message, "warning" if fit_failed else "note")
    return replace(agency, cautions=(*agency.cautions, caution))


def _outcome(verdict: ModelVerdict, grounds: ChoiceGrounds) -> tuple[bool, str]:
    """Whether the model's estimate is taken in place of the agency's, and why."""
    if grounds.pinned == "model":
        return True, "The study is pinned to the model's estimate."
    if grounds.invented:
        return False, (
            "The records are reconstructed, so the model is no evidence either way, and the agency's "
            "estimate stands."
        )
    if not grounds.is_evidence:
        return False, "With so few recaptures the model can confirm nothing, so the agency's estimate stands."
    if grounds.pinned == "agency":
        return False, sentences(verdict.why, "The study is pinned to the agency's estimate.")
    if verdict.confirmed:
        return False, sentences(verdict.why, "So the agency's estimate stands.")
    return True, sentences(verdict.why, "So the model's estimate is recommended.")


def disagreement(in_use: Estimate, model: Estimate, grounds: ChoiceGrounds) -> tuple[Caution, ...]:
    """A caution if the model does not confirm an estimate that was pinned or chosen in its place."""
    verdict = verdict_on(in_use, model)
    if verdict.confirmed or in_use.is_bound or not grounds.is_evidence:
        return ()
    model_gives = _model_that_allows_for(grounds) + f", gives {_in_words(model, _VERDICT_LEVEL)}"
    if not verdict.material:
        finding = model_gives + ", so this estimate may be less certain than it looks."
        return (Caution("not_confirmed", finding, "note"),)
    gap = model.value / in_use.value - 1
    finding = model_gives + (
        f", {abs(gap):.0%} {'more' if gap > 0 else 'fewer'} than the {about(in_use.value)} in use. "
        "That is a material difference."
    )
    return (Caution("methods_disagree", finding),)


def verdict_on(agency: Estimate, model: Estimate, gears_differ: bool = False) -> ModelVerdict:
    """The model confirms an estimate that is NEAR its own and has an interval that is WIDE_ENOUGH."""
    if agency.is_bound:
        why = (
            "The agency's procedure gives only a lower bound, as when a stratum has no recaptures. The model "
            "borrows from the other strata."
        )
        return ModelVerdict(confirmed=False, material=False, why=why)
    if not _is_near(agency, model):
        return _verdict_on_gap(agency, model, gears_differ)
    if _log_width(agency) < WIDE_ENOUGH * _log_width(model):
        why = (
            "The two are close, but the agency's interval is too narrow: it takes capture to be equal within "
            "each stratum, and the recaptures are too few to show that."
        )
        return ModelVerdict(confirmed=False, material=False, why=why)
    return ModelVerdict(confirmed=True, material=False, why=_AGREE)


def _is_near(agency: Estimate, model: Estimate) -> bool:
    return not agency.is_bound and abs(agency.value - model.value) <= NEAR * model.se


def _verdict_on_interval(agency: Estimate, model: Estimate) -> ModelVerdict:
    """For a figure that stands. Unequal capture errs low, so it is the upper limit that is in doubt."""
    agency_reach, model_reach = (
        estimate.interval(_VERDICT_LEVEL)[1] - agency.value for estimate in (agency, model)
    )
    if agency_reach >= FAR_ENOUGH * model_reach:
        return ModelVerdict(confirmed=True, material=False, why=_AGREE)
    why = (
        "The two agree. The agency's interval takes capture to be equal, which the recaptures are too few to "
        "show, so it is widened to take in the model's."
    )
    return ModelVerdict(confirmed=True, material=False, why=why, widens=True)


def _verdict_on_gap(agency: Estimate, model: Estimate, gears_differ: bool) -> ModelVerdict:
    """For estimates that are too far apart: how far, and the likely cause."""
    gap = abs(agency.value - model.value)
    if agency.value < model.value:
        side = "below"
        cause = (
            "Tests can pass over real differences in capture, and strata allow for them only in part. Fish "
            "that are hard to catch are then undercounted."
        )
        if gears_differ:
            cause = (
                "The gears reached different fish, which the agency's procedure ignores. Those within reach "
                "of the weaker gear are then undercounted."
            )
    else:
        side = "above"
        cause = "That happens when the events favor different fish, or a stratum had few recaptures."
    return ModelVerdict(
        confirmed=False,
        material=gap > max(_MATERIAL_SHARE * agency.value, min(agency.se, model.se)),
        why=f"The agency's estimate is {gap / model.value:.0%} {side} the model's. {cause}",
    )


def allows_for(model: Modelled) -> Phrase:
    """The model's terms in words, such as "length, area and movement"."""
    strata = model.inputs.strata
    term_names = {term: _TERM_NAMES.get(term, term) for term in model.inputs.terms}
    if "area" in term_names and all(map(_names_a_week, strata.names["area"].values())):
        term_names["area"] = "week"
    if strata.period_days > WEEK:
        term_names["week"] = f"{strata.period_days // WEEK}-week period"
    if strata.fish_move and set(strata.names) - {"gear"}:
        term_names["movement"] = "movement"
    return listed(term_names.values())


def _names_a_week(area_label: str) -> bool:
    """Whether a label in the user's data is such as "Week 9", which is all that marks an area as a week."""
    return area_label.startswith("Week ")


def _model_that_allows_for(grounds: ChoiceGrounds) -> Phrase:
    return Phrase("The capture model, which allows for ", grounds.allows_for)


def _in_words(estimate: Estimate, level: float) -> str:
    """Such as "1,200 fish (950 to 1,600)", or "at least 950 fish"."""
    low, high = estimate.interval(level)
    if estimate.is_bound:
        return f"at least {about(low)} fish"
    return f"{about(estimate.value)} fish ({about(low)} to {about(high)})"


def _log_width(estimate: Estimate) -> float:
    low, high = estimate.interval(_VERDICT_LEVEL)
    return math.log(high / max(low, 1))
