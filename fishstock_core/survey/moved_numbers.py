"""The caution on a number that has moved since an older version saved its study."""

from collections.abc import Sequence
from functools import partial

from fishstock_core.errors import NoResult, none_if_refused
from fishstock_core.memo import Memo
from fishstock_core.messages import Caution, Count, Phrase
from fishstock_core.records.source import FormerReading
from fishstock_core.study.kept_headline import KeptHeadline, MovedHeadline
from fishstock_core.study.model import Study
from fishstock_core.study.released.first_recipes import as_formerly_read
from fishstock_core.survey.discovery import Discovery
from fishstock_core.survey.file_contents import Contents
from fishstock_core.survey.interface import Survey

_MOST_CHANGES = 4


def moved_numbers(study: Study, memo: Memo) -> dict[str, Caution]:
    """By file, the caution on its survey, if a correction that nobody has accepted moves an estimate."""
    if study.files_of_1_1 is not None:
        # What today's models move has a caution of its own.
        study = study.with_models("1.1")
    cautions: dict[str, Caution] = {}
    corrected = [source for source in study.sources if source.former and not source.stated]
    for survey in dict.fromkeys(source.survey for source in corrected):
        formers = {
            source.name: source.former for source in corrected if source.survey == survey and source.former
        }
        before = none_if_refused(partial(_as_before, study, survey, memo)) or []
        if not before or _figures(before) != _figures(_surveys_from(study, survey, memo)):
            cautions |= dict.fromkeys(formers, _methods_changed(list(formers.values()), before))
    return cautions


def moved_headlines(study: Study) -> list[Caution]:
    """A caution for each change that a release has made to the headline, and that nobody has accepted."""
    return [_headline_moved(move) for move in study.moved_headlines]


def _headline_moved(move: MovedHeadline) -> Caution:
    later = "it later" if move.new.software == move.old.software else f"version {move.new.software}"
    finding = Phrase(
        "Fishstock's methods have changed since this study was saved. ",
        f"Version {move.old.software} gave {_in_words(move.old)}. ",
        f"From the same data and choices, {later} gave {_in_words(move.new)}.",
    )
    remedy = "Check any figure that was reported before, and then accept the new estimate."
    return Caution("methods_changed", finding, remedy=remedy)


def _in_words(kept: KeptHeadline) -> str:
    """In whole fish, since rounder figures might not differ."""
    if kept.value is None:
        return "no single estimate of abundance"
    fish = f"{kept.value:,.0f} fish" + (f" in {kept.year}" if kept.year else "")
    if kept.lower_bound_only:
        return f"at least {fish}"
    if kept.low is None:
        return fish
    upper = "or more" if kept.high is None else f"to {kept.high:,.0f}"
    return f"{fish} ({100 * kept.level:g}% interval {kept.low:,.0f} {upper})"


def _as_before(study: Study, survey: str, memo: Memo) -> list[Survey]:
    former_study = as_formerly_read(study, survey, memo.grids)
    return _surveys_from(former_study, survey, memo) if former_study else []


def _surveys_from(study: Study, survey: str, memo: Memo) -> list[Survey]:
    """The surveys with an estimate that come from the files added under this name."""
    contents = Contents(study, Memo(memo))
    finder, files = Discovery(contents), {source.name for source in contents.sources.get(survey, ())}
    return [
        assessed
        for name, assessed in finder.all().items()
        if not isinstance(assessed, NoResult)
        and any(layout.grid.file in files for layout in finder.sheets_of[name])
    ]


def _figures(surveys: Sequence[Survey]) -> list[str]:
    return [f"{abundance.value:.6g}" for survey in surveys for abundance in survey.abundances if abundance]


def _methods_changed(formers: Sequence[FormerReading], before: Sequence[Survey]) -> Caution:
    """It gives the old figure where there was just one."""
    changes = [change for former in formers for change in former.changes]
    finding = Phrase(
        f"Version {formers[0].version}, which saved this study, read its files otherwise, so the estimate ",
        "has changed. " if before else "may have changed. ",
        " ".join(changes[:_MOST_CHANGES]),
    )
    if changes[_MOST_CHANGES:]:
        finding += Phrase(" It also differs by ", Count(len(changes) - _MOST_CHANGES, "more change"), ".")
    if len(before) == 1:
        finding += Phrase(" Read as before, the files give ", before[0].in_brief(), ".")
    return Caution("methods_changed", finding, remedy="Accept the reading, or describe the file.")
