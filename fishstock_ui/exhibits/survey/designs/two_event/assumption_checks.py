"""The verdict on each assumption of a two-event survey."""

import numpy as np

from fishstock_core.errors import result_or_none
from fishstock_core.messages import Phrase, capitalised, conclusion, listed, sentences
from fishstock_core.methods.two_event.selectivity_case import SelectivityCase
from fishstock_core.study.model import LossRate
from fishstock_core.survey.designs.two_event.lost_marks import in_words
from fishstock_core.survey.designs.two_event.survey import TwoEvent
from fishstock_core.survey.fish.diagnostics import recaptured_against_not
from fishstock_core.survey.fish.sampled_fish import Fish, labels_in
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.survey.assumptions import Assumption, Check, Verdict, second_mark_check

# For each trait by which capture can differ: the groups of fish it makes, and what to say if it does not.
_GROUPS = {"length": "sizes", "sex": "sexes", "area": "areas", "gear": "gears"}
_CAUGHT_ALIKE = {
    "length": "Marked, examined and recaptured fish were of much the same sizes.",
    "sex": "Males and females were recaptured at much the same rate.",
    "area": "Fish were about as easy to catch in each area.",
    "gear": "Each gear's fish were recaptured, and found marked, at much the same rate.",
}
# The kinds of caution which say that unequal capture may have biased the estimate in use.
_DOUBTS_OF_CAPTURE = ("methods_disagree", "not_confirmed", "unequal_capture")


def checks(survey: TwoEvent) -> dict[Assumption, Check]:
    """A verdict on each assumption, for the estimate in use."""
    return {
        Assumption.CLOSURE: _closure(survey),
        Assumption.SIZE: _size(survey),
        Assumption.SEX: _sex(survey),
        Assumption.AREA: _area(survey),
        Assumption.GEAR: _gear(survey),
        Assumption.TAG_LOSS: _tag_loss(survey),
        Assumption.FALLBACK: _lost_marks(
            survey, survey.choices.fallback, "dropped back", "Salmon may drop back or leave after tagging"
        ),
        Assumption.HANDLING_DEATHS: _lost_marks(
            survey, survey.choices.handling_deaths, "died of handling", "Fish may die after release"
        ),
    }


def _closure(survey: TwoEvent) -> Check:
    """Judged by growth and by the time between events, which is all that two events can show."""
    limitation = "Two events cannot show fish entering or leaving."
    if survey.as_at_marking.correction:
        return Check(
            Verdict.ALLOWED,
            f"Fish grew between the events, and lengths are corrected where that matters. {limitation}",
        )
    if survey.grew:
        return Check(
            Verdict.CAUTION,
            "Fish grew between the events, and that is not corrected. Any that grew into the sizes caught "
            "inflate the estimate.",
        )
    evidence = []
    if (days := _days_between_events(survey.fish)) is not None:
        evidence.append(f"the events were about {words.counted(days, 'day')} apart")
    if survey.growth:
        evidence.append("recaptured fish had not grown")
    if not evidence:
        return Check(
            Verdict.UNTESTED, "There are no dates, and too few fish were measured twice to show growth."
        )
    return Check(Verdict.CLEAR, Phrase(capitalised(listed(evidence)), ". ", limitation))


def _days_between_events(fish: Fish) -> int | None:
    """From the median day of one event to that of the next. None if either has no dates."""
    first_days, second_days = (days[np.isfinite(days)] for days in (fish.day1, fish.day2))
    if not len(first_days) or not len(second_days):
        return None
    return round(float(np.median(second_days) - np.median(first_days)))


def _size(survey: TwoEvent) -> Check:
    """Judged by the customary tests or by those of recaptured against other fish, whichever find more."""
    if survey.size is None:
        if "group" in survey.solution.split_by:
            return Check(
                Verdict.ALLOWED,
                "There are no lengths to test, but each stratum entered is estimated on its own.",
            )
        return Check(Verdict.UNTESTED, "It needs the lengths of marked, examined and recaptured fish.")
    separate_tests = recaptured_against_not(survey.fish, survey.settings).values()
    rejections = sum(test.p < survey.settings.alpha for test in separate_tests)
    return _equal_capture(survey, "length", max(_selective_events(survey.size.case), rejections))


def _sex(survey: TwoEvent) -> Check:
    if survey.sex is None or survey.sex.case is None:
        return Check(Verdict.UNTESTED, "Too few fish were sexed.")
    return _equal_capture(survey, "sex", _selective_events(survey.sex.case))


def _selective_events(case: SelectivityCase) -> int:
    """How many of the two events favored some fish."""
    return 2 - len(case.fair_events)


def _area(survey: TwoEvent) -> Check:
    tests, alpha = survey.areas, survey.settings.alpha
    if tests is None or tests.marked_fraction is None or tests.recapture_rate is None:
        return Check(Verdict.UNTESTED, "It needs two or more areas in each event.")
    selective_events = sum(test.p < alpha for test in (tests.marked_fraction, tests.recapture_rate))
    fish_mixed = tests.mixing is not None and tests.mixing.p >= alpha
    if selective_events == 2 and fish_mixed and not survey.solution.split_by:
        return Check(
            Verdict.CLEAR, "Capture differed between areas, but marked fish mixed enough to even that out."
        )
    return _equal_capture(survey, "area", selective_events)


def _gear(survey: TwoEvent) -> Check:
    fish = survey.fish
    if any(survey.gears):
        selective_events = sum(test.p < survey.settings.alpha for test in survey.gears if test)
        return _equal_capture(survey, "gear", selective_events)
    if len(labels_in(fish.gear1)) == len(labels_in(fish.gear2)) == 1:
        return Check(Verdict.CLEAR, "Each event used one gear.")
    return Check(
        Verdict.UNTESTED,
        "It needs the gear that caught each fish. Gears that reach different fish make the estimate too low.",
    )


def _equal_capture(survey: TwoEvent, trait: str, selective_events: int) -> Check:
    """The verdict on capture by "length", "sex", "area" or "gear", given how many events favored some."""
    if not selective_events:
        return Check(Verdict.CLEAR, _CAUGHT_ALIKE[trait])
    events = "both events" if selective_events == 2 else "one event"
    finding = f"Capture differed between {_GROUPS[trait]} in {events}."
    if allowance := _how_allowed_for(survey, trait, selective_events):
        return Check(Verdict.ALLOWED, sentences(finding, allowance))
    return Check(
        Verdict.CAUTION, sentences(finding, "The estimate in use does not allow for that, and may be biased.")
    )


def _how_allowed_for(survey: TwoEvent, trait: str, selective_events: int) -> str:
    """Why unequal capture by this trait does not bias the estimate in use. Empty if it may."""
    solution, model = survey.solution, result_or_none(survey.model)
    model_has_trait = model is not None and trait in model.inputs.terms
    if trait in solution.split_by:
        return "They are estimated separately."
    if trait == "area" and solution.uses_darroch:
        return "Darroch's estimate allows for that, and for movement."
    if model_has_trait and survey.uses_model:
        return "The capture model allows for that."
    if any(caution.kind in _DOUBTS_OF_CAPTURE for caution in survey.cautions):
        return ""
    if model_has_trait and survey.standing.is_evidence:
        return "A model that allows for that confirms the estimate."
    if selective_events == 1:
        return "The total holds as long as the other event was even."
    return ""


def _lost_marks(survey: TwoEvent, loss: LossRate | None, fate: str, risk: str) -> Check:
    """The verdict on a loss of marked fish that only a rate from outside the data can allow for."""
    if loss is None:
        unseen = conclusion(
            f"{risk}, and these data cannot show it. Any that did make the estimate too high.",
            remedy="Enter a rate, as from radio tags, among the estimate's settings.",
        )
        return Check(Verdict.UNTESTED, unseen.text)
    for caution in survey.cautions:
        if caution.kind == "marks_lost" and caution.severity != "note":
            return Check(Verdict.CAUTION, caution.text, repeats_a_caution=True)
    return Check(
        Verdict.ALLOWED,
        f"It is taken that {in_words(loss)} of marked fish {fate}. The estimate leaves them out.",
    )


def _tag_loss(survey: TwoEvent) -> Check:
    lost_tags, double_tags = int(survey.fish.lost.sum()), survey.double_tags
    if survey.still_marked:
        return Check(Verdict.ALLOWED, "Double tags show some loss, and the estimate is corrected for it.")
    if lost_tags and survey.fish.matched.any():
        return Check(
            Verdict.ALLOWED,
            f"{lost_tags:,} of {survey.fish.counts.recaptured:,} recaptures had no tag number, and still "
            "count. A fish with no mark left would be missed.",
        )
    if double_tags and double_tags.with_both and not double_tags.with_one:
        return Check(
            Verdict.CLEAR, f"All {double_tags.with_both:,} recaptured fish that were given two tags had both."
        )
    return second_mark_check(survey)
