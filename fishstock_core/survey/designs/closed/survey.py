"""A closed population sampled on three or more occasions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from fishstock_core.errors import InputError, NoResult, none_if_refused
from fishstock_core.estimate import Array
from fishstock_core.messages import Caution, Length, Message, Phrase, reason
from fishstock_core.methods.length_tests import LengthTest, kolmogorov_smirnov
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.study.model import Override
from fishstock_core.survey.audit import Audit, Rung
from fishstock_core.survey.designs.closed.audit import audit_of
from fishstock_core.survey.designs.closed.priors import prior_cautions
from fishstock_core.survey.designs.closed.stratum import ClosedStratum, fit_stratum
from fishstock_core.survey.fish import strata
from fishstock_core.survey.fish.capture_histories import Histories
from fishstock_core.survey.fish.diagnostics import break_scan
from fishstock_core.survey.fish.preparation import at_least
from fishstock_core.survey.fish.sampled_fish import Fish
from fishstock_core.survey.fish.strata import Part, Solution, Stratum
from fishstock_core.survey.interface import SeasonSurvey, Weighted, chosen_because

METHOD_NAMES = {
    "average": "Average of closed models",
    "M0": "Model M0",
    "Mt": "Model Mt",
    "Mb": "Model Mb",
    "Mh": "Model Mh (jackknife)",
    "logit_normal": "Logit-normal",
    "mixture": "Two-point mixture",
    "chao": "Chao's lower bound",
    "schnabel": "Schnabel",
    "schumacher_eschmeyer": "Schumacher-Eschmeyer",
}
_CLOSURE_ASSUMED = reason(
    "With no dates to go by, the population is taken to be closed. If fish died or arrived between the "
    "occasions, the estimate is too high.",
    remedy="If the occasions are years apart, choose an open population.",
)


@dataclass(frozen=True, eq=False)
class Stratification:
    """The strata that the tests call for, and what the test of size showed, if it bore on them."""

    strata: tuple[ClosedStratum, ...]
    why: Message | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Closed(SeasonSurvey):
    """Built from `histories` or, when there are only totals by occasion, from `rows`.

    `labels` name the occasions, and `dated_year` is their year, where records give them.
    """

    design = "closed"
    override_methods: ClassVar[Mapping[str, str]] = {"by_tests": "As recommended", **METHOD_NAMES}

    histories: Histories | None = None
    rows: Sequence[Row] = ()
    labels: tuple[str, ...] = ()
    dated_year: int | None = None

    @property
    def fish_handled(self) -> int:
        return self.histories.captures if self.histories else sum(row["caught"] for row in self.rows)

    def counts_in_brief(self) -> str:
        caught = sum(int(stratum.caught.sum()) for stratum in self.fitted)
        recaptured = sum(int(stratum.recaptured.sum()) for stratum in self.fitted)
        occasions = len(self.fitted[0].caught)
        return f"{caught:,} captures on {occasions} occasions, {recaptured:,} of them recaptures"

    @property
    def year(self) -> int | None:
        return self.choices.year or self.dated_year

    @cached_property
    def measured(self) -> Fish:  # type: ignore[override]
        """With only totals by occasion, one entry stands for each entered stratum."""
        if self.histories:
            return self.histories.fish
        groups = list(dict.fromkeys(row.get("stratum", "") for row in self.rows))
        return Fish.of([True] * len(groups), [False] * len(groups), group=groups)

    @cached_property
    def fish(self) -> Fish:
        return at_least(self.measured, self.settings.min_length)

    @cached_property
    def length_samples(self) -> tuple[Array, Array]:
        """The lengths of all the fish marked, and of those of them caught again."""
        length = self.fish.length
        return length[self.fish.first & np.isfinite(length)], length[self.fish.matched & np.isfinite(length)]

    @cached_property
    def size_test(self) -> LengthTest | None:
        return kolmogorov_smirnov(*self.length_samples)

    @cached_property
    def stratification(self) -> Stratification:
        """Strata entered stay apart. The tests split other fish by length if size matters (FDS 91-35)."""
        unsplit = self._split_at(())
        if self.size_test is None or len(unsplit) > 1:
            return Stratification(unsplit)
        (whole,) = unsplit
        if whole.recommended == "average" and whole.fits.by_length:
            return Stratification(unsplit)
        if self.size_test.p >= self.settings.alpha:
            why = "There is no sign that size affected recapture, so sizes are pooled."
            return Stratification(unsplit, reason(why))
        scan = break_scan(self.fish)
        if scan and (split := none_if_refused(lambda: self._split_at((scan.best,)))):
            why = Phrase("Size affected recapture, so the fish are split at ", Length(scan.best), ".")
            return Stratification(split, reason(why))
        why = "Size affected recapture, but there are too few recaptures to split the fish by length."
        return Stratification(unsplit, reason(why))

    def recommend(self) -> Solution:
        why = self.stratification.why
        return self._solution(self.stratification.strata, None, [why.text] if why else [])

    def solve(self, choice: Override) -> Solution:
        if choice.method not in self.override_methods:
            raise InputError("That estimate is for two events.")
        fitted = self._split_at(choice.length_breaks)
        return self._solution(fitted, _method_chosen(choice), [chosen_because(choice)])

    def as_chosen(self, solution: Solution, choice: Override) -> Solution:
        """`solve` has given the reasons already."""
        return solution

    @property
    def fitted(self) -> tuple[ClosedStratum, ...]:
        """The strata of the estimate in force, with all their models."""
        override = self.override_in_force
        return self._split_at(override.length_breaks) if override else self.stratification.strata

    def method_in_force(self, stratum: ClosedStratum) -> str:
        """The key in `METHOD_NAMES` of the method that estimates one of the `fitted` strata."""
        return _method_chosen(self.override_in_force) or stratum.recommended

    @property
    def weighted(self) -> Weighted | None:
        stratum, *other_strata = self.fitted
        if other_strata or self.method_in_force(stratum) != "average":
            return None
        return stratum.fits.weighted

    @property
    def interval_allows_for(self) -> str:
        for stratum in self.fitted:
            if self.method_in_force(stratum) == "average" and stratum.fits.simple_first:
                return "fish that differ or turn shy"
        return ""

    @cached_property
    def audit(self) -> Audit:
        methods = {stratum: self.method_in_force(stratum) for stratum in self.fitted}
        in_force = Rung(f"In use: {self.solution.method}", self.abundance)
        return audit_of(methods, in_force, self.labels, self.records)

    def details(self) -> dict[str, Any]:
        level = self.settings.level
        occasions = [
            {
                "stratum": stratum.part.label,
                "caught": stratum.caught,
                "recaptured": stratum.recaptured,
                "released": stratum.released,
                "models": {
                    method: None if isinstance(estimate, NoResult) else estimate.to_dict(level)
                    for method, estimate in stratum.estimates.items()
                },
            }
            for stratum in self.fitted
        ]
        by_stratum = [
            {"label": stratum.part.label, **stratum.estimate.to_dict(level)}
            for stratum in self.solution.strata
        ]
        return {"occasions": occasions, "strata": by_stratum}

    def _split_at(self, length_breaks: tuple[float, ...]) -> tuple[ClosedStratum, ...]:
        """The entered strata, each split at these lengths and fitted."""
        if length_breaks not in self._fitted_by_breaks:
            parts = strata.by_label(Part(self.fish), "group")
            if length_breaks:
                parts = [piece for part in parts for piece in strata.by_length(part, length_breaks)]
            self._fitted_by_breaks[length_breaks] = tuple(self._fit(part) for part in parts)
        return self._fitted_by_breaks[length_breaks]

    @cached_property
    def _fitted_by_breaks(self) -> dict[tuple[float, ...], tuple[ClosedStratum, ...]]:
        return {}

    def _fit(self, part: Part) -> ClosedStratum:
        """The part's models. A refusal names the part, if it is one of several."""
        try:
            return fit_stratum(part, self.histories or self.rows, self.settings.alpha, self.switches)
        except InputError as error:
            raise InputError(error.message.within(part.label) if part.split_by else error.message) from None

    def _solution(
        self, fitted: Sequence[ClosedStratum], chosen_method: str | None, first_reasons: Sequence[str]
    ) -> Solution:
        """The strata estimated by the user's method, or else each by the one recommended for it."""
        estimated = tuple(
            Stratum(stratum.part, stratum.estimate(chosen_method, self.settings.alpha)) for stratum in fitted
        )
        reasons, cautions = list(first_reasons), []
        for stratum in fitted:
            prefix = Phrase(stratum.part.label, ": ") if len(fitted) > 1 else ""
            reasons += [Phrase(prefix, why) for why in stratum.reasons(chosen_method)]
        if self._closure_is_assumed:
            reasons.append(_CLOSURE_ASSUMED.text)
            cautions.append(Caution("closure_assumed", _CLOSURE_ASSUMED, "note"))
        methods = {stratum: chosen_method or stratum.recommended for stratum in fitted}
        cautions += prior_cautions(methods)
        estimator = " and ".join(dict.fromkeys(method_name(*pair) for pair in methods.items()))
        return Solution(estimator, estimated, tuple(reasons), tuple(cautions))

    @property
    def _closure_is_assumed(self) -> bool:
        """True if neither the user nor any dates say that the occasions fall in one season."""
        dated = self.records and np.isfinite(self.records.events[0].middle)
        return self.choices.design is None and not dated


def method_name(stratum: ClosedStratum, method: str) -> str:
    """What to call this method's estimate of the stratum."""
    return "Mt, with Chapman's correction" if stratum.simple_stands(method) else METHOD_NAMES[method]


def _method_chosen(override: Override | None) -> str | None:
    """The method that the user named. None leaves it to each stratum's recommendation."""
    return override.method if override and override.method in METHOD_NAMES else None
