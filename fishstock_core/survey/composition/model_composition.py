"""Composition by the capture model, scaled to the estimate in force."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fishstock_core.estimate import Array, product
from fishstock_core.methods.composition import ClassEstimate
from fishstock_core.methods.life_history.aged_subsample import Key
from fishstock_core.survey.composition.classes import (
    BY_LENGTH,
    Composition,
    beyond_sample_cautions,
    range_of,
    sparse_cautions,
)
from fishstock_core.survey.composition.model_classes import beyond_the_sample, classes_of, mean_length
from fishstock_core.survey.fish.strata import ALL_FISH, Part, Solution, Stratum
from fishstock_core.survey.interface import SeasonSurvey, Weighted


def model_classes(
    survey: SeasonSurvey, model: Weighted, codes: Array, size: int, key: Key | None = None
) -> list[ClassEstimate]:
    """The model's `size` classes, scaled to the estimate in force. `codes` gives each entry's, or -1."""
    abundance = survey.solution.total
    added_cv = _cv_beyond_model(survey.solution, model)
    sample_sizes = np.bincount(codes[codes >= 0], model.fish.count[codes >= 0], size)
    classes = []
    for sampled, (proportion, model_number) in zip(sample_sizes, classes_of(model, codes, size, key)):
        if not proportion.value:
            number = proportion.scaled(abundance.value)
        elif abundance.is_bound:
            number = product(proportion, abundance)
        elif proportion.value == 1:
            number = abundance
        else:
            number = model_number.scaled(abundance.value / model.abundance.value).widened(added_cv)
        classes.append(ClassEstimate(int(sampled), proportion.inheriting(model.abundance), number))
    return classes


def _cv_beyond_model(solution: Solution, model: Weighted) -> float:
    """The error of the estimate in force that the model's own lacks, as a CV."""
    if solution.total.is_bound:
        return 0.0
    return max(solution.shared_cv, max(solution.total.cv**2 - model.abundance.cv**2, 0) ** 0.5)


def by_model(
    survey: SeasonSurvey, model: Weighted, kind: str, labels: Sequence[str], codes: Array, is_keyed: bool
) -> Composition:
    """The composition with each fish weighted by the model. `codes` gives each entry's class, or -1.

    If it `is_keyed`, the classed fish were chosen by length, and give their classes to the rest by a key.
    """
    key, lengths = None, model.fish.length
    if is_keyed:
        aged = (codes >= 0) & np.isfinite(lengths)
        key = Key(lengths[aged], codes[aged], model.weights[aged], len(labels))
    classes = model_classes(survey, model, codes, len(labels), key)
    sampled = sum(fish_class.sampled for fish_class in classes)
    cautions = [*model.abundance.cautions, *sparse_cautions([ALL_FISH], np.array([sampled]), kind)]
    cautions += beyond_sample_cautions(beyond_the_sample(model, codes), kind)
    composition = Composition(
        kind,
        tuple(labels),
        tuple(classes),
        events=((ALL_FISH, (1, 2)),) if survey.names_events else (),
        cautions=tuple(cautions),
        origin=survey.origin,
        basis="model",
    )
    if kind in BY_LENGTH:
        return composition
    composition = _with_lengths(composition, model, codes)
    if key is None:
        return composition
    measured = np.isfinite(lengths)
    means = key.mean_lengths(key.band_shares(lengths[measured], model.weights[measured]))
    return replace(composition, mean_lengths=tuple(means))


def _with_lengths(composition: Composition, model: Weighted, codes: Array) -> Composition:
    """With the mean and the range of the lengths in each class."""
    means, ranges = [], []
    for code in range(len(composition.labels)):
        measured = (codes == code) & np.isfinite(model.fish.length)
        means.append(mean_length(model, measured) if measured.any() else None)
        ranges.append(range_of(model.fish.length[measured]))
    return replace(composition, mean_lengths=tuple(means), length_ranges=tuple(ranges))


def weighting_of(survey: SeasonSurvey) -> Solution:
    """The strata that weight a count table of ages or lengths: by the model's numbers, where it has them."""
    model, groups = survey.weighted, survey.weighted_groups()
    if model is None or groups is None:
        return survey.procedure
    names, group_of_fish = groups
    strata = []
    for name, group in zip(names, model_classes(survey, model, group_of_fish, len(names))):
        part = Part(model.fish.take(model.fish.group == name), {"group": name})
        strata.append(Stratum(part, group.abundance))
    return Solution(survey.solution.estimator, tuple(strata))
