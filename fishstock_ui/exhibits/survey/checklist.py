"""A survey's main assumptions, each with a verdict on the estimate in use."""

from collections.abc import Mapping

from fishstock_core.messages import Caution, capitalised, listed, sentences
from fishstock_core.survey.interface import SeasonSurvey
from fishstock_ui.exhibits.blocks import Exhibit, Table
from fishstock_ui.exhibits.survey.assumptions import Assumption, Check, Verdict
from fishstock_ui.exhibits.survey.registry import exhibits_of

# The kinds of caution that settle a verdict, whatever the tests say.
_SETTLED_BY = {
    Assumption.CLOSURE: ("years_pooled", "not_closed", "growth", "weeks_untested"),
    Assumption.SIZE: ("lengths_unlike", "small_fish_untagged", "size_selective"),
    Assumption.TAG_LOSS: ("tags_reused", "tags_unlinked", "tags_lost", "tags_unknown"),
}


def settling_cautions(survey: SeasonSurvey) -> dict[Assumption, Caution]:
    """For each assumption that a caution puts in doubt, the first such caution."""
    settling: dict[Assumption, Caution] = {}
    for assumption, kinds in _SETTLED_BY.items():
        for caution in survey.cautions:
            if caution.kind in kinds:
                settling.setdefault(assumption, caution)
    return settling


def checks(survey: SeasonSurvey) -> dict[Assumption, Check]:
    """The design's own verdicts, overruled by the survey's cautions, in the order of the checklist."""
    verdicts = exhibits_of(survey).checks()
    for assumption, caution in settling_cautions(survey).items():
        verdicts[assumption] = Check(Verdict.CAUTION, caution.text, repeats_a_caution=True)
    return {assumption: verdicts[assumption] for assumption in Assumption if assumption in verdicts}


def unheeded(survey: SeasonSurvey) -> dict[Assumption, Check]:
    """The assumptions in doubt that none of the survey's cautions speaks of."""
    return {
        assumption: check
        for assumption, check in checks(survey).items()
        if check.verdict is Verdict.CAUTION and not check.repeats_a_caution
    }


def sentence(verdicts: Mapping[Assumption, Check]) -> str:
    """The checklist in two or three sentences."""
    names: dict[Verdict, list[str]] = {verdict: [] for verdict in Verdict}
    for assumption, check in verdicts.items():
        # Growth is the only breach of closure that an estimate can allow for.
        is_growth = assumption is Assumption.CLOSURE and check.verdict is Verdict.ALLOWED
        names[check.verdict].append("growth" if is_growth else assumption.lower())
    if len(names[Verdict.UNTESTED]) == len(verdicts):
        return "These data allow no test of the assumptions."
    if names[Verdict.CAUTION]:
        parts = [f"Be cautious about {listed(names[Verdict.CAUTION])}."]
    else:
        parts = ["No check found trouble that the estimate ignores."]
    if names[Verdict.ALLOWED]:
        parts.append(f"The estimate allows for {listed(names[Verdict.ALLOWED])}.")
    if names[Verdict.UNTESTED]:
        parts.append(f"{capitalised(listed(names[Verdict.UNTESTED]))} could not be tested.")
    return sentences(*parts)


def table(survey: SeasonSurvey) -> Exhibit:
    columns = [("Assumption", "text"), ("Verdict", "text"), ("Why", "text")]
    rows = [
        (assumption.value, check.verdict.value, check.why) for assumption, check in checks(survey).items()
    ]
    return [Table("Checks of the assumptions", columns, rows, origin=survey.origin)]
