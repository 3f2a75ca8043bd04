"""The assumptions on a survey's checklist, and the verdicts that one can get."""

from dataclasses import dataclass
from enum import StrEnum

from fishstock_core.survey.interface import SeasonSurvey
from fishstock_ui.exhibits import words


class Assumption(StrEnum):
    """In the order of the checklist. Each value is its title there."""

    CLOSURE = "Closure"
    SIZE = "Size"
    SEX = "Sex"
    AREA = "Area"
    GEAR = "Gear"
    TAG_LOSS = "Tag loss"
    FALLBACK = "Fallback"
    HANDLING_DEATHS = "Handling deaths"


class Verdict(StrEnum):
    CLEAR = "No sign of trouble"
    ALLOWED = "Allowed for"
    CAUTION = "Caution"
    UNTESTED = "Not tested"


@dataclass(frozen=True)
class Check:
    """The verdict on one assumption, for the estimate in use, and the sentences that say why."""

    verdict: Verdict
    why: str
    repeats_a_caution: bool = False


def second_mark_check(survey: SeasonSurvey) -> Check:
    """Tag loss, as far as fin clips show it."""
    captures = survey.records.counted if survey.records else None
    if captures is None or not captures.has_clip_column.any() or not (captures.status == "recaptured").any():
        why = "Loss shows only where fish carry a second mark. Any loss makes the estimate too high."
        return Check(Verdict.UNTESTED, why)
    if lost := int((captures.status == "lost_tag").sum()):
        return Check(
            Verdict.ALLOWED, f"{words.counted(lost, 'recapture')} had a clip and no tag, and still count."
        )
    if survey.records and any(finding.kind == "clips_not_counted" for finding in survey.records.findings):
        return Check(Verdict.UNTESTED, "The fin clips do not show which fish had been tagged.")
    return Check(Verdict.CLEAR, "Fin clips were recorded, and no recaptured fish had a clip without a tag.")
