"""A survey's composition by age through an age-length key, where its aged fish are not a random sample."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fishstock_core.estimate import Array, Estimate, product, share, total
from fishstock_core.messages import Caution
from fishstock_core.methods.composition import ClassEstimate, weighted_proportion
from fishstock_core.methods.life_history.aged_subsample import Key, chosen_by_length
from fishstock_core.survey.composition.classes import Composition, beyond_sample_cautions, range_of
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
    remedy="A key needs measured fish in every stratum, and the current models, not those of version 1.1.0.",
)


def needs_key(survey: SeasonSurvey, kind: str) -> bool:
    """Whether the fish that have this kind of age were chosen by length, by the crew or by the gear.

    It was by the gear if they come only from an event that favored some sizes.
    """
    if kind not in BY_AGE or survey.origin == "reconstructed":
        return False
    fish = survey.fish
    if _chosen_by_crew(fish, kind):
        return True
    every_fish = each_fish_once(fish)
    if survey.weighted or not chosen_by_length(every_fish.length, every_fish.recorded(kind)):
        return False
    samples = zip(fair_samples(survey, kind), fair_samples(survey, "length"))
    return any(of_ages.biased and not of_lengths.biased for of_ages, of_lengths in samples)


def _chosen_by_crew(fish: Fish, kind: str) -> bool:
    """Each event is tested apart, since one may have been aged more fully, and have caught other sizes."""
    has_sex = (fish.sex != "") | (kind == "age")
    first_caught = (fish.first, fish.age1), (fish.second & ~fish.recaptured, fish.age2)
    return any(
        chosen_by_length(fish.length[caught], (has_sex & (age != ""))[caught]) for caught, age in first_caught
    )


def by_key(survey: SeasonSurvey, kind: str, abundances: Sequence[Estimate]) -> Composition | None:
    """The lengths of each stratum's fair sample, weighted by its abundance, through one key.

    The key has the aged fish of both events: a gear that selects by size does not change the ages at a
    length. None if a stratum has no measured fish.
    """
    samples = fair_samples(survey, "length")
    lengths = [sample.length[sample.recorded("length")] for sample in samples]
    if not all(map(len, lengths)):
        return None
    every_fish = [each_fish_once(stratum.part.fish) for stratum in survey.procedure.strata]
    classification = classify(every_fish, kind, survey.settings)
    key = _key_of(every_fish, classification.codes, abundances, len(classification.labels))
    weights = np.concatenate(
        [np.full(len(measured), fish.value / len(measured)) for fish, measured in zip(abundances, lengths)]
    )
    all_lengths = np.concatenate(lengths)
    beyond = (all_lengths < key.lengths.min()) | (all_lengths > key.lengths.max())
    band_shares = key.band_shares(all_lengths, weights)
    events = tuple(
        (stratum.part.label, sample.events) for stratum, sample in zip(survey.procedure.strata, samples)
    )
    return Composition(
        kind,
        tuple(classification.labels),
        tuple(_classes(key, abundances, lengths, band_shares)),
        tuple(key.mean_lengths(band_shares)),
        tuple(range_of(key.lengths[key.codes == code]) for code in range(key.class_count)),
        events=events if survey.names_events else (),
        cautions=tuple(beyond_sample_cautions(weights[beyond].sum() / weights.sum(), kind)),
        origin=survey.origin,
    )


def _key_of(
    samples: Sequence[StratumCaptures], codes: Sequence[Array], abundances: Sequence[Estimate], size: int
) -> Key:
    """The key of all strata, with each aged fish weighted by the fish that one of its stratum stands for."""
    lengths = np.concatenate([sample.length for sample in samples])
    weights = np.concatenate(
        [
            np.full(len(sample.index), fish.value / len(sample.index))
            for sample, fish in zip(samples, abundances)
        ]
    )
    all_codes = np.concatenate(codes)
    aged = (all_codes >= 0) & np.isfinite(lengths)
    return Key(lengths[aged], all_codes[aged], weights[aged], size)


def _classes(
    key: Key, abundances: Sequence[Estimate], lengths: Sequence[Array], band_shares: Array
) -> list[ClassEstimate]:
    """Each class, from the `lengths` of each stratum. They share the key, so its error is added once."""
    by_stratum = []
    for measured in lengths:
        in_bands = key.band_shares(measured)
        variances = key.variance_of_lengths(in_bands, len(measured))
        by_stratum.append(
            [share(min(p, 1), variance) for p, variance in zip(in_bands @ key.table, variances)]
        )
    all_fish = sum(fish.value for fish in abundances)
    sample_sizes = np.bincount(key.codes, minlength=key.class_count)
    classes = []
    for sampled, shares, key_variance in zip(
        sample_sizes, zip(*by_stratum), key.variance_of_key(band_shares)
    ):
        proportion = weighted_proportion(abundances, shares)
        proportion = replace(proportion, variance=proportion.variance + key_variance, limits=None)
        number = total(product(p, fish) for p, fish in zip(shares, abundances))
        if number.value:
            number = number.widened(key_variance**0.5 * all_fish / number.value)
        classes.append(ClassEstimate(int(sampled), proportion, number))
    return classes
