"""Two years side by side: the change in abundance, and their lengths."""

from dataclasses import dataclass

from fishstock_core.errors import InputError, none_if_refused, result_or_none
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Caution, merged
from fishstock_core.methods.change import ChangeInFish, change
from fishstock_core.stock.comparability import differences_between
from fishstock_core.stock.section_total import section_total_of
from fishstock_core.stock.year_estimates import ENTERED
from fishstock_core.stock.yearly_series import series_of
from fishstock_core.survey.composition.classes import Composition
from fishstock_core.survey.surveys import Surveys


@dataclass(frozen=True)
class YearComparison:
    """The abundance in an earlier and a later year, and the change from one to the other."""

    years: tuple[int, int]
    before: Estimate
    after: Estimate
    change: ChangeInFish
    cautions: tuple[Caution, ...]


def compare_years(surveys: Surveys, first: int, second: int) -> YearComparison:
    """The change in abundance between two years, which may be given in either order."""
    first, second = sorted((first, second))
    series = series_of(surveys)
    abundance = series.of("abundance")
    if first == second or not {first, second} <= set(abundance):
        raise InputError(
            "These years cannot be compared.",
            remedy="Choose two different years that each have an estimate of abundance.",
        )
    if abundance[first].value <= 0:
        raise InputError(f"There were no fish in {first}, so a change cannot be given as a share of them.")
    rows = {year: series.years[year] for year in (first, second)}
    doubts = differences_between(surveys, {year: row.survey for year, row in rows.items() if row.survey})
    if len({row.source == ENTERED for row in rows.values()}) > 1:
        doubts += [caution for caution in series.doubts if caution.kind == "entered_history"]
    if rows[first].survey and rows[first].survey is rows[second].survey:
        finding = (
            "Both estimates come from one set of tags and are not independent, so the interval is rough."
        )
        doubts.append(Caution("not_independent", finding, "note"))
    difference = change(abundance[first], abundance[second])
    cautioned = ChangeInFish(difference.fish.cautioned(*doubts), difference.times.cautioned(*doubts))
    return YearComparison(
        (first, second), abundance[first], abundance[second], cautioned, merged(cautioned.fish.cautions)
    )


def lengths_in(surveys: Surveys, year: int) -> Composition | None:
    """The stock's length composition in a year, from the survey or the sections of that year."""
    stock_total = result_or_none(section_total_of(surveys))
    if stock_total and stock_total.year == year:
        return none_if_refused(lambda: stock_total.composition("length"))
    names = [name for name, survey in surveys.seasonal.items() if survey.year == year]
    return none_if_refused(lambda: surveys.composition(names[0], "length")) if len(names) == 1 else None
