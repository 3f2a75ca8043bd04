"""The fitted capture model beside the data: its chances of capture, its expected counts, and tests of fit."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtrc, expit, logit

from fishstock_core.estimate import Array, normal_deviate
from fishstock_core.messages import Length, Phrase
from fishstock_core.methods.two_event.capture_model import Chances, Tallies
from fishstock_core.methods.two_event.capture_terms import Axis
from fishstock_core.survey.audit import CaptureProfile, FittedCount, FitTest
from fishstock_core.survey.designs.two_event.model_estimate import Modelled

_STEP = 1e-5
_HISTORIES = ("marked only", "examined only", "recaptured")
# Lengths are put in up to this many groups, each with about this many recaptures or more.
_MOST_LENGTH_GROUPS, _RECAPTURES_A_GROUP = 8, 5
# For a test, the cells that are expected to hold fewer fish than this are joined.
_LEAST_EXPECTED = 2.0
# With fewer degrees of freedom, the model all but copies the counts, and there is nothing to test.
_LEAST_DF = 0.9


class _CountTable(NamedTuple):
    """One way to count every fish seen. The model is given the totals of so many `groups` of its cells."""

    name: str
    labels: Sequence[str]
    tally: Callable[[Tallies], Array]
    groups: int


class _Profile(NamedTuple):
    by: Any
    event: int
    levels: Array | tuple[str, ...]
    chance: Callable[[Chances], Array]


@dataclass(frozen=True, eq=False)
class ModelFit:
    """Errors are by the delta method, with gradients by differences."""

    model: Modelled

    @cached_property
    def profiles(self) -> tuple[CaptureProfile, ...]:
        """The chance of capture in each event, by each trait of the model, averaged over the other traits."""
        profiles = []
        for profile, (chance, slope) in zip(self._profiles, self._values_and_slopes):
            fished = chance > 0
            chance, slope = chance[fished], slope[fished]
            error = np.sqrt(((slope @ self.model.fit.covariance) * slope).sum(axis=1))
            margin = normal_deviate(0.95) * error / (chance * (1 - chance))
            if isinstance(profile.levels, tuple):
                levels: Any = tuple(level for level, kept in zip(profile.levels, fished) if kept)
            else:
                levels = profile.levels[fished]
            low, high = expit(logit(chance) - margin), expit(logit(chance) + margin)
            profiles.append(CaptureProfile(profile.by, f"Event {profile.event}", levels, chance, low, high))
        return tuple(profiles)

    @cached_property
    def counts(self) -> tuple[FittedCount, ...]:
        """Every count that has fish, or should have."""
        return tuple(
            FittedCount(table.name, label, float(observed), float(expected))
            for table, observed_cells, expected_cells, _ in self._compared()
            for label, observed, expected in zip(table.labels, observed_cells, expected_cells)
            if observed or expected >= 0.5
        )

    @cached_property
    def tests(self) -> tuple[FitTest, ...]:
        """Pearson's test of each table, less the degrees of freedom that the fit spent on it.

        Those are the trace of the hat matrix, Σ D H⁻¹ D' / E, where D is the gradient of an expected count E.
        """
        tests = []
        for table, *cells in self._compared():
            observed, expected, slope = (_sparse_joined(column, cells[1]) for column in cells)
            spent = ((slope @ self.model.fit.maximum.covariance) * slope).sum(axis=1) @ (1 / expected)
            df = float(len(expected) - table.groups - spent)
            if df >= _LEAST_DF:
                statistic = float((observed - expected) ** 2 @ (1 / expected))
                tests.append(FitTest(table.name, statistic, df, float(chdtrc(df, statistic))))
        return tuple(tests)

    def _compared(self) -> Iterator[tuple[_CountTable, Array, Array, Array]]:
        """Each table, with its observed counts, its expected counts, and their gradients."""
        for table, (expected, slope) in zip(self._tables, self._values_and_slopes[len(self._profiles) :]):
            yield table, table.tally(self.model.inputs.tallies), expected, slope

    @cached_property
    def _values_and_slopes(self) -> list[tuple[Array, Array]]:
        """Each profile's chances and then each table's expected counts, with their gradients."""
        inputs, coefficients = self.model.inputs, self.model.fit.maximum.coefficients

        def values_at(trial: Array) -> list[Array]:
            chances = Chances(inputs.tallies, inputs.design, trial)
            expected = chances.expected()
            by_profile = [profile.chance(chances) for profile in self._profiles]
            return by_profile + [table.tally(expected) for table in self._tables]

        stepped = [values_at(coefficients + step) for step in _STEP * np.eye(len(coefficients))]
        return [
            (values, (np.array(moved) - values).T / _STEP)
            for values, *moved in zip(values_at(coefficients), *stepped)
        ]

    @cached_property
    def _profiles(self) -> list[_Profile]:
        inputs, present = self.model.inputs, self.model.seen * self.model.stands_for
        traits: list[tuple[str, Any, Array]] = [
            (name, labels, levels) for name, (labels, levels) in inputs.factors.items()
        ]
        if inputs.length is not None:
            traits.insert(0, ("length", *np.unique(inputs.length, return_inverse=True)))
        profiles = []
        for event in (1, 2):
            for name, labels, levels in traits:
                profiles.append(
                    _Profile(name, event, labels, _mean_chance(present, event, levels[:, None], len(labels)))
                )
            for axis in inputs.strata.axes:
                _, levels = np.unique((axis.first, axis.second)[event - 1], return_inverse=True)
                labels = tuple(axis.named(event))
                profiles.append(
                    _Profile(axis.name, event, labels, _mean_chance(present, event, levels, len(labels)))
                )
        return profiles

    @cached_property
    def _tables(self) -> list[_CountTable]:
        inputs = self.model.inputs
        tables = []
        if inputs.length is not None:
            tables.append(_histories_by("length", *_length_groups(self.model, inputs.length)))
        tables += [_histories_by(name, labels, levels) for name, (labels, levels) in inputs.factors.items()]
        return tables + [_histories_along(axis) for axis in inputs.strata.axes]


def _mean_chance(present: Array, event: int, levels: Array, size: int) -> Callable[[Chances], Array]:
    """The mean chance of capture of the fish in each level. `levels` broadcast to [kind, stratum]."""

    def chance(chances: Chances) -> Array:
        place, capture = (
            (chances.place, chances.p1) if event == 1 else (chances.place @ chances.move, chances.p2)
        )
        fish, level_of_cell = present[:, None] * place, np.broadcast_to(levels, place.shape).ravel()
        caught, there = (np.bincount(level_of_cell, cells.ravel(), size) for cells in (fish * capture, fish))
        return caught / np.maximum(there, 1e-300)

    return chance


def _length_groups(model: Modelled, length: Array) -> tuple[list[str], Array]:
    """The labels of groups with about equal numbers of fish seen, and the group of each kind."""
    wanted = int(np.clip(model.fish.counts.recaptured // _RECAPTURES_A_GROUP, 2, _MOST_LENGTH_GROUPS))
    shares = np.arange(1, wanted) / wanted
    cuts = np.quantile(length, shares, weights=model.seen, method="inverted_cdf")
    _, group = np.unique(np.searchsorted(cuts, length), return_inverse=True)
    means = np.bincount(group, model.seen * length) / np.bincount(group, model.seen)
    return [Phrase("About ", Length(round(mean))) for mean in means], group


def _histories_by(trait: str, labels: Sequence[str], level_of_kind: Array) -> _CountTable:
    def count(tallies: Tallies) -> Array:
        by_history = [np.bincount(level_of_kind, fish, len(labels)) for fish in tallies.by_history]
        return np.column_stack(by_history).ravel()

    cells = [Phrase(label, ", ", history) for label in labels for history in _HISTORIES]
    return _CountTable(f"Fish seen, by {trait}", cells, count, len(labels))


def _histories_along(axis: Axis) -> _CountTable:
    """The fish seen once in each level, and those recaptured between each pair of levels."""
    first, second = (
        (levels[:, None] == np.unique(levels)).astype(float) for levels in (axis.first, axis.second)
    )

    def count(tallies: Tallies) -> Array:
        moves = first.T @ tallies.both.sum(axis=0) @ second
        seen_once = tallies.marked_only.sum(axis=0) @ first, tallies.examined_only.sum(axis=0) @ second
        return np.concatenate([*seen_once, moves.ravel()])

    cells = [Phrase(label, ", ", _HISTORIES[event - 1]) for event in (1, 2) for label in axis.named(event)]
    cells += [
        Phrase(origin, " to ", arrival, ", recaptured")
        for origin in axis.named(1)
        for arrival in axis.named(2)
    ]
    return _CountTable(f"Fish seen, by {axis.name}", cells, count, 1)


def _sparse_joined(cells: Array, expected: Array) -> Array:
    """The rows of `cells`, with the sparse ones added to the smallest of the rest."""
    is_sparse = expected < min(_LEAST_EXPECTED, expected.max())
    kept = cells[~is_sparse].copy()
    kept[expected[~is_sparse].argmin()] += cells[is_sparse].sum(axis=0)
    return kept
