"""One stratum of a closed survey: its catches by occasion, and every method's estimate from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishstock_core.errors import InputError, NoResult, catch_refusal, result_or_raise
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Caution, reason
from fishstock_core.methods.closed.closed_models import ClosedModels, compare_models
from fishstock_core.methods.closed.schnabel import (
    few_recaptures,
    running_totals,
    schnabel,
    schumacher_eschmeyer,
)
from fishstock_core.methods.two_event.petersen import ENOUGH_RECAPTURES
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.study.switches import Switches
from fishstock_core.survey.designs.closed.likelihood_fits import ClosedFits
from fishstock_core.survey.designs.closed.reasons import why_this_estimate
from fishstock_core.survey.fish.capture_histories import Histories
from fishstock_core.survey.fish.strata import Part

# Above this share of fish not returned with a mark, the likelihood models are no longer a fair approximation.
_MOST_REMOVED = 0.05
_NOT_AVERAGED = Caution(
    "model_failed",
    "The likelihood models did not converge, so one model was chosen by tests. Its interval may be too "
    "narrow.",
)
_WHY_SCHNABEL = reason("Many fish were not returned with a mark, which only Schnabel's estimate allows for.")


@dataclass(frozen=True, eq=False)
class ClosedStratum:
    """The fish of one `part`. `caught`, `recaptured` and `released` (with a mark) are by occasion.

    `models` are M0, Mt, Mb and Mh with the tests between them, and `fits` the models that are averaged.
    `prefers_average` is false where the study is pinned to the agency's choice of one model by tests.
    """

    part: Part
    caught: Array
    recaptured: Array
    released: Array
    models: ClosedModels
    fits: ClosedFits
    prefers_average: bool

    @cached_property
    def classical(self) -> dict[str, Estimate | NoResult]:
        """The estimates that need no averaging, by method."""
        catches = self.caught, self.recaptured, self.released
        by_model = {
            name: model.abundance or NoResult.because(model.problem or "")
            for name, model in self.models.items()
        }
        return {
            **by_model,
            "schnabel": catch_refusal(lambda: schnabel(*catches, plus_one=True)),
            "schumacher_eschmeyer": catch_refusal(lambda: schumacher_eschmeyer(*catches)),
        }

    @cached_property
    def estimates(self) -> dict[str, Estimate | NoResult]:
        """Every method's estimate, or the reason that it has none."""
        return self.fits.estimates | self.classical

    @property
    def many_removed(self) -> bool:
        """True if, before the last occasion, too many fish were not returned with a mark."""
        return bool((self.caught - self.released)[:-1].sum() > _MOST_REMOVED * self.caught[:-1].sum())

    @property
    def recommended(self) -> str:
        """The key of the method that suits these catches."""
        if self.many_removed:
            return "schnabel"
        if self.prefers_average and not isinstance(self.fits.average, NoResult):
            return "average"
        return self.models.recommended

    def simple_stands(self, method: str) -> bool:
        """True if this method weighs all the models, and they leave the simple estimate as it is."""
        weighed = self.fits.simple_first if method == "average" else None
        return weighed is not None and not weighed.moves

    def estimate(self, chosen_method: str | None, alpha: float) -> Estimate:
        """The estimate, with its cautions, by the user's method or else the recommended one."""
        method = chosen_method or self.recommended
        # The classical estimates are looked at first, to spare fitting the other models.
        estimate = self.classical.get(method) or self.estimates.get(method)
        if estimate is None:
            raise InputError("That model needs each fish's capture history.")
        return result_or_raise(estimate).cautioned(*self._cautions(chosen_method, alpha))

    def reasons(self, chosen_method: str | None) -> Sequence[str]:
        """Why the method was recommended, or how the average was made."""
        if (chosen_method or self.recommended) == "average":
            return why_this_estimate(self.fits)
        if chosen_method:
            return []
        return [_WHY_SCHNABEL.text] if self.many_removed else self.models.reasons

    def _cautions(self, chosen_method: str | None, alpha: float) -> list[Caution]:
        cautions = []
        if (chosen_method or self.recommended) == "average":
            cautions += self.fits.cautions(alpha)
        elif chosen_method is None and not self.many_removed:
            if self.prefers_average:
                cautions.append(_NOT_AVERAGED)
            cautions += self.models.cautions
        if self.recaptured.sum() < ENOUGH_RECAPTURES:
            cautions.append(few_recaptures(self.recaptured.sum()))
        return cautions


def fit_stratum(
    part: Part, source: Histories | Sequence[Row], alpha: float, switches: Switches
) -> ClosedStratum:
    """Fits a part's fish, from the survey's capture histories or its rows of totals by occasion."""
    histories = seen = fish = None
    if isinstance(source, Histories):
        histories = source.of(part.fish)
        caught, recaptured, released = histories.totals()
        seen, fish, _ = histories.known()
    else:
        rows = [row for row in source if row.get("stratum", "") == part.fish.group[0]]
        caught, recaptured, released = _totals_in(rows)
    running_totals(caught, recaptured, released)  # refuses counts that are impossible
    models = compare_models(caught, recaptured, seen, fish, alpha)
    fits = ClosedFits(models, histories, caught, recaptured, plain_average=switches.earlier_models)
    prefers_average = switches.pinned_estimate != "agency"
    return ClosedStratum(part, caught, recaptured, released, models, fits, prefers_average)


def _totals_in(rows: Sequence[Row]) -> Array:
    """The fish caught, recaptured and released, each by occasion."""
    if any("recaptured" not in row and row["caught"] for row in rows[1:]):
        raise InputError(
            "A recapture count after the first occasion is blank.", remedy="Enter it, or 0 for none."
        )
    return np.array(
        [(row["caught"], row.get("recaptured", 0), row.get("released", row["caught"])) for row in rows]
    ).T
