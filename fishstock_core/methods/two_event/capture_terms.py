"""The terms of the capture model, and their priors. All SDs are on the logit scale.

A term enters one or more of four predictors: `first` and `second`, for capture in each event; `place`, for
where a fish is at marking; and `movement`. Its columns broadcast to the shapes that `CaptureDesign` gives.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fishstock_core.estimate import Array
from fishstock_core.methods.fitting.terms import Term, Terms
from fishstock_core.methods.two_event.capture_model import FIRST_INTERCEPT, SECOND_INTERCEPT, CaptureDesign

# For the slope, bend and twist of the curve of length, each scaled to SD 1 over the fish seen.
LENGTH_SD = (0.85, 0.42, 0.2)
# The prior odds that length affects capture at all. Most gear selects sizes; other effects have even odds.
LENGTH_ODDS = 4.0
EFFECT_SD = 0.7
# The prior correlation of an effect between events: one gear in one water tends to favour the same fish.
EVENT_CORRELATION = 0.7
TREND_SD = 0.6
# How far an area's slope with length differs from the rest.
LOCAL_SLOPE_SD = 0.15
# How far a gear's slope and bend with length differ from the rest.
GEAR_CURVE_SD = (0.5, 0.25)
PLACE_SD, PLACE_BY_KIND_SD = 3.0, 1.0
STEP_SD, CELL_SD, UNORDERED_CELL_SD = 4.0, 0.5, 1.0
_FLAT_SD = 30.0
_MOST_CELLS = 400
_SHAPES = ("slope", "bend", "twist")


@dataclass(frozen=True, eq=False)
class Axis:
    """One way in which strata differ, such as area or week: each stratum's level, in each event.

    With `shared`, equal levels are the same place in both events. With `ordered`, they are in sequence.
    Where each level `selects_sizes` in its own way, as a gear does, it has its own curve of length.
    `first_labels` and `second_labels` say what each event's levels are called.
    """

    name: str
    first: Array
    second: Array
    shared: bool
    ordered: bool
    first_labels: Mapping[int, str] = field(default_factory=dict)
    second_labels: Mapping[int, str] = field(default_factory=dict)
    selects_sizes: bool = False

    def named(self, *events: int) -> list[str]:
        """The labels of the levels that are in these events, 1 and 2, in order."""
        levels = np.concatenate([(self.first, self.second)[event - 1] for event in events])
        return [self.label(level, events[0]) for level in np.unique(levels)]

    def label(self, level: int, event: int) -> str:
        labels = (self.first_labels, self.second_labels)
        return labels[event - 1].get(level) or labels[2 - event].get(level, str(level))


class Factor(NamedTuple):
    """A trait such as sex: the level of each kind of fish, and the label of each level."""

    name: str
    levels: Array
    labels: Sequence[str]

    @property
    def named(self) -> list[str]:
        """The labels of the levels that occur, in order."""
        return [self.labels[level] for level in np.unique(self.levels)]


def length_curve(length: Array, fish: Array) -> Array:
    """A natural cubic spline of log length (Hastie et al. 2009, eq. 5.4), orthonormal over the `fish`.

    It has a row for each length, and up to three columns: slope, bend and twist.
    """
    df = min(len(LENGTH_SD), len(np.unique(length)) - 1)
    weight = fish / fish.sum()
    scaled = np.log(length / length.min()) / np.log(length.max() / length.min())
    ends = np.quantile(scaled, (0.02, 0.98), weights=weight, method="inverted_cdf")
    inner = np.quantile(scaled, np.arange(1, df) / df, weights=weight, method="inverted_cdf")
    low, high = ends if ends[0] < ends[1] else (scaled.min(), scaled.max())
    # Halfway between even steps and quantiles, so that knots stay apart when lengths are heaped.
    knots = (np.linspace(low, high, df + 1) + np.array([low, *inner, high])) / 2
    cubes = np.maximum(scaled[:, None] - knots, 0) ** 3
    bends = (cubes[:, :-1] - cubes[:, -1:]) / (knots[-1] - knots[:-1])
    columns = np.column_stack([np.ones(len(scaled)), scaled, bends[:, :-1] - bends[:, -1:]])
    orthonormal, triangle = np.linalg.qr(columns * np.sqrt(weight)[:, None])
    distinct = np.abs(np.diag(triangle)) > 1e-9
    return (orthonormal / np.sqrt(weight)[:, None])[:, distinct][:, 1:]


def design_of(
    curve: Array,
    factors: Sequence[Factor],
    axes: Sequence[Axis],
    fish_move: bool,
    prior_scale: float = 1.0,
    without: Collection[str] = (),
) -> CaptureDesign:
    """The capture model's terms. `curve` has a row for each kind of fish.

    Without `fish_move`, the two events have the same strata and every fish stays in its own. Every prior SD
    is multiplied by `prior_scale`. Capture does not differ by the traits in `without`, such as "length".
    """
    marking_strata, recapture_strata = (len(axes[0].first), len(axes[0].second)) if axes else (1, 1)
    capture_curve = curve[:, :0] if "length" in without else curve
    shapes, by_length = _SHAPES[: capture_curve.shape[1]], capture_curve[:, None]
    of_length = _in_both_events("length", np.array(LENGTH_SD[: len(shapes)]), by_length, by_length, shapes)
    terms = [
        Term.with_columns(FIRST_INTERCEPT, _FLAT_SD, first=np.ones(1)),
        Term.with_columns(SECOND_INTERCEPT, _FLAT_SD, second=np.ones(1)),
        *(replace(term, odds=LENGTH_ODDS) for term in of_length),
    ]
    for factor in factors:
        if factor.name not in without:
            dummies = _dummies(factor.levels)[:, None]
            terms += _in_both_events(factor.name, EFFECT_SD, dummies, dummies, factor.named, learned=True)
    for axis in axes:
        if axis.name not in without:
            terms += _capture_along(axis, capture_curve)
    if marking_strata > 1:
        strata = [", ".join(axis.label(axis.first[row], 1) for axis in axes) for row in range(marking_strata)]
        terms.append(Term.with_columns("place", PLACE_SD, labels=strata, place=np.eye(marking_strata)))
        terms += [_place_by_kind(axis, curve, factors) for axis in axes]

    movement_terms: list[Term] = []
    if fish_move:
        reachable = np.ones((marking_strata, recapture_strata), dtype=bool)
        for axis in axes:
            movement_terms += _movement_along(axis)
    else:
        reachable = np.eye(marking_strata, dtype=bool)
    return CaptureDesign(
        _scaled(terms, prior_scale), _scaled(movement_terms, prior_scale), len(curve), reachable
    )


def _scaled(terms: Sequence[Term], prior_scale: float) -> Terms:
    return Terms(replace(term, prior_sd=np.multiply(term.prior_sd, prior_scale)) for term in terms)


def _in_both_events(
    name: str,
    sd: float | Array,
    first: Array,
    second: Array,
    labels: Sequence[str] = (),
    learned: bool = False,
) -> list[Term]:
    """An effect on capture that is correlated between events: a part that they share, and one for each."""
    shared_sd, apart_sd = sd * np.sqrt(EVENT_CORRELATION), sd * np.sqrt(1 - EVENT_CORRELATION)
    term = partial(Term.with_columns, learned=learned, labels=labels)
    return [
        term(f"{name}, both events", shared_sd, first=first, second=second),
        term(f"{name}, event 1", apart_sd, first=first),
        term(f"{name}, event 2", apart_sd, second=second),
    ]


def _capture_along(axis: Axis, curve: Array) -> Iterator[Term]:
    """How capture differs along an axis: by level, in each level's curve of length, and by a trend."""
    name, learned_term = axis.name, partial(Term.with_columns, learned=True)
    if axis.shared:
        labels = axis.named(1, 2)
        first, second = np.split(_dummies(np.concatenate([axis.first, axis.second])), [len(axis.first)])
        yield from _in_both_events(name, EFFECT_SD, first, second, labels, learned=True)
    else:
        # No level is in both events, so each has a column of its own.
        labels, past_first = axis.named(1) + axis.named(2), axis.second + axis.first.max() + 1
        first, second = np.split(_dummies(np.concatenate([axis.first, past_first])), [len(axis.first)])
        yield learned_term(f"{name}, event 1", EFFECT_SD, labels=axis.named(1), first=_dummies(axis.first))
        yield learned_term(f"{name}, event 2", EFFECT_SD, labels=axis.named(2), second=_dummies(axis.second))
    if axis.selects_sizes:
        for shape, column, sd in zip(_SHAPES, curve.T[:, :, None, None], GEAR_CURVE_SD):
            crossed = f"{shape} with length by {name}"
            yield learned_term(crossed, sd, labels=labels, first=column * first, second=column * second)
    elif axis.shared and curve.size:
        slope, crossed = curve[:, None, :1], f"length by {name}"
        yield learned_term(f"{crossed}, event 1", LOCAL_SLOPE_SD, labels=labels, first=slope * first)
        yield learned_term(f"{crossed}, event 2", LOCAL_SLOPE_SD, labels=labels, second=slope * second)
    if axis.ordered:
        yield from _in_both_events(f"trend by {name}", TREND_SD, _trend(axis.first), _trend(axis.second))


def _place_by_kind(axis: Axis, curve: Array, factors: Sequence[Factor]) -> Term:
    """How each level's share of the fish changes with their length and other traits."""
    traits = np.hstack([curve[:, :2], *(_dummies(factor.levels) for factor in factors)])
    trait_labels = [f"{shape} with length" for shape in _SHAPES[: curve[:, :2].shape[1]]]
    trait_labels += [label for factor in factors if len(factor.named) > 1 for label in factor.named]
    crossed = traits[:, None, :, None] * _dummies(axis.first)[None, :, None, :]
    return Term.with_columns(
        f"place by {axis.name} and kind of fish",
        PLACE_BY_KIND_SD,
        labels=[f"{level}, {trait}" for trait in trait_labels for level in axis.named(1)],
        place=crossed.reshape(len(traits), len(axis.first), -1),
    )


def _movement_along(axis: Axis) -> Iterator[Term]:
    """An effect for the step taken along an axis, or for staying, and a deviation for each cell."""
    if not np.ptp(axis.second):
        return
    name = axis.name
    origin, arrival = np.meshgrid(axis.first, axis.second, indexing="ij")
    if axis.ordered:
        steps = [f"{step:+d}" for step in np.unique(arrival - origin)]
        yield Term.with_columns(f"step in {name}", STEP_SD, labels=steps, movement=_dummies(arrival - origin))
    elif axis.shared:
        stayed = _dummies(arrival == origin)
        yield Term.with_columns(f"staying in {name}", STEP_SD, labels=("moved", "stayed"), movement=stayed)
    if not axis.shared:
        arrival_sd = CELL_SD if axis.ordered else PLACE_SD
        yield Term.with_columns(
            f"arrival by {name}",
            arrival_sd,
            learned=axis.ordered,
            labels=axis.named(2),
            movement=_dummies(arrival),
        )
    width = arrival.max() + 1
    cell = origin * width + arrival
    if len(np.unique(cell)) > _MOST_CELLS:
        # Far cells are all but empty, and too many to fit one by one.
        cell = np.where(np.abs(arrival - origin - np.median(arrival - origin)) <= 2, cell, -1)
    moves = [
        f"{axis.label(code // width, 1)} to {axis.label(code % width, 2)}" if code >= 0 else "all far moves"
        for code in np.unique(cell)
    ]
    cell_sd = CELL_SD if axis.ordered else UNORDERED_CELL_SD
    yield Term.with_columns(
        f"movement by {name}", cell_sd, learned=True, labels=moves, movement=_dummies(cell)
    )


def _trend(levels: Array) -> Array:
    """One column of the levels, centred, and scaled down if their SD is over 1."""
    return ((levels - levels.mean()) / max(levels.std(), 1))[:, None]


def _dummies(levels: Array) -> Array:
    """A column of 0s and 1s for each level; none if there is only one level."""
    distinct = np.unique(levels)
    if len(distinct) < 2:
        return np.zeros((*levels.shape, 0))
    return (levels[..., None] == distinct).astype(float)
