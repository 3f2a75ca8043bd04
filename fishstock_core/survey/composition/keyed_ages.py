"""A survey's composition by age through an age-length key, where its aged fish are not a random sample."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fishstock_core.estimate import Array, Estimate, product, share, total
from fishstock_core.messages import Caution
from fishstock_core.methods.composition import ClassEstimate, weighted_proportion
from fishstock_core.methods.life_history.aged_subsample import Key, chosen_by_length
from fishstock_core.survey.composition.classes import (
    NOT_SAMPLED,
    Composition,
    beyond_sample_cautions,
    range_of,
    sparse_cautions,
)
from fishstock_core.survey.composition.stratum_samples import (
    StratumCaptures,
    classify,
    each_fish_once,
    fair_samples,
)
from fishstock_core.survey.fish.sampled_fish import Fish
from fishstock_core.survey.interface import SeasonSurvey

BY_AGE = ("age", "age_sex")
KEY_USED = Caution(
    "age_length_key",
    "The aged fish are not a random sample: some lengths were aged more often than others. So ages are given "
    "to all measured fish by an age-length key, and the SEs allow for it.",
    "note",
)
KEY_NOT_USED = Caution(
    "age_length_key",
    "The aged fish are not a random sample: some lengths were aged more often than others. No age-length key "
    "was used, so the shares by age, and what is built on them, may be far off.",
    remedy="Change from the models of version 1.1.0 to the current ones, which use a key.",
)


def needs_key(survey: SeasonSurvey, kind: str) -> bool:
    """Whether this kind of composition rests on aged fish that were chosen by length, by crew or by gear.

    It was by the gear if they come only from an event that favored some sizes.
    """
    if kind not in BY_AGE or survey.origin == "reconstructed":
        return False
    every_fish = each_fish_once(survey.fish)
    if not (every_fish.recorded(kind) & every_fish.recorded("length")).any():
        return False
    if _chosen_by_crew(survey.fish):
        return True
    if survey.weighted or not chosen_by_length(every_fish.length, every_fish.recorded("age")):
        return False
    samples = zip(fair_samples(survey, "age"), fair_samples(survey, "length"))
    return any(of_ages.biased and not of_lengths.biased for of_ages, of_lengths in samples)


def _chosen_by_crew(fish: Fish) -> bool:
    """Each event is tested apart, since one may have been aged more fully, and have caught other sizes."""
    first_caught = (fish.first, fish.age1), (fish.second & ~fish.recaptured, fish.age2)
    return any(chosen_by_length(fish.length[caught], age[caught] != "") for caught, age in first_caught)


def by_key(survey: SeasonSurvey, kind: str, abundances: Sequence[Estimate]) -> Composition:
    """The lengths of each stratum's fair sample, weighted by its abundance, through one key.

    The key has the aged fish of both events: a gear that selects by size does not change the ages at a
    length. A stratum with no fish both aged and measured is not guessed at.
    """
    strata, samples = survey.procedure.strata, fair_samples(survey, "length")
    every_fish = [each_fish_once(stratum.part.fish) for stratum in strata]
    classification = classify(every_fish, kind, survey.settings)
    key = _key_of(every_fish, classification.codes, abundances, len(classification.labels))
    aged = np.array([(fish.recorded(kind) & fish.recorded("length")).sum() for fish in every_fish])
    lengths = [sample.length[sample.recorded("length") & (count > 0)] for sample, count in zip(samples, aged)]
    all_lengths, weights = np.concatenate(lengths), _shared_out(abundances, lengths)
    beyond = (all_lengths < key.lengths.min()) | (all_lengths > key.lengths.max())
    band_shares = key.band_shares(all_lengths, weights)
    labels = classification.labels if aged.all() else [*classification.labels, NOT_SAMPLED]
    ranges = [range_of(key.lengths[key.codes == code]) for code in range(len(labels))]
    stratum_labels = [stratum.part.label for stratum in strata]
    events = tuple(zip(stratum_labels, (sample.events for sample in samples)))
    cautions = sparse_cautions(stratum_labels, aged, kind)
    cautions += beyond_sample_cautions(weights[beyond].sum() / weights.sum(), kind)
    return Composition(
        kind,
        tuple(labels),
        tuple(_classes(key, abundances, lengths, band_shares)[: len(labels)]),
        (*key.mean_lengths(band_shares), None)[: len(labels)],
        tuple(ranges),
        events=events if survey.names_events else (),
        cautions=tuple(cautions),
        origin=survey.origin,
    )


def _shared_out(abundances: Sequence[Estimate], lengths: Sequence[Array]) -> Array:
    """For each of the `lengths` of each stratum, an equal part of that stratum's abundance."""
    return np.concatenate(
        [np.full(len(fish), number.value / max(len(fish), 1)) for number, fish in zip(abundances, lengths)]
    )


def _key_of(
    samples: Sequence[StratumCaptures], codes: Sequence[Array], abundances: Sequence[Estimate], size: int
) -> Key:
    """The key of all strata, with each aged fish weighted by the fish that one of its stratum stands for."""
    by_stratum = [sample.length for sample in samples]
    lengths, weights = np.concatenate(by_stratum), _shared_out(abundances, by_stratum)
    all_codes = np.concatenate(codes)
    aged = (all_codes >= 0) & np.isfinite(lengths)
    return Key(lengths[aged], all_codes[aged], weights[aged], size)


def _classes(
    key: Key, abundances: Sequence[Estimate], lengths: Sequence[Array], band_shares: Array
) -> list[ClassEstimate]:
    """Each class, from the `lengths` of each stratum; and last, the strata that have none.

    The strata share the key, so its error is added once.
    """
    by_stratum = [_shares_of_stratum(key, measured) for measured in lengths]
    all_fish = sum(fish.value for fish in abundances)
    keyed_fish = sum(fish.value for fish, measured in zip(abundances, lengths) if len(measured))
    key_errors = keyed_fish * np.append(key.variance_of_key(band_shares), 0) ** 0.5
    sample_sizes = np.bincount(key.codes, minlength=key.class_count + 1)
    classes = []
    for sampled, shares, key_error in zip(sample_sizes, zip(*by_stratum), key_errors):
        proportion = weighted_proportion(abundances, shares)
        proportion = replace(proportion, variance=proportion.variance + (key_error / all_fish) ** 2)
        number = total(product(p, fish) for p, fish in zip(shares, abundances))
        if number.value:
            number = number.widened(key_error / number.value)
        classes.append(ClassEstimate(int(sampled), proportion, number))
    return classes


def _shares_of_stratum(key: Key, lengths: Array) -> list[Estimate]:
    """Each class's share of a stratum, without the key's own error; and last, the share not sampled."""
    if not len(lengths):
        return [share(0, 0)] * key.class_count + [share(1, 0)]
    in_bands = key.band_shares(lengths)
    variances = key.variance_of_lengths(in_bands, len(lengths))
    return [
        *(share(min(p, 1), variance) for p, variance in zip(in_bands @ key.table, variances)),
        share(0, 0),
    ]
