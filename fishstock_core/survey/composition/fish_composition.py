"""Composition of a survey by length, size category, age or sex, from its own fish."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np
import pandas as pd

from fishstock_core import limits
from fishstock_core.errors import InputError
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Caution, Length, Phrase
from fishstock_core.methods.composition import (
    ClassEstimate,
    adjusted_composition,
    mean_by_class,
    stratified_composition,
)
from fishstock_core.methods.counts import at_most
from fishstock_core.survey.composition.classes import (
    BY_LENGTH,
    NOT_SAMPLED,
    NOUNS,
    Composition,
    in_force,
    range_of,
    with_unsampled,
)
from fishstock_core.survey.composition.keyed_ages import KEY_NOT_USED, KEY_USED, by_key, needs_key
from fishstock_core.survey.composition.labels import length_label
from fishstock_core.survey.composition.model_composition import by_model
from fishstock_core.survey.composition.stratum_samples import (
    Classification,
    StratumCaptures,
    classify,
    each_fish_once,
    fair_samples,
)
from fishstock_core.survey.fish.strata import Stratum
from fishstock_core.survey.interface import SeasonSurvey

_NEEDS = {"length": "lengths", "size": "lengths", "age": "ages", "sex": "sexes", "age_sex": "ages and sexes"}
# Keeps a fish of exactly a class's lower end in that class, whatever the rounding of inches to mm.
_HAIR = 1e-9


def from_fish(survey: SeasonSurvey, kind: str, cuts: Sequence[float] | None = None) -> Composition:
    """The composition, weighted by the survey's capture model if it has one, and else by its strata.

    `cuts` gives the lower ends of the length classes in place of the study's own.
    """
    model = survey.weighted
    samples = [each_fish_once(model.fish)] if model else fair_samples(survey, kind)
    if not any(sample.recorded(kind).any() for sample in samples):
        raise InputError(
            f"The fish have no {_NEEDS[kind]}.",
            remedy="Add that column to the field files, or enter a count table.",
        )
    classification = classify(samples, kind, survey.settings, cuts)
    at_most(len(classification.labels), limits.CLASSES, "classes")
    is_selected = needs_key(survey, kind)
    is_keyed = is_selected and not survey.switches.earlier_models
    if model:
        codes = np.full(len(model.fish.count), -1)
        codes[samples[0].index] = classification.codes[0]
        composition = by_model(survey, model, kind, classification.labels, codes, is_keyed)
    elif is_keyed:
        keyed = by_key(survey, kind, _stratum_abundances(survey))
        composition = in_force(keyed, survey.procedure, survey.solution)
    else:
        composition = _by_strata(survey, kind, samples, classification)
    if is_selected:
        composition = composition.cautioned(KEY_USED if is_keyed else KEY_NOT_USED)
    return replace(composition, starts=tuple(classification.starts))


def _stratum_abundances(survey: SeasonSurvey) -> list[Estimate]:
    """The fish in each stratum: its own estimate, or its part of the total by recapture rates."""
    if survey.composition_choices.composition_weights == "abundance":
        return [stratum.estimate for stratum in survey.procedure.strata]
    measured = [sample.recorded("length").sum() for sample in fair_samples(survey, "length")]
    return [stratum.abundance for stratum in _by_recapture_rate(survey, np.diag(measured))]


def _by_strata(
    survey: SeasonSurvey, kind: str, samples: Sequence[StratumCaptures], classification: Classification
) -> Composition:
    """The composition from a sample of each stratum, adding up to the estimate in force."""
    strata = survey.procedure.strata
    stratum_labels = [stratum.part.label for stratum in strata]
    abundances = [stratum.estimate for stratum in strata]
    counts = _class_counts(strata, samples, classification)
    biased = [
        _biased_sample(kind).within(stratum)
        for stratum, sample, stratum_counts in zip(stratum_labels, samples, counts)
        if sample.biased and stratum_counts.any()
    ]
    labels, counts, sparse = with_unsampled(classification.labels, counts, stratum_labels, kind)
    if survey.composition_choices.composition_weights == "capture_probability":
        basis, classes = "capture_probability", _by_recapture_rate(survey, counts)
    else:
        basis, classes = "abundance", stratified_composition(abundances, counts)
    if NOT_SAMPLED in labels:
        classes[-1] = replace(classes[-1], sampled=0)
    events = tuple(zip(stratum_labels, (sample.events for sample in samples)))
    composition = Composition(
        kind,
        tuple(labels),
        tuple(classes),
        events=events if survey.names_events else (),
        cautions=(*biased, *sparse),
        origin=survey.origin,
        basis=basis,
    )
    if kind not in BY_LENGTH:
        composition = _with_lengths(composition, abundances, counts, samples, classification.codes)
    return in_force(composition, survey.procedure, survey.solution)


def _class_counts(
    strata: Sequence[Stratum], samples: Sequence[StratumCaptures], classification: Classification
) -> Array:
    """The fish sampled, with a row for each stratum and a column for each class."""
    counts = []
    for stratum, sample, codes in zip(strata, samples, classification.codes):
        fish_count, classed = stratum.part.fish.count[sample.index], codes >= 0
        counts.append(np.bincount(codes[classed], fish_count[classed], len(classification.labels)))
    return np.array(counts).astype(np.int64)


def _biased_sample(kind: str) -> Caution:
    return Caution(
        "composition_biased",
        "the only fish that could be used come from an event that favored some fish, so the composition by "
        f"{NOUNS[kind]} may be biased.",
    )


def _by_recapture_rate(survey: SeasonSurvey, counts: Array) -> list[ClassEstimate]:
    """The classes, with each stratum's `counts` weighted by its recapture rate."""
    solution, settings = survey.procedure, survey.settings
    marked = np.array([stratum.part.fish.counts.marked for stratum in solution.strata])
    recaptured = np.array([stratum.part.fish.counts.recaptured for stratum in solution.strata])
    return adjusted_composition(solution.total, marked, recaptured, counts, settings.draws, settings.seed)


def _with_lengths(
    composition: Composition,
    abundances: Sequence[Estimate],
    counts: Array,
    samples: Sequence[StratumCaptures],
    codes_by_sample: Sequence[Array],
) -> Composition:
    """With the mean and the range of the lengths in each class. The other arguments are by stratum."""
    by_stratum = []
    for sample, codes in zip(samples, codes_by_sample):
        measured = np.isfinite(sample.length)
        by_stratum.append([sample.length[measured & (codes == code)] for code in range(counts.shape[1])])
    means = mean_by_class(abundances, counts, by_stratum)
    ranges = [range_of(np.concatenate(class_lengths)) for class_lengths in zip(*by_stratum)]
    return replace(composition, mean_lengths=tuple(means), length_ranges=tuple(ranges))


def in_classes(survey: SeasonSurvey, width: float) -> Composition:
    """The composition by length, in classes `width` mm wide that need not be whole mm, such as inches."""
    in_widths = survey.lengths / width + _HAIR
    starts = (width * np.arange(np.floor(in_widths.min()), np.floor(in_widths.max()) + 1) - _HAIR).tolist()
    composition = from_fish(survey, "length", cuts=starts).of_total(survey.abundance)
    with_both_ends = {start: length_label(max(start, 0), start + width, ".1f") for start in starts}
    labels = [
        with_both_ends.get(start, label)
        for label, start in zip_longest(composition.labels, composition.starts)
    ]
    return replace(composition, labels=tuple(labels))


def at_or_above(survey: SeasonSurvey, length: float) -> ClassEstimate:
    """The share and the number of fish of this length and over, with the error of any growth correction."""
    composition = from_fish(survey, "length", cuts=(0, length)).of_total(survey.abundance)
    if NOT_SAMPLED in composition.labels:
        raise InputError("A stratum has no measured fish, so the number above a length cannot be estimated.")
    large_fish = composition.classes[1]
    proportion, number = large_fish.proportion, large_fish.abundance
    if survey.shortest and length < survey.shortest:
        left_out = _sizes_left_out(length, survey.shortest)
        proportion, number = proportion.cautioned(left_out), number.cautioned(left_out)
    if large_fish.sampled and proportion.value < 1:
        growth_cv = survey.growth_error(length, by_model=composition.basis == "model")
        number = number.widened(growth_cv)
        if growth_cv:
            variance = proportion.variance + (growth_cv * proportion.value) ** 2
            proportion = replace(proportion, variance=variance, limits=None)
    return ClassEstimate(large_fish.sampled, proportion, number)


def _sizes_left_out(length: float, shortest: float) -> Caution:
    finding = Phrase(
        "The survey counts fish only from ", Length(shortest), ", so any from ", Length(length), " to there"
    )
    return Caution("sizes_not_assessed", finding + " are left out.")


def weighted_fish(survey: SeasonSurvey) -> pd.DataFrame:
    """The length sample, each fish with the number in the population that it `stands_for`."""
    abundance = survey.solution.total.value
    if model := survey.weighted:
        sample = each_fish_once(model.fish)
        frames = [_standing_for(sample, model.weights[sample.index], 1.0, abundance)]
    else:
        solution, frames = survey.procedure, []
        for stratum, sample in zip(solution.strata, fair_samples(survey, "length")):
            stratum_share = stratum.estimate.value / solution.total.value
            frames.append(_standing_for(sample, np.ones(len(sample.index)), stratum_share, abundance))
    return pd.concat(frames, ignore_index=True)


def _standing_for(sample: StratumCaptures, weights: Array, share: float, abundance: float) -> pd.DataFrame:
    """The measured fish of a sample, with their `weights` scaled to add up to this share of the abundance."""
    columns = {"length": sample.length, "area": sample.area, "sex": sample.sex, "age": sample.age}
    measured = pd.DataFrame(columns | {"stands_for": weights}).dropna(subset="length")
    return measured.assign(stands_for=measured.stands_for / measured.stands_for.sum() * share * abundance)
