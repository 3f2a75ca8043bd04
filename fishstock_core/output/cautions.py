"""Gather the cautions on a study's results, and the reasons why parts of it have none."""

from collections.abc import Iterable, Iterator
from functools import partial

from fishstock_core.advice.cautions import what_if_cautions
from fishstock_core.advice.what_if import what_if_of
from fishstock_core.errors import NoResult, catch_refusal, none_if_refused, result_or_none
from fishstock_core.messages import Caution, Message, Phrase, merged, sentences
from fishstock_core.records.questions import OpenQuestion
from fishstock_core.stock import ages_by_year
from fishstock_core.stock.harvest_record import record_of
from fishstock_core.stock.headlines import headline
from fishstock_core.stock.life_history import life_history_of
from fishstock_core.stock.section_total import section_total_of
from fishstock_core.stock.yearly_series import series_of, standalone
from fishstock_core.survey.composition.fish_composition import at_or_above
from fishstock_core.survey.moved_numbers import moved_headlines
from fishstock_core.survey.shared_checks import as_cautions
from fishstock_core.survey.surveys import Surveys

# The compositions that a summary describes.
SUMMARISED = ("age", "sex", "length")


def problems(surveys: Surveys) -> list[Message]:
    """Why parts of the study could not be assessed: each refused survey, then the total of its sections."""
    refusals = []
    for name, survey in surveys.all.items():
        if isinstance(survey, NoResult):
            refusal = survey.message.within(name) if name else survey.message
            if _awaits_an_answer(surveys, survey):
                refusal = refusal.extended(remedy="Answer this on the Summary page.")
            refusals.append(refusal)
    stock_total = section_total_of(surveys)
    if isinstance(stock_total, NoResult):
        refusals.append(stock_total.message)
    return refusals


def study_cautions(surveys: Surveys) -> tuple[Caution, ...]:
    """Every caution that the summary shows, each once and the gravest first."""
    return merged(
        [
            *stock_cautions(surveys),
            *record_cautions(surveys),
            *_composition_cautions(surveys),
            *_key_cautions(surveys),
            *_growth_cautions(surveys),
            *_proposal_cautions(surveys),
        ]
    )


def stock_cautions(surveys: Surveys) -> Iterator[Caution]:
    """The cautions about every survey's abundance, and about putting the surveys together."""
    if leading := headline(surveys):
        yield from leading.estimate.cautions
    else:
        yield from moved_headlines(surveys.saved)
    yield from _survey_cautions(surveys)
    for population in surveys.open_populations.values():
        yield from population.cautions
    yield from series_of(surveys).cautions
    yield from surveys.finder.cautions
    yield from _file_cautions(surveys)
    for unasked in surveys.passed:
        if unasked.assumed:
            assumption = Phrase(
                "Until that is settled, the answer is that of version 1.0.0: ", unasked.option.label, "."
            )
            yield Caution("not_asked", sentences(unasked.question.text, assumption))
    if surveys.samples:
        yield Caution(
            "sample_only",
            "Fish with no tags or marks give no abundance. Their shares are those of the catch, which the "
            "gear may have selected.",
            "note",
        )


def record_cautions(surveys: Surveys) -> tuple[Caution, ...]:
    """The cautions about the current harvest. Beside a survey, one that the user entered needs none."""
    is_replaced = "harvest" in surveys.study.what_if.entered and headline(surveys)
    return () if is_replaced else record_of(surveys.study).cautions


def _key_cautions(surveys: Surveys) -> Iterator[Caution]:
    """What is said of an age-length key for the ages that are in no survey's composition."""
    for name, caution in surveys.contents.key_cautions.items():
        if name not in surveys.all:
            yield caution
    if surveys.open_populations:
        for sample in ages_by_year.samples(surveys).values():
            yield from (caution for caution in sample.cautions if caution.kind == "age_length_key")


def _file_cautions(surveys: Surveys) -> Iterator[Caution]:
    """The doubts about the files that no survey's estimate carries, such as those of a sample alone."""
    contents = surveys.contents
    sheets = [
        layout
        for name, survey in surveys.all.items()
        if not isinstance(survey, NoResult)
        for layout in surveys.finder.sheets_of[name]
    ]
    carried, files = set(contents.findings_on(sheets)), contents.files_behind(sheets)
    yield from as_cautions(finding for finding in surveys.sheet_findings if finding not in carried)
    yield from contents.reading_cautions(file for file in contents.unconfirmed if file not in files)


def _awaits_an_answer(surveys: Surveys, refused: NoResult) -> bool:
    """Whether a survey was refused for a question that is put to the user.

    One raised by a single year within a survey's files is not put, so it cannot be answered.
    """
    if not isinstance(refused.error, OpenQuestion):
        return False
    return refused.error.question.key in {question.key for question in surveys.contents.questions}


def _survey_cautions(surveys: Surveys) -> Iterator[Caution]:
    """Each survey's cautions. Among several surveys or years, they are named for the year or the survey."""
    years = series_of(surveys).years
    has_several = len(surveys.all) > 1 or len(years) > 1
    for survey in standalone(surveys):
        stands_for_its_year = survey.year in years and years[survey.year].survey is survey
        source = str(survey.year) if stands_for_its_year else surveys.title(survey.name)
        for caution in survey.cautions:
            yield caution.of(source) if has_several else caution


def _composition_cautions(surveys: Surveys) -> Iterator[Caution]:
    """The cautions about the headline survey's make-up, or else about the ages of the sections' total."""
    leading = headline(surveys)
    if leading and leading.survey:
        for kind in SUMMARISED:
            if composition := none_if_refused(partial(surveys.composition, leading.survey.name, kind)):
                yield from composition.cautions
        length = surveys.study.settings.at_or_above
        if length and (long_fish := none_if_refused(partial(at_or_above, leading.survey, length))):
            yield from long_fish.abundance.cautions
    elif stock_total := result_or_none(section_total_of(surveys)):
        ages = none_if_refused(partial(stock_total.composition, "age"))
        yield from ages.cautions if ages else ()


def _growth_cautions(surveys: Surveys) -> tuple[Caution, ...]:
    """The cautions about the growth curve: that from ages, or else that from tags."""
    life_history = life_history_of(surveys)
    growth = result_or_none(life_history.growth) or result_or_none(life_history.tag_growth)
    return growth.asymptote.cautions if growth else ()


def _proposal_cautions(surveys: Surveys) -> Iterable[Caution]:
    """The cautions about the what-if results, if the study has proposals or objectives."""
    plan = surveys.study.what_if
    if not (plan.proposals or plan.objectives):
        return ()
    comparison = catch_refusal(partial(what_if_of, surveys))
    if isinstance(comparison, NoResult):
        return [Caution("no_what_if", comparison.message)]
    return what_if_cautions(comparison)
