"""What every survey gives, whatever its design."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Protocol

import numpy as np
import pandas as pd

from fishstock_core.errors import NoResult, catch_refusal
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Caution, Phrase, about, reason
from fishstock_core.records.captures import Records
from fishstock_core.study.model import Choices, Override, Settings
from fishstock_core.study.switches import Switches
from fishstock_core.survey import shared_checks
from fishstock_core.survey.audit import Audit
from fishstock_core.survey.fish.sampled_fish import Fish
from fishstock_core.survey.fish.strata import Solution

# The share of the smallest fish that is passed over in finding where the catch begins.
ODD_FISH = 0.005


@dataclass(frozen=True)
class YearResult:
    """One year's estimates.

    Survival and recruits run to the next year that the survey sampled, and are rates for one year.
    """

    abundance: Estimate | None
    method: str
    survival: Estimate | None = None
    recruits: Estimate | None = None


class Weighted(Protocol):
    """Fish weighted by a model. `kind` is each entry's index in `seen` and `stands_for`."""

    @property
    def fish(self) -> Fish: ...
    @property
    def kind(self) -> Array: ...
    @property
    def length_class(self) -> Array: ...
    @property
    def seen(self) -> Array: ...
    @property
    def stands_for(self) -> Array: ...
    @property
    def weights(self) -> Array: ...
    @property
    def abundance(self) -> Estimate: ...

    def variance_of_fit(self, fish: Array) -> float:
        """g'H⁻¹g for a sum over these `fish` of each kind."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SurveyBasis:
    """What a survey is given, whatever its design.

    `origin` is "field", "reconstructed" or "made-up". `records` is None for a survey from count tables.
    `inherited` are cautions that arose in finding the survey among the study's data.
    """

    name: str
    choices: Choices
    settings: Settings
    switches: Switches = field(default_factory=Switches)
    origin: str = "field"
    records: Records | None = None
    inherited: tuple[Caution, ...] = ()


class Survey(SurveyBasis, ABC):
    """One survey, of any design. `design` names the design's folder, here and among the exhibits."""

    design: ClassVar[str]
    # Whether its estimates use the rates entered for fallback and handling deaths.
    allows_for_lost_marks: ClassVar[bool] = False

    @property
    @abstractmethod
    def cautions(self) -> tuple[Caution, ...]:
        """Every doubt about the survey, the `shared_cautions` among them."""

    @property
    @abstractmethod
    def fish_handled(self) -> int:
        """All the captures, of any length."""

    @abstractmethod
    def in_brief(self) -> str:
        """What it gives, to follow the word "gives": "about 1,200 fish, from 300 marked, …"."""

    @cached_property
    def shared_cautions(self) -> tuple[Caution, ...]:
        """From the checks that every design needs."""
        return (
            *self.inherited,
            *shared_checks.implausible_counts(self.fish_handled),
            *([] if self.allows_for_lost_marks else shared_checks.loss_rates_unused(self.choices)),
            *shared_checks.as_cautions(self.records.findings if self.records else ()),
        )

    @property
    def abundances(self) -> list[Estimate | None]:
        """Each abundance that it gives, in order."""
        return [result.abundance for result in self.by_year().values()]

    @property
    def site_names(self) -> tuple[str, ...]:
        """The sites that its estimate adds up, where it has no records to name them."""
        return ()

    @property
    def shortest(self) -> float | None:
        """The length from which fish are counted: the study's minimum, else where the catch begins."""
        if self.settings.min_length or self.origin == "reconstructed":
            return self.settings.min_length
        lengths = self.lengths
        if not len(lengths):
            return None
        # The odd fish under a crew's own limit, or a mistyped length, does not say where the catch begins.
        return float(
            np.floor(np.quantile(lengths[lengths >= np.median(lengths) / 4], ODD_FISH, method="lower"))
        )

    @cached_property
    def lengths(self) -> Array:
        """Of the fish that count and were measured."""
        measured = self.records.counted.length.to_numpy() if self.records else np.empty(0)
        return measured[measured >= (self.settings.min_length or 0)]

    def captures_by_year(self) -> dict[int, pd.DataFrame]:
        """For a survey that follows fish over time: the counted rows of its `records`, by year of capture."""
        return {}

    @property
    def audit(self) -> Audit | None:
        """The workings of its model; None if it has no model. They take several more fits."""
        return None

    @abstractmethod
    def by_year(self) -> dict[int, YearResult]:
        """Its estimates for each year that it sampled. Empty for a survey with no year."""

    @abstractmethod
    def check(self) -> None:
        """Raise InputError if the survey gives no estimate."""


class SeasonSurvey(Survey):
    """A survey within one season, which gives one abundance.

    A design supplies the abstract members. Those under "For composition" have defaults that suit a design
    whose fish are one sample.
    """

    # The methods that the user may choose instead: each one's title, by its name in `Override`.
    override_methods: ClassVar[Mapping[str, str]]
    # Whether a composition says which event each stratum's fish come from.
    names_events: ClassVar[bool] = False

    measured: Fish

    @property
    @abstractmethod
    def year(self) -> int | None: ...

    @property
    @abstractmethod
    def fish(self) -> Fish:
        """The fish analysed: those `measured`, less any under the minimum length."""

    @abstractmethod
    def recommend(self) -> Solution:
        """The design's own choice of estimate, with its reasons and the design's own cautions."""

    @abstractmethod
    def solve(self, choice: Override) -> Solution:
        """The estimate by a method that the user chose. Raises InputError if it cannot be made."""

    @abstractmethod
    def counts_in_brief(self) -> str:
        """Such as "300 marked, 280 examined and 70 recaptured"."""

    @abstractmethod
    def details(self) -> dict[str, Any]:
        """The design's own counts and tests, under their keys in docs/command-line.md."""

    def as_chosen(self, solution: Solution, choice: Override) -> Solution:
        """The user's own estimate, with what must be said of it."""
        return replace(solution, reasons=(chosen_because(choice),))

    @cached_property
    def recommended(self) -> Solution:
        """The design's choice of estimate, with the shared cautions too."""
        return self._with_shared_cautions(self.recommend())

    @cached_property
    def solution(self) -> Solution:
        """The estimate in force: the user's override if there is one, else the recommendation."""
        override, chosen = self.choices.override, self._solved_as_chosen
        if override is None or chosen is None:
            return self.recommended
        if isinstance(chosen, NoResult):
            return replace(self.recommended, cautions=(_override_refused(chosen), *self.recommended.cautions))
        return self._with_shared_cautions(self.as_chosen(chosen, override))

    @property
    def override_in_force(self) -> Override | None:
        """The user's override, unless its estimate could not be made."""
        return None if isinstance(self._solved_as_chosen, NoResult) else self.choices.override

    @cached_property
    def _solved_as_chosen(self) -> Solution | NoResult | None:
        override = self.choices.override
        return None if override is None else catch_refusal(lambda: self.solve(override))

    def _with_shared_cautions(self, solution: Solution) -> Solution:
        return replace(solution, cautions=(*self.shared_cautions, *solution.cautions))

    @cached_property
    def abundance(self) -> Estimate:
        """The solution's total, with every doubt about it. All that is built on the survey starts here."""
        return self.solution.total.cautioned(*shared_checks.year_conflict(self.year, self.records))

    @property
    def abundances(self) -> list[Estimate | None]:
        return [self.abundance]

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return self.abundance.cautions

    def in_brief(self) -> str:
        size = (
            "a lower bound only" if self.abundance.is_bound else f"about {about(self.abundance.value)} fish"
        )
        return f"{size}, from {self.counts_in_brief()}"

    @cached_property
    def lengths(self) -> Array:
        return self.fish.length[np.isfinite(self.fish.length)]

    @property
    def overridden(self) -> bool:
        """True if the estimate in force is the user's, and not the recommended one."""
        return self.choices.override is not None and self.solution.strata is not self.recommended.strata

    @property
    def trimmed(self) -> bool:
        """True when the minimum length removed some fish."""
        return len(self.fish.count) < len(self.measured.count)

    @property
    def tagging_minimum(self) -> float | None:
        """The minimum length to propose, if fish that were too small to be tagged are still counted."""
        return None

    def by_year(self) -> dict[int, YearResult]:
        return {self.year: YearResult(self.abundance, self.solution.method)} if self.year else {}

    def check(self) -> None:
        _ = self.solution

    # For composition

    @property
    def interval_allows_for(self) -> str:
        """What the interval allows for that the SE does not, if anything."""
        return ""

    @property
    def weighted(self) -> Weighted | None:
        """Each fish with the number that it stands for, where a model gives the composition."""
        return None

    @property
    def procedure(self) -> Solution:
        """The strata that weight a composition, where no model does."""
        return self.solution

    @property
    def composition_choices(self) -> Choices:
        """The user's choices of events and weights, or the defaults if the design offers none."""
        return Choices()

    def fair_events(self, fish: Fish, kind: str) -> tuple[int, ...]:
        """The events whose catch of these fish is a fair sample for this kind of composition."""
        return (1, 2)

    def weighted_groups(self) -> tuple[Sequence[str], Array] | None:
        """The entered strata that the `weighted` model allows for: their names, and each fish's index."""
        return None

    def growth_error(self, length: float, by_model: bool) -> float:
        """The CV that a correction for growth adds to the number of fish at or above a length."""
        return 0.0


def chosen_because(choice: Override) -> Phrase:
    """The reason that goes with an estimate that the user chose."""
    opening = "This estimate was chosen in place of the recommended one. Reason given: "
    return reason(Phrase(opening, choice.reason or "none.")).text


def _override_refused(refusal: NoResult) -> Caution:
    opening = "The estimate that the analyst chose could not be made, so the recommended one is shown."
    return Caution("override_refused", refusal.message.extended(before=opening))
