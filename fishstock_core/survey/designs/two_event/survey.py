"""A two-event survey: the agency's estimate and the model's, and the one in force."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from typing import Any, ClassVar

from fishstock_core.errors import (
    InputError,
    NoResult,
    catch_refusal,
    result_or_none,
    result_or_raise,
)
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Caution
from fishstock_core.methods.two_event.bootstrap import Bootstrap
from fishstock_core.methods.two_event.petersen import ESTIMATORS
from fishstock_core.study.model import Choices, Override
from fishstock_core.survey.audit import Audit
from fishstock_core.survey.designs.two_event import cautions, details, solutions
from fishstock_core.survey.designs.two_event.alternatives import Alternative, objection, stratifications
from fishstock_core.survey.designs.two_event.audit import audit_of
from fishstock_core.survey.designs.two_event.model_estimate import Modelled, modelled
from fishstock_core.survey.designs.two_event.recommendation import recommend
from fishstock_core.survey.designs.two_event.sample import TwoEventSample
from fishstock_core.survey.designs.two_event.solutions import ModelSolution
from fishstock_core.survey.designs.two_event.verdict import (
    ChoiceGrounds,
    ModelVerdict,
    allows_for,
    choose,
    disagreement,
)
from fishstock_core.survey.fish import diagnostics, strata
from fishstock_core.survey.fish.sampled_fish import Fish, Mixing
from fishstock_core.survey.fish.strata import Solution
from fishstock_core.survey.interface import chosen_because

_COMPOSITION_CHOICES = ("composition_events", "composition_weights", "count_each_capture")


@dataclass(frozen=True, eq=False, kw_only=True)
class TwoEvent(TwoEventSample):
    """Fish marked in one event and examined in a second, with the estimates that they give."""

    design = "two_event"
    override_methods: ClassVar[Mapping[str, str]] = {
        "strata": "Pooled, or split only as ticked below",
        "by_tests": "As the tests decide, with my length breaks",
        "darroch": "Darroch",
    }
    names_events = True
    allows_for_lost_marks = True

    # The estimates

    def pooled(self, estimator: str) -> Estimate:
        """All the fish as one stratum, by "chapman" or "bailey", with no correction for tag loss."""
        counts = self.fish.counts
        return ESTIMATORS[estimator](counts.marked, counts.examined, counts.recaptured)

    @cached_property
    def agency(self) -> Solution:
        """The estimate by the agency's procedure, with no choice of the user's."""
        return self.solve(Override(method="by_tests"))

    @cached_property
    def model(self) -> Modelled | NoResult:
        """The fitted capture model."""
        by_week = self.choices.areas_from not in ("week", "none")
        override = self.choices.override
        is_chosen = override is not None and override.method == "length_model"
        is_asked_for = is_chosen or self.switches.pinned_estimate == "model"
        if self.lost_marks and self.lost_marks.leaves_too_few(self.fish.counts) and not is_asked_for:
            return NoResult.because("The rates entered are too high for the capture model to check anything.")
        # As a second opinion alone, today's model moves no estimate, and sees more.
        may_be_in_force = is_chosen or self.switches.pinned_estimate != "agency"
        as_in_1_1 = self.switches.earlier_models and may_be_in_force
        return catch_refusal(
            lambda: modelled(self.as_at_marking.fish, self.movement_known, by_week, as_in_1_1)
        )

    @cached_property
    def by_model(self) -> Solution | NoResult:
        """The estimate by the capture model."""
        return self.model if isinstance(self.model, NoResult) else self.solve(Override(method="length_model"))

    def solve(self, choice: Override, estimator: str | None = None) -> Solution:
        """The estimate by this method, with the corrections for lost marks and growth, and their errors."""
        solution = self._uncorrected(choice, estimator or self.choices.estimator)
        prepared = self.as_at_marking if isinstance(solution, ModelSolution) else self.prepared
        growth_cv = tag_loss_cv = lost_marks_cv = 0.0
        if self.still_marked:
            solution = solutions.corrected_for_tag_loss(solution, self.still_marked)
            tag_loss_cv = self.still_marked.cv
        if self.lost_marks:
            solution = self.lost_marks.applied(solution, self.fish.counts)
            lost_marks_cv = self.lost_marks.cv
        if prepared.correction:
            solution = solutions.noting_growth(solution, prepared)
            if prepared.cut and self.switches.corrects_automatically:
                growth_cv = prepared.correction.relative_error(prepared.fish, prepared.cut)
        return replace(solution, shared_cv=math.hypot(growth_cv, tag_loss_cv, lost_marks_cv))

    def _uncorrected(self, choice: Override, estimator: str) -> Solution:
        if choice.method == "by_tests":
            return recommend(self.fish, self.settings, estimator, self.movement_known, choice.length_breaks)
        if choice.method == "length_model":
            return solutions.model_solution(result_or_raise(self.model))
        if choice.method in ("strata", "darroch"):
            return solutions.split_as_chosen(self.fish, choice, estimator, self.movement_known)
        raise InputError("That model needs three or more occasions.")

    @cached_property
    def alternatives(self) -> tuple[Alternative, ...]:
        """Every other estimate of the agency's kinds, each with the tests' objection to it, if any."""
        estimator = self.choices.estimator
        breaks = self.procedure.breaks or ((self.scan.best,) if self.scan else ())
        alternatives = [
            self._alternative(f"{formula.capitalize()}, all fish pooled", Override(method="strata"), formula)
            for formula in ESTIMATORS
        ]
        alternatives += [
            self._alternative(f"{estimator.capitalize()}, stratified by {split}", choice, estimator)
            for split, choice in stratifications(self.fish.mixing, breaks, bool(self.groups), bool(self.sex))
        ]
        if self._darroch_areas:
            alternatives.append(self._alternative("Darroch", Override(method="darroch"), estimator))
        return tuple(alternatives)

    def _alternative(self, name: str, choice: Override, estimator: str) -> Alternative:
        solution = catch_refusal(partial(self.solve, choice, estimator))
        if isinstance(solution, NoResult):
            return Alternative(name, solution)
        if self.gears_bias_agency:
            return Alternative(name, solution, "ignores unequal capture between gears")
        return Alternative(name, solution, objection(solution, self.agency, self.fish.mixing))

    @property
    def _darroch_areas(self) -> Mixing | None:
        """The counts by area, if movement is known and each event has two areas or more."""
        mixing = self.fish.mixing
        return mixing if mixing and self.movement_known and min(mixing.recaptures.shape) > 1 else None

    @cached_property
    def darroch_pooling(self) -> Mixing | None:
        """Areas merged until the Darroch estimate is sound; None if it is already, or does not apply."""
        areas = self._darroch_areas
        if areas is None:
            return None
        merged = strata.proposed_pooling(areas)
        return None if merged.recaptures.shape == areas.recaptures.shape else merged

    def bootstrap(self, solution: Solution) -> Bootstrap:
        """Resamples of the solution's total. They leave out the uncertainty of choosing its strata."""
        if self.still_marked:
            raise InputError("The estimate is corrected for lost tags, which the bootstrap cannot allow for.")
        if self.lost_marks:
            raise InputError("The bootstrap cannot allow for the fallback or handling deaths entered.")
        return solutions.resampled(solution, self.settings)

    # The choice between them

    @cached_property
    def verdict(self) -> ModelVerdict | None:
        """Whether the model confirms the agency's estimate; None if no model could be fitted."""
        by_model = result_or_none(self.by_model)
        return self.standing.verdict(self.agency, by_model) if by_model else None

    @cached_property
    def standing(self) -> ChoiceGrounds:
        """What bears on the choice between the agency's estimate and the model's."""
        model = result_or_none(self.model)
        return ChoiceGrounds(
            pinned=self.switches.pinned_estimate,
            allows_for=allows_for(model) if model else "",
            invented=self.origin == "reconstructed",
            recaptured=self.fish.counts.recaptured,
            entered_cv=self.lost_marks.cv if self.lost_marks else 0.0,
            may_widen=not (self.switches.earlier_models or self.switches.pinned_estimate),
            gears_differ=self.gears_differ and model is not None and "gear" in model.inputs.terms,
        )

    @property
    def gears_bias_agency(self) -> bool:
        """Whether the gears differ by enough to rule out every estimate of the agency's kinds."""
        return self.standing.gears_differ and self.verdict is not None and self.verdict.material

    def recommend(self) -> Solution:
        return self._with_cautions(choose(self.agency, self.by_model, self.standing, self.settings.level))

    def as_chosen(self, solution: Solution, choice: Override) -> Solution:
        by_model = result_or_none(self.by_model)
        doubts = disagreement(solution.total, by_model.total, self.standing) if by_model else ()
        reasons = (chosen_because(choice), *solution.reasons)
        return self._with_cautions(replace(solution, reasons=reasons, cautions=solution.cautions + doubts))

    @property
    def uses_model(self) -> bool:
        """Whether the estimate in force is the capture model's."""
        return isinstance(self.solution, ModelSolution)

    @cached_property
    def procedure(self) -> Solution:
        """The strata to show and retest: the user's own if they are in force, else the agency's."""
        return self.agency if self.uses_model else self.solution

    # For composition

    @property
    def weighted(self) -> Modelled | None:
        """The model, where it gives the composition.

        It does wherever its estimate is in force, and wherever the choice of estimate was left to the data.
        It never does once the user has chosen how to weight the composition.
        """
        defaults = Choices()
        if any(getattr(self.choices, name) != getattr(defaults, name) for name in _COMPOSITION_CHOICES):
            return None
        is_held = self.switches.pinned_estimate or self.origin == "reconstructed" or self.overridden
        return None if is_held and not self.uses_model else result_or_none(self.model)

    @property
    def composition_choices(self) -> Choices:
        return self.choices

    def fair_events(self, fish: Fish, kind: str) -> tuple[int, ...]:
        """The events that sampled these fish fairly, by the tests of size and sex (FDS 11-01, A2)."""
        size = diagnostics.size_selectivity(fish, self.settings)
        by_size = size.case.fair_events if size else (1, 2)
        sex = diagnostics.group_selectivity(fish, fish.sex, self.settings.alpha)
        by_sex = sex.case.fair_events if sex and sex.case else (1, 2)
        if fair_for_both := tuple(event for event in by_size if event in by_sex):
            return fair_for_both
        return by_sex if kind == "sex" else by_size

    def weighted_groups(self) -> tuple[Sequence[str], Array] | None:
        model = self.weighted
        if model is None or "group" not in model.inputs.factors:
            return None
        names, group_of_kind = model.inputs.factors["group"]
        return names, group_of_kind[model.kind]

    def growth_error(self, length: float, by_model: bool) -> float:
        prepared = self.as_at_marking if by_model else self.prepared
        return prepared.correction.relative_error(prepared.fish, length) if prepared.correction else 0.0

    # What is reported

    @cached_property
    def audit(self) -> Audit | None:
        model, by_model = result_or_none(self.model), result_or_none(self.by_model)
        return audit_of(model, by_model, self.solution, self.procedure) if model and by_model else None

    def details(self) -> dict[str, Any]:
        level = self.settings.level
        return {
            "agency": self.agency.total.to_dict(level) | {"method": self.agency.method},
            "model": self._model_details(),
            "tag_retention": details.tag_retention(self.double_tags, level),
            "counts": asdict(self.fish.counts),
            "size_selectivity": details.size_selectivity(self),
            "consistency": details.consistency(self.areas),
            "gear": details.gear(self),
            "pooled": details.pooled(self.fish.counts),
            "strata": details.strata(self.procedure, level),
            **details.field_practice(self),
        }

    def _model_details(self) -> dict[str, Any] | None:
        if isinstance(self.model, NoResult) or self.verdict is None:
            return None
        estimate = result_or_raise(self.by_model).total.to_dict(self.settings.level)
        return estimate | {"allows_for": self.model.inputs.terms, "confirms_agency": self.verdict.confirmed}

    def _with_cautions(self, solution: Solution) -> Solution:
        return replace(solution, cautions=solution.cautions + self._doubts_about_data)

    @cached_property
    def _doubts_about_data(self) -> tuple[Caution, ...]:
        return tuple(cautions.about_data(self, result_or_none(self.model)))
