"""A survey's fish as the capture model takes them: tallied by kind and by stratum."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array
from fishstock_core.methods.fitting.likelihood import NotConverged
from fishstock_core.methods.two_event.capture_model import CaptureDesign, Tallies
from fishstock_core.methods.two_event.capture_terms import Factor, design_of, length_curve
from fishstock_core.survey.fish.model_strata import ModelStrata, strata_of
from fishstock_core.survey.fish.sampled_fish import Fish, codes_of, labels_in

_LENGTH_CLASSES = 30
_ENOUGH_KNOWN = 10

# For "sex" and "group": the names of the levels, and the level of each entry or of each kind.
Factors = dict[str, tuple[tuple[str, ...], Array]]


@dataclass(frozen=True, eq=False)
class ModelInputs:
    """The fish in kinds, which are alike in length class, sex and group.

    `kind` gives each entry's row in the `tallies`, and `length_class` its class. `length` gives each kind's
    length, and `factors` its sex and group. `curve` is the spline of the lengths. `prior_scale` and `without`
    vary the model, as in `design_of`.
    """

    fish: Fish
    kind: Array
    length: Array | None
    length_class: Array
    factors: Factors
    strata: ModelStrata
    tallies: Tallies
    curve: Array
    prior_scale: float = 1.0
    without: Collection[str] = ()

    @cached_property
    def design(self) -> CaptureDesign:
        factors = [Factor(name, levels, labels) for name, (labels, levels) in self.factors.items()]
        strata = self.strata
        return design_of(self.curve, factors, strata.axes, strata.fish_move, self.prior_scale, self.without)

    @property
    def terms(self) -> tuple[str, ...]:
        """What capture is allowed to differ by: "length", "sex", "group", "area", "gear" and "week"."""
        others = (*self.factors, *self.strata.names)
        return others if self.length is None else ("length", *others)


def model_inputs(fish: Fish, movement_known: bool, by_week: bool, by_gear: bool = True) -> ModelInputs:
    """The tallies and the design to fit. Refused if the fish differ in nothing that a model could use.

    A fish with no length or sex is given one like those of others with its history and stratum.
    """
    strata = strata_of(fish, movement_known, by_week, by_gear)
    measured = length_classes(fish, _LENGTH_CLASSES, lambda codes: _filled(fish, codes, strata))
    length_class, class_lengths = measured or (np.zeros(len(fish.count), dtype=int), None)
    fish_factors = _factors(fish, strata)
    if not (measured or fish_factors or strata.axes):
        raise InputError("There are no lengths, sexes, areas, gears or weeks for a model to allow for.")
    first_of_kind, kind = _kinds(length_class, fish_factors)
    tallies = _tallies(fish, kind, strata)
    curve, kind_lengths = np.zeros((len(first_of_kind), 0)), None
    if class_lengths is not None:
        kind_lengths = class_lengths[length_class[first_of_kind]]
        curve = length_curve(kind_lengths, np.bincount(kind, fish.count))
    factors = {factor: (names, levels[first_of_kind]) for factor, (names, levels) in fish_factors.items()}
    return ModelInputs(fish, kind, kind_lengths, length_class, factors, strata, tallies, curve)


def length_classes(
    fish: Fish, most: int, fill: Callable[[Array], Array] | None = None
) -> tuple[Array, Array] | None:
    """Each entry's length class, and each class's mean length. None if too few fish were measured.

    The lengths are cut into `most` equal classes, and the empty ones dropped. `fill` gives a class to the
    fish with no length, whose code is -1; by default they are shared out.
    """
    length = _usable_lengths(fish)
    measured = np.isfinite(length)
    if not measured.any():
        return None
    edges = np.linspace(np.nanmin(length), np.nanmax(length), most + 1)[1:-1]
    _, measured_classes = np.unique(np.searchsorted(edges, length[measured]), return_inverse=True)
    length_sums = np.bincount(measured_classes, (fish.count * length)[measured])
    means = length_sums / np.bincount(measured_classes, fish.count[measured])
    classes = np.full(len(length), -1)
    classes[measured] = measured_classes
    return fill(classes) if fill else fish.filled(classes, len(means)), means


def _factors(fish: Fish, strata: ModelStrata) -> Factors:
    """Each entry's sex and group, for those of the two that vary and are known for enough fish."""
    factors = {}
    for factor, labels in (("sex", fish.sex), ("group", fish.group)):
        names = labels_in(labels)
        if len(names) > 1 and _known_enough(fish, labels != ""):
            factors[factor] = names, _filled(fish, codes_of(labels, names), strata)
    return factors


def _kinds(length_class: Array, factors: Factors) -> tuple[Array, Array]:
    """The first entry of each kind, and the kind of each entry."""
    codes = [length_class, *(levels for _, levels in factors.values())]
    sizes = (_LENGTH_CLASSES, *(len(names) for names, _ in factors.values()))
    _, first_of_kind, kind = np.unique(
        np.ravel_multi_index(codes, sizes), return_index=True, return_inverse=True
    )
    return first_of_kind, kind


def _known_enough(fish: Fish, known: Array) -> bool:
    """Whether enough fish of each history are `known`. Selection shows only by comparing all three."""
    return all(
        fish.count[history & known].sum() >= min(_ENOUGH_KNOWN, fish.count[history].sum() / 2)
        for history in fish.histories
    )


def _usable_lengths(fish: Fish) -> Array:
    """Each entry's length; all NaN if too few are known, or they hardly vary.

    The few most extreme are drawn in, so that one mistyped length cannot stand for a host of fish.
    """
    known = np.isfinite(fish.length)
    if known.any() and _known_enough(fish, known):
        shortest, short, long, longest = np.quantile(
            fish.length[known], (0.003, 0.03, 0.97, 0.997), weights=fish.count[known], method="inverted_cdf"
        )
        reach = (long - short) / 2
        if reach > 0 and shortest > 0:
            return np.clip(fish.length, max(shortest, short - reach), min(longest, long + reach))
    return np.full(len(known), np.nan)


def _filled(fish: Fish, codes: Array, strata: ModelStrata) -> Array:
    """`codes` with each unknown (-1) shared out: within its stratum if enough there are known."""
    size = codes.max() + 1
    # Strata of the second event are numbered down from -1, to keep them apart from those of the first.
    first_caught_in = np.where(fish.first, strata.first, -1 - strata.second)
    for stratum in np.unique(first_caught_in[codes < 0]):
        rows = first_caught_in == stratum
        stratum_fish = fish.take(rows)
        if _known_enough(stratum_fish, codes[rows] >= 0):
            codes[rows] = stratum_fish.filled(codes[rows], size)
    return fish.filled(codes, size)


def _tallies(fish: Fish, kind: Array, strata: ModelStrata) -> Tallies:
    """The numbers of each kind that were recaptured, only marked and only examined, by stratum.

    A recapture with no tag is one of the fish marked and not matched, from where the matched came from.
    """
    first_count, second_count = 1, 1
    if strata.axes:
        first_count, second_count = len(strata.axes[0].first), len(strata.axes[0].second)
    first, second = (strata.first, first_count), (strata.second, second_count)

    def tally(rows: Array, *events: tuple[Array, int]) -> Array:
        counts = np.zeros((kind.max() + 1, *(size for _, size in events)))
        np.add.at(counts, (kind[rows], *(stratum[rows] for stratum, _ in events)), fish.count[rows])
        return counts

    matched, marked_only = tally(fish.matched, first, second), tally(fish.first & ~fish.second, first)
    lost_tags = tally(fish.lost, second)
    origins = _origins(matched, marked_only, strata.fish_move)
    if lost_tags.sum(axis=0)[origins.sum(axis=0) == 0].any():
        raise NotConverged("Some recaptures with no tag were found where no marked fish is unaccounted for.")
    lost = lost_tags[:, None, :] * origins / np.maximum(origins.sum(axis=0), 1e-300)
    unmarked = tally(fish.second & ~fish.recaptured, second)
    return Tallies(matched + lost, marked_only - lost.sum(axis=2), unmarked)


def _origins(matched: Array, marked_only: Array, fish_move: bool) -> Array:
    """Weights for where a lost tag was put on (rows), by the stratum where it was found (columns)."""
    if fish_move:
        # A stratum with no matched recapture borrows the origins of the rest, or else of the marked fish.
        origins = matched.sum(axis=0) + 1e-6 * matched.sum(axis=(0, 2))[:, None] + 1e-12
    else:
        origins = np.eye(matched.shape[1])
    has_fish_at_large = marked_only.sum(axis=0) > 0
    return np.where(has_fish_at_large[:, None], origins, 0.0)
