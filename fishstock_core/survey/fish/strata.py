"""Split fish into strata, and estimate each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from fishstock_core import limits
from fishstock_core.errors import InputError
from fishstock_core.estimate import Array, Estimate, total
from fishstock_core.messages import Caution, Length, Phrase, capitalised, joined
from fishstock_core.methods.contingency import equal_rates
from fishstock_core.methods.counts import at_most
from fishstock_core.methods.two_event import darroch as stratified
from fishstock_core.methods.two_event.bootstrap import Block
from fishstock_core.methods.two_event.petersen import ENOUGH_RECAPTURES, ESTIMATORS
from fishstock_core.survey.fish.entered_names import area_title
from fishstock_core.survey.fish.sampled_fish import Fish, Mixing, codes_of, labels_in

ALL_FISH = "All fish"
# Two areas are alike enough to join when a test of their capture rates gives at least this p.
_ALIKE_P = 0.2
# Above any p, so that an area with no estimate of its own is the first to be joined.
_MUST_JOIN = 2.0


@dataclass(frozen=True, eq=False)
class Part:
    """Some of a survey's fish, and the splits that led to them.

    `name_by_split` gives their name under each split, as in {"area": "Upper", "sex": "Female"}. Their lengths
    run from `low` to under `high`, in mm; None leaves that end open.
    """

    fish: Fish
    name_by_split: dict[str, str] = field(default_factory=dict)
    low: float | None = None
    high: float | None = None

    @property
    def label(self) -> Phrase:
        """Such as "Upper area, 250–299 mm", or "All fish" if there was no split."""
        names = [_split_title(split, name) for split, name in self.name_by_split.items()]
        return capitalised(joined(", ", [*names, _lengths_title(self.low, self.high)]) or ALL_FISH)

    @property
    def split_by(self) -> list[str]:
        """What the fish were split by, such as ["area", "length"]."""
        if self.low or self.high:
            return [*self.name_by_split, "length"]
        return list(self.name_by_split)


@dataclass(frozen=True, eq=False)
class Stratum:
    """Some fish and their abundance. `areas` are the counts that `darroch` was fitted to, after pooling."""

    part: Part
    estimate: Estimate
    darroch: stratified.Darroch | None = None
    areas: Mixing | None = None

    @property
    def block(self) -> Block:
        """The numbers marked, examined and recaptured, as the bootstrap takes them."""
        if self.areas is not None:
            return self.areas.marked, self.areas.examined, self.areas.recaptures
        counts = self.part.fish.counts
        return np.array([counts.marked]), np.array([counts.examined]), np.array([[counts.recaptured]])


@dataclass(frozen=True, eq=False)
class Solution:
    """One way of estimating a survey. `shared_cv` is an error that all its strata have in common.

    `as_uncertain_as` is another estimate of the same fish, whose error and interval the total takes in.
    """

    estimator: str
    strata: tuple[Stratum, ...]
    reasons: tuple[str, ...] = ()
    cautions: tuple[Caution, ...] = ()
    shared_cv: float = 0.0
    as_uncertain_as: Estimate | None = None

    @cached_property
    def total(self) -> Estimate:
        """The sum of the strata. Where there are several, each one's cautions name it."""
        several = len(self.strata) > 1
        stratum_cautions = [
            caution.within(stratum.part.label) if several else caution
            for stratum in self.strata
            for caution in stratum.estimate.cautions
        ]
        abundance = total(stratum.estimate for stratum in self.strata).widened(self.shared_cv)
        if self.as_uncertain_as:
            abundance = abundance.spanning(self.as_uncertain_as)
        return abundance.with_cautions((*stratum_cautions, *self.cautions))

    def shown_for(self, stratum: Stratum) -> Estimate:
        """A stratum's estimate. A lone stratum is the total, so it has the shared error too."""
        return self.total if len(self.strata) == 1 else stratum.estimate

    @property
    def split_by(self) -> tuple[str, ...]:
        """Everything that any stratum was split by."""
        return tuple(dict.fromkeys(split for stratum in self.strata for split in stratum.part.split_by))

    @property
    def breaks(self) -> tuple[float, ...]:
        """The lengths that divide the strata, in order."""
        return tuple(sorted({stratum.part.high for stratum in self.strata if stratum.part.high}))

    @property
    def uses_darroch(self) -> bool:
        return any(stratum.darroch for stratum in self.strata)

    @property
    def method(self) -> Phrase:
        """The estimator and its strata in words, such as "Chapman, stratified by area and length"."""
        splits = joined(
            " and ", ["the strata entered" if split == "group" else split for split in self.split_by]
        )
        if self.uses_darroch:
            return Phrase("Darroch, within strata of ", splits) if splits else Phrase("Darroch")
        if self.split_by == ("site",):
            return Phrase(self.estimator, ", by site")
        if splits:
            return Phrase(self.estimator, ", stratified by ", splits)
        if self.estimator.lower() in ESTIMATORS:
            return Phrase(self.estimator, ", all fish pooled")
        return Phrase(self.estimator)


def _split_title(split: str, name: str) -> str:
    """One of a part's names as its label gives it: "area 2", "site 4" or "Female"."""
    if split == "area":
        return area_title(name)
    if split == "site" and name.isdigit():
        return f"site {name}"
    return name


def _lengths_title(low: float | None, high: float | None) -> str:
    """The lengths from `low` to under `high` in words; empty if both ends are open."""
    if low is not None and high is not None:
        if float(high).is_integer():
            return Phrase(Length(low, unit="none"), "–", Length(high - 1))
        return Phrase(Length(low, unit="none"), " to under ", Length(high))
    if low:
        return Phrase(Length(low), " and over")
    if high:
        return Phrase("under ", Length(high))
    return ""


def petersen_stratum(part: Part, estimator: str) -> Stratum:
    """The part with its "chapman" or "bailey" estimate. A refusal names the part, if it is one of several."""
    counts = part.fish.counts
    try:
        return Stratum(part, ESTIMATORS[estimator](counts.marked, counts.examined, counts.recaptured))
    except InputError as error:
        raise InputError(error.message.within(part.label) if part.split_by else error.message) from None


def darroch_stratum(part: Part, areas: Mixing | None = None) -> Stratum:
    """The part with Darroch's estimate over `areas`, which by default are its fish's areas, unpooled."""
    areas = areas or part.fish.mixing
    if areas is None:
        raise InputError("The Darroch estimate needs two or more areas or periods.")
    darroch = stratified.darroch(
        areas.marked,
        areas.examined,
        areas.recaptures,
        marking_names=areas.marked_in,
        recapture_names=areas.examined_in,
    )
    return Stratum(part, darroch.total, darroch, areas)


def proposed_pooling(areas: Mixing) -> Mixing:
    """The counts with neighbouring areas pooled until Darroch's estimate is sound, or one area is left."""
    rows, columns = stratified.propose_pooling(areas.marked, areas.examined, areas.recaptures)
    return Mixing(
        _pooled_names(areas.marked_in, rows),
        _pooled_names(areas.examined_in, columns),
        *stratified.pooled(areas.marked, areas.examined, areas.recaptures, rows, columns),
    )


def _pooled_names(names: Sequence[str], pools: stratified.Groups) -> tuple[str, ...]:
    return tuple(" + ".join(names[index] for index in pool) for pool in pools)


def by_length(part: Part, breaks: Sequence[float]) -> list[Part]:
    """Split at the `breaks`, but not at one that would leave a stratum empty.

    Fish with no length are shared out.
    """
    fish, length = part.fish, part.fish.length
    if not np.isfinite(length).any():
        raise InputError("These fish have no lengths, so they cannot be split by length.")
    cuts: list[float] = []
    for cut in sorted(set(breaks)):
        previous_cut = cuts[-1] if cuts else 0
        if ((length >= previous_cut) & (length < cut)).any() and (length >= cut).any():
            cuts.append(cut)
    known_codes = np.where(np.isfinite(length), np.searchsorted(cuts, length, side="right"), -1)
    codes = fish.filled(known_codes, len(cuts) + 1)
    spans = pairwise([part.low, *cuts, part.high])
    return [
        Part(fish.take(codes == code), part.name_by_split, low, high)
        for code, (low, high) in enumerate(spans)
    ]


def by_label(part: Part, what: str, labels: Array | None = None) -> list[Part]:
    """Split by "area", "sex" or "group". Fish with no label are shared out.

    `labels` gives each fish a label in place of the one recorded.
    """
    fish = part.fish
    if labels is None:
        labels = {"area": fish.home, "sex": fish.sex, "group": fish.group}[what]
    names = labels_in(labels)
    if len(names) < 2:
        return [part]
    at_most(len(names), limits.STRATA, "strata")
    codes = fish.filled(codes_of(labels, names), len(names))
    return [
        Part(fish.take(codes == code), part.name_by_split | {what: name}, part.low, part.high)
        for code, name in enumerate(names)
    ]


def by_area(part: Part) -> list[Part]:
    """Split by area, joining an area with few recaptures to one whose marked fraction is like its own.

    A sparse area unlike all others stays apart: pooling it would bring back the bias that splitting removes.
    """
    pool_of_area = {area: " + ".join(pool) for pool in _area_pools(part.fish) for area in pool}
    pool_of_fish = pd.Series(part.fish.home, dtype=object).map(pool_of_area).fillna("")
    return by_label(part, "area", pool_of_fish.to_numpy(dtype=object))


def _area_pools(fish: Fish) -> list[tuple[str, ...]]:
    """The areas in pools. Sparse pools are joined to others, the most alike first, while any are alike."""
    areas = labels_in(fish.home)
    tallies = [fish.tally(fish.home, rows, areas) for rows in (fish.first, fish.second, fish.recaptured)]
    pools: dict[tuple[str, ...], Array] = {
        (area,): counts for area, counts in zip(areas, np.array(tallies).T)
    }
    while len(pools) > 1:
        candidates = [
            (_likeness(pools[sparse], pools[partner]), sparse, partner)
            for sparse in pools
            if _is_sparse(*pools[sparse])
            for partner in pools
            if partner != sparse
        ]
        likeness, sparse, partner = max(candidates, default=(0.0, (), ()))
        if likeness < _ALIKE_P:
            break
        together = tuple(area for area in areas if area in sparse + partner)
        pools[together] = pools.pop(sparse) + pools.pop(partner)
    return list(pools)


def _is_sparse(marked: int, examined: int, recaptured: int) -> bool:
    """Whether these counts give a poor estimate, or none."""
    return recaptured < ENOUGH_RECAPTURES or recaptured > marked or not examined


def _likeness(sparse: Array, partner: Array) -> float:
    """The larger p of the tests that two areas share a recapture rate, and a marked fraction.

    Each area is given as its numbers marked, examined and recaptured.
    """
    marked, examined, recaptured = np.array([sparse, partner]).T
    if marked[0] == 0 or examined[0] == 0 or recaptured[0] > marked[0]:
        return _MUST_JOIN
    tests = equal_rates(recaptured, marked), equal_rates(recaptured, examined)
    return max(test.p if test else 1.0 for test in tests)
