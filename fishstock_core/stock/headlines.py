"""The one abundance that leads the summary, the documents and the JSON."""

from dataclasses import dataclass, replace

from fishstock_core.errors import NoResult
from fishstock_core.estimate import Estimate
from fishstock_core.messages import capitalised
from fishstock_core.stock.section_total import StockTotal, section_total_of
from fishstock_core.stock.year_estimates import ENTERED
from fishstock_core.stock.yearly_series import Series, series_of, standalone
from fishstock_core.survey.interface import SeasonSurvey
from fishstock_core.survey.moved_numbers import moved_headlines
from fishstock_core.survey.surveys import Surveys


@dataclass(frozen=True)
class Headline:
    """How many fish there are: from `shortest` mm or `from_age` up, in `year` or else at `event`."""

    estimate: Estimate
    method: str
    reasons: tuple[str, ...]
    year: int | None
    origin: str
    survey: SeasonSurvey | None = None
    shortest: float | None = None
    from_age: int | None = None
    event: str = ""


def headline(surveys: Surveys) -> Headline | None:
    """The latest year's abundance, or None if there is no one figure for it.

    There is none when several surveys share that year and nothing says how they add up.
    """
    leading = _latest(surveys)
    if leading and (cautions := moved_headlines(surveys.saved)):
        return replace(leading, estimate=leading.estimate.cautioned(*cautions))
    return leading


def _latest(surveys: Surveys) -> Headline | None:
    stock_total, series = section_total_of(surveys), series_of(surveys)
    if isinstance(stock_total, NoResult):
        return None
    surveyed_years = _surveyed_years(surveys, series)
    latest = max([*series.of("abundance"), *surveyed_years], default=None)
    if stock_total and (surveys.switches.joins_years or stock_total.year in (None, latest)):
        return _of_sections(surveys, stock_total)
    if not surveyed_years and not stock_total:
        # History has years and a survey may have none, but the survey is what the study is about.
        if undated := [survey for survey in standalone(surveys) if survey.year is None]:
            return _of_survey(undated[0]) if len(undated) == 1 else None
        if latest_event := _of_latest_event(surveys):
            return latest_event
    return None if latest is None else _of_latest_year(surveys, series, latest)


def _surveyed_years(surveys: Surveys, series: Series) -> set[int]:
    """The years that the study itself sampled. Where the years are joined, only those in the series count."""
    estimated = series.of("abundance")
    season_years = {survey.year for survey in standalone(surveys) if survey.year}
    if surveys.switches.joins_years:
        season_years &= estimated.keys()
    return season_years | {year for year in estimated if series.years[year].source != ENTERED}


def _of_latest_year(surveys: Surveys, series: Series, year: int) -> Headline | None:
    """The year's one survey, if the series holds its estimate or an entered one; else the series' figure."""
    seasons = [survey for survey in standalone(surveys) if survey.year == year]
    row = series.years.get(year)
    if len(seasons) == 1 and row:
        series_uses_survey = row.survey is seasons[0] and series.from_age is None
        if series_uses_survey or (row.source == ENTERED and not surveys.switches.joins_years):
            return _of_survey(seasons[0])
    return _of_year(series, year) if row and row.abundance else None


def _of_survey(survey: SeasonSurvey) -> Headline:
    solution = survey.solution
    return Headline(
        survey.abundance,
        solution.method,
        solution.reasons,
        survey.year,
        survey.origin,
        survey,
        survey.shortest,
    )


def _of_sections(surveys: Surveys, stock_total: StockTotal) -> Headline:
    reason = "Sample areas are expanded to their subsections, and the sections added, with their variances."
    shortest = surveys.study.settings.min_length
    return Headline(
        stock_total.total, "Sum of sections", (reason,), stock_total.year, surveys.origin, shortest=shortest
    )


def _of_year(series: Series, year: int) -> Headline:
    row = series.years[year]
    return Headline(
        series.of("abundance")[year],
        capitalised(row.source),
        (f"{year} is the latest year with an estimate.",),
        year,
        row.origin,
        shortest=row.survey.shortest if row.survey else None,
        from_age=series.from_age,
    )


def _of_latest_event(surveys: Surveys) -> Headline | None:
    """The latest estimate of the study's one open population, if its events have no years."""
    if len(surveys.open_populations) != 1:
        return None
    (survey,) = surveys.open_populations.values()
    if survey.by_year() or not (latest := survey.latest()):
        return None
    event, estimate = latest
    reason = "That is the latest event with an estimate."
    return Headline(
        estimate, survey.method, (reason,), None, survey.origin, shortest=survey.shortest, event=event
    )
