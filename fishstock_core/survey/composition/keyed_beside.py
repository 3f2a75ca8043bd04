"""Ages for a survey's measured fish, from a separate list of aged fish whose lengths are unlike theirs."""

import numpy as np
import pandas as pd

from fishstock_core.estimate import Estimate, product, share
from fishstock_core.methods.composition import ClassEstimate
from fishstock_core.methods.life_history.aged_subsample import Key, chosen_by_length
from fishstock_core.survey.composition.classes import Composition, beyond_sample_cautions
from fishstock_core.survey.composition.fish_composition import weighted_fish
from fishstock_core.survey.composition.keyed_ages import BY_AGE
from fishstock_core.survey.composition.stratum_samples import StratumCaptures, classify
from fishstock_core.survey.interface import SeasonSurvey


def is_unlike_survey(survey: SeasonSurvey, sample: pd.DataFrame, kind: str) -> bool:
    """Whether the sample's aged fish, of the sizes that the survey counts, differ in length from its own."""
    if kind not in BY_AGE or survey.origin == "reconstructed" or not len(_aged(survey, sample, kind)):
        return False
    aged_lengths = _aged(survey, sample, "age").length.to_numpy(dtype=float)
    lengths = np.concatenate([aged_lengths, survey.lengths])
    return chosen_by_length(lengths, np.arange(len(lengths)) < len(aged_lengths))


def keyed_to_survey(
    survey: SeasonSurvey, sample: pd.DataFrame, kind: str, abundance: Estimate
) -> Composition:
    """The survey's lengths through the sample's key. The weights of those lengths are taken as known."""
    aged, measured = _aged(survey, sample, kind), weighted_fish(survey)
    length, age, sex, area = (aged[name].to_numpy() for name in ("length", "age", "sex", "area"))
    captures = StratumCaptures(np.arange(len(aged)), length, age, sex, area, events=())
    classification = classify([captures], kind, survey.settings)
    (codes,) = classification.codes
    key = Key(aged.length.to_numpy(dtype=float), codes, np.ones(len(aged)), len(classification.labels))
    lengths, weights = measured.length.to_numpy(), measured.stands_for.to_numpy()
    band_shares = key.band_shares(lengths, weights)
    effective = round(weights.sum() ** 2 / (weights @ weights))
    variances = key.variance_of_key(band_shares) + key.variance_of_lengths(band_shares, effective)
    shares = [share(min(p, 1), variance) for p, variance in zip(band_shares @ key.table, variances)]
    classes = (ClassEstimate(int(n), p, product(p, abundance)) for n, p in zip(np.bincount(codes), shares))
    beyond = (lengths < key.lengths.min()) | (lengths > key.lengths.max())
    cautions = beyond_sample_cautions(weights[beyond].sum() / weights.sum(), kind)
    return Composition(
        kind, tuple(classification.labels), tuple(classes), cautions=tuple(cautions), origin=survey.origin
    )


def _aged(survey: SeasonSurvey, sample: pd.DataFrame, kind: str) -> pd.DataFrame:
    """The sample's fish that have what this kind of composition needs, and a length that counts."""
    is_classed = (sample.age != "") & ((sample.sex != "") | (kind == "age"))
    return sample[is_classed & (sample.length >= (survey.settings.min_length or 0))]
