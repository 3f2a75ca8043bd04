"""What documents show of a population followed over time. Its series is among the stock's exhibits."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fishstock_core.survey.designs.open.survey import Open
from fishstock_ui.exhibits import equations, words
from fishstock_ui.exhibits.blocks import Exhibit, Table, Text, skip_refused
from fishstock_ui.exhibits.survey.designs.open import jolly_seber, open_models
from fishstock_ui.exhibits.survey.interface import SurveyExhibits


class OpenExhibits(SurveyExhibits[Open]):
    def methods(self) -> Exhibit:
        return series_methods(self.survey) + equations.OPEN_MODELS + equations.JOLLY_SEBER

    def in_brief(self) -> Exhibit:
        """Only for events within one season: the stock's own table has a series of years."""
        if self.survey.fits.periods.yearly:
            return []
        blocks = self._those_not_refused(open_models.popan, open_models.series, jolly_seber.estimates)
        return [block for block in blocks if isinstance(block, Text | Table)]

    def conclusion(self) -> str:
        return "" if self.survey.by_year() else _survival_between_events(self.survey)

    def further_sections(self) -> dict[str, Exhibit]:
        by_event = [] if self.survey.fits.periods.yearly else self._those_not_refused(open_models.series)
        models = self._those_not_refused(open_models.survival, open_models.popan)
        classical = self._those_not_refused(
            jolly_seber.goodness_of_fit, jolly_seber.estimates, jolly_seber.m_array
        )
        return {"Likelihood models of the tags": by_event + models, "Jolly-Seber estimates": classical}

    def _those_not_refused(self, *views: Callable[[Open], Exhibit]) -> Exhibit:
        return skip_refused(*(partial(view, self.survey) for view in views))


def series_methods(population: Open) -> Exhibit:
    """How the model gave the series. Nothing if the classical estimates are the series."""
    if population.model is None:
        return []
    return equations.YEARLY_MODEL + ([] if population.fits.earlier_model else equations.UNUSUAL_YEARS)


def _survival_between_events(population: Open) -> str:
    """The mean survival between events. It is for those that the yearly series cannot describe."""
    _, estimates = population.by_event()
    rates = [survival.value for survival in estimates.survival if survival]
    events = len(population.events)
    if not rates:
        return f"Fish were followed over {events} events, too thinly to estimate their survival."
    spread = f" (from {words.percent(min(rates))} to {words.percent(max(rates))})" if len(rates) > 1 else ""
    return (
        f"Over {events} events, on average {words.percent(float(np.mean(rates)))} of fish survived from one "
        f"to the next{spread}."
    )


EXHIBITS = OpenExhibits
