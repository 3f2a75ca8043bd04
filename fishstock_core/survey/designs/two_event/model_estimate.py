"""What the capture model says of a survey: the total, each stratum, and the weight of each fish.

The symbols are those of methods/two_event/capture_model.py. A "kind" of fish is one length class, sex and
group, and p* is the chance that a fish of that kind is seen at all.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fishstock_core.errors import none_if_refused
from fishstock_core.estimate import Array, Estimate, Interval, normal_deviate
from fishstock_core.messages import Caution
from fishstock_core.methods.two_event.capture_model import CaptureFit, capture_model, rough_chance_seen
from fishstock_core.methods.two_event.petersen import ENOUGH_RECAPTURES, chapman
from fishstock_core.survey.audit import HALF, TWICE, PriorCheck, is_material
from fishstock_core.survey.designs.two_event.model_cautions import rests_on_few_fish, rests_on_thin_strata
from fishstock_core.survey.fish.model_inputs import ModelInputs, model_inputs
from fishstock_core.survey.fish.sampled_fish import Fish

# Priors pull toward equal capture, which errs low, so the upper limit counts the model's variance this often.
UPWARD = 2.0
_UPWARD_UNSHRUNK = 1.5
# The model is fitted again under other priors if they roughly move it by this share of a material change.
_WORTH_REFITTING = 0.7


class StratumEstimate(NamedTuple):
    """The fish `marked` in one area or week, those of them `recaptured`, and the fish `present` there."""

    marked: float
    recaptured: float
    present: Estimate


@dataclass(frozen=True, eq=False)
class Modelled:
    """A survey's fish, with the capture model fitted to them. Version 1.1.0's had no effect `shrunk`."""

    inputs: ModelInputs
    fit: CaptureFit
    shrunk: bool = True

    @property
    def fish(self) -> Fish:
        return self.inputs.fish

    @property
    def kind(self) -> Array:
        """The kind of each entry in `fish`."""
        return self.inputs.kind

    @property
    def length_class(self) -> Array:
        """The length class of each entry in `fish`."""
        return self.inputs.length_class

    @cached_property
    def seen(self) -> Array:
        """The number of fish seen of each kind."""
        return self.inputs.tallies.seen

    @cached_property
    def stands_for(self) -> Array:
        """The fish that one fish seen stands for, by kind.

        It is 1 / p*, with the unseen fish scaled by m / (m + 1) for m recaptures, so that equal capture
        gives Chapman's estimate.
        """
        recaptured = self.fish.counts.recaptured
        return 1 + (1 / self.fit.chance_seen - 1) * recaptured / (recaptured + 1)

    @cached_property
    def _abundance_by_kind(self) -> Array:
        return self.seen * self.stands_for

    @cached_property
    def weights(self) -> Array:
        """The fish that each entry stands for. Within a kind, it is more in poorly fished strata.

        A fish first seen in the second event gets the mean weight of the strata that it may have come from.
        """
        fish, fit, kind, strata = self.fish, self.fit, self.inputs.kind, self.inputs.strata
        chance_unseen = (1 - fit.first) * (1 - fit.second @ fit.movement.T)
        by_origin = 1 / np.maximum(1 - chance_unseen, 1e-9)
        unmarked = fit.place * (1 - fit.first)
        by_destination = (unmarked * by_origin) @ fit.movement / np.maximum(unmarked @ fit.movement, 1e-300)
        weights = np.where(fish.first, by_origin[kind, strata.first], by_destination[kind, strata.second])
        # A recapture with no tag has its weight already, as one of the first event's fish.
        weights = np.where(fish.lost, 0.0, weights * fish.count)
        return weights * (self._abundance_by_kind / np.maximum(np.bincount(kind, weights), 1e-300))[kind]

    @cached_property
    def abundance(self) -> Estimate:
        """The sum over the fish seen, N = Σ 1 / p*, with V = Σ (1 - p*) / p*² + g'H⁻¹g (Huggins 1989).

        The interval is Chapman's exact one for the unseen fish, widened on the log scale by all that the
        model adds to the variance.
        """
        counts = self.fish.counts
        value, variance = float(self.seen @ self.stands_for), self._variance(self.seen, self.seen)
        pooled = chapman(counts.marked, counts.examined, counts.recaptured)
        unseen, pooled_unseen = value - counts.seen, pooled.value - counts.seen
        marked_only, examined_only = counts.marked - counts.recaptured, counts.examined - counts.recaptured
        # Both are variances of the log of the unseen fish.
        with_equal_capture = 1 / counts.recaptured + 1 / marked_only + 1 / examined_only + 1 / pooled_unseen
        added_by_model = max(variance / unseen**2 - with_equal_capture, 0)
        upward = UPWARD if self.shrunk else _UPWARD_UNSHRUNK

        def limits(level: float) -> Interval:
            deviate = normal_deviate(level)
            pooled_below, pooled_above = (
                math.log(max(limit - counts.seen, 1e-9) / pooled_unseen) for limit in pooled.interval(level)
            )
            below = math.hypot(pooled_below, deviate * added_by_model**0.5)
            above = math.hypot(pooled_above, deviate * (upward * added_by_model) ** 0.5)
            return counts.seen + unseen * math.exp(-below), counts.seen + unseen * math.exp(min(above, 50))

        estimate = Estimate(value, variance, floor=counts.seen, limits=limits)
        return estimate.inheriting(pooled).cautioned(
            *rests_on_few_fish(self.inputs, self.fit, self._abundance_by_kind),
            *rests_on_thin_strata(self.inputs, self.fit, self._abundance_by_kind),
        )

    def varied(self, prior_scale: float = 1.0, without: Collection[str] = ()) -> "Modelled":
        """The model fitted again, with its prior SDs scaled or `without` effects of some traits."""
        return _fitted(replace(self.inputs, prior_scale=prior_scale, without=without), self.shrunk)

    @cached_property
    def prior_check(self) -> PriorCheck:
        """The estimate with every prior SD halved, and doubled."""
        halved, doubled = (none_if_refused(partial(self.varied, scale)) for scale in (HALF, TWICE))
        return PriorCheck(
            self.abundance, halved.abundance if halved else None, doubled.abundance if doubled else None
        )

    @cached_property
    def doubts_about_priors(self) -> tuple[Caution, ...]:
        """A caution if other priors move the estimate. The two fits are made only if they seem to."""
        if not self.shrunk or self.fish.counts.recaptured < ENOUGH_RECAPTURES:
            return ()
        total = self.abundance
        for scale in (HALF, TWICE):
            with np.errstate(all="ignore"):
                chance_seen = rough_chance_seen(self.inputs.tallies, self.inputs.design, self.fit, scale)
                shift = float(self.seen @ (1 / chance_seen - 1 / self.fit.chance_seen))
            if is_material(total, total.value + shift / _WORTH_REFITTING):
                return tuple(self.prior_check.cautions())
        return ()

    def by_stratum(self, axis: str) -> dict[str, StratumEstimate]:
        """The counts and the estimate for each "area", "gear" or "week" of the first event, by its name."""
        strata, tallies = self.inputs.strata, self.inputs.tallies
        levels = strata.axes[list(strata.names).index(axis)].first
        recaptured = tallies.both.sum(axis=(0, 2))
        marked = recaptured + tallies.marked_only.sum(axis=0)
        estimates = {}
        for level, name in strata.names[axis].items():
            in_level = levels == level
            estimates[name] = StratumEstimate(
                marked @ in_level, recaptured @ in_level, self._present_in(in_level)
            )
        return estimates

    def _present_in(self, chosen_strata: Array) -> Estimate:
        """The fish in these strata at marking, Σ π / p*. Its variance includes the error in π."""
        place, design = self.fit.place, self.inputs.design
        chance_in_stratum = place * chosen_strata
        share_of_kind = chance_in_stratum.sum(axis=1)
        log_place_gradient = design.place - place[:, None, :] @ design.place
        gradient_through_place = np.zeros(len(design.prior_sd))
        gradient_through_place[design.capture_positions] = np.tensordot(
            self._abundance_by_kind[:, None] * chance_in_stratum, log_place_gradient
        )
        seen_there = self.seen * share_of_kind
        variance = self._variance(seen_there, self.seen * share_of_kind**2, gradient_through_place)
        return Estimate(float(seen_there @ self.stands_for), variance)

    def variance_of_fit(self, fish: Array, other_gradient: Array | float = 0.0) -> float:
        """The variance, g'H⁻¹g, that the fitted coefficients give to Σ 1 / p* over these `fish` of each kind.

        H⁻¹ is the coefficients' covariance. g is the sum's gradient through p*, plus any `other_gradient`.
        """
        recaptured, fit = self.fish.counts.recaptured, self.fit
        gradient = other_gradient - (fish / fit.chance_seen**2) @ fit.slope * recaptured / (recaptured + 1)
        return float(gradient @ fit.covariance @ gradient)

    def _variance(self, shares: Array, squared_shares: Array, other_gradient: Array | float = 0.0) -> float:
        """The variance of Σ w / p* over the fish seen, given Σ w and Σ w² for each kind."""
        from_sampling = float(squared_shares @ (self.stands_for * (self.stands_for - 1)))
        return from_sampling + self.variance_of_fit(shares, other_gradient)


def modelled(
    fish: Fish, movement_known: bool = True, by_week: bool = True, as_in_1_1: bool = False
) -> Modelled:
    """Fits the capture model. With `by_week`, weeks are strata too, if the events ran for weeks.

    The model of version 1.1.0 knew no gear, and shrank no effect.
    """
    # Blanks are filled in by position, which must not depend on the order of the rows.
    if _has_blanks_to_fill(fish, by_gear=not as_in_1_1):
        fish = fish.take(fish.shuffle)
    return _fitted(model_inputs(fish, movement_known, by_week, by_gear=not as_in_1_1), shrunk=not as_in_1_1)


def _fitted(inputs: ModelInputs, shrunk: bool) -> Modelled:
    return Modelled(inputs, capture_model(inputs.tallies, inputs.design, shrunk), shrunk)


def _has_blanks_to_fill(fish: Fish, by_gear: bool) -> bool:
    """Whether length, sex, date or gear is known for some fish but not for all."""
    blank_gears = (fish.gear1[fish.first] == "", fish.gear2[fish.second] == "") if by_gear else ()
    blanks_by_column = (
        *blank_gears,
        np.isnan(fish.length),
        fish.sex == "",
        np.isnan(fish.day1[fish.first]),
        np.isnan(fish.day2[fish.second]),
    )
    return any(blanks.any() and not blanks.all() for blanks in blanks_by_column)
