"""Doubts about the capture model's estimate, where much of it rests on few fish or few recaptures."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from fishstock_core.estimate import Array
from fishstock_core.messages import Caution, Phrase, Severity, listed
from fishstock_core.methods.two_event.capture_model import CaptureFit
from fishstock_core.methods.two_event.petersen import ENOUGH_RECAPTURES
from fishstock_core.survey.fish.model_inputs import ModelInputs

# The 1% of fish that were least likely to be seen should not stand for more than this share of the stock.
_DOMINANT_SHARE = 0.07
# A level is thin if its share of the stock is more than this many times its share of the recaptures.
_THIN_RATIO = 20
# Thin levels draw a caution if together they hold over the first share of the stock, serious over the second.
_THIN_SHARE, _SERIOUS_SHARE = 0.1, 0.5
_MOST_NAMED = 3


class _Division(NamedTuple):
    """One way to divide the stock: by area, gear, week, sex or group.

    The arrays run over strata or kinds of fish: each one's level, estimated fish, and recaptures.
    """

    level_names: Mapping[int, str]
    levels: Array
    abundance: Array
    recaptured: Array


def rests_on_few_fish(inputs: ModelInputs, fit: CaptureFit, abundance_by_kind: Array) -> Iterator[Caution]:
    """A caution if the least catchable 1% of the fish seen stand for much of the estimate."""
    if inputs.length is None:
        return
    least_catchable_first = np.argsort(fit.chance_seen)
    running_seen = np.append(0, inputs.tallies.seen[least_catchable_first].cumsum())
    running_abundance = np.append(0, abundance_by_kind[least_catchable_first].cumsum())
    few_fish = max(0.01 * running_seen[-1], 1)
    their_share = np.interp(few_fish, running_seen, running_abundance) / running_abundance[-1]
    if their_share > _DOMINANT_SHARE:
        yield Caution(
            "rests_on_few_fish",
            f"The 1% of fish that were least likely to be caught stand for {their_share:.0%} of this "
            "estimate, so it rests on very few fish, and misses any that the gear cannot take at all.",
            remedy="Leaving out the sizes that the gear seldom takes would steady it.",
        )


def rests_on_thin_strata(inputs: ModelInputs, fit: CaptureFit, abundance_by_kind: Array) -> Iterator[Caution]:
    """A caution for each division in which much of the stock has no recaptures, or next to none."""
    if inputs.fish.counts.recaptured < ENOUGH_RECAPTURES:
        return  # every stratum is thin, and another caution says so
    for division in _divisions(inputs, fit, abundance_by_kind):
        stock_share = np.bincount(division.levels, division.abundance) / division.abundance.sum()
        recapture_share = np.bincount(division.levels, division.recaptured) / division.recaptured.sum()
        thin_levels = np.flatnonzero(recapture_share < stock_share / _THIN_RATIO)
        thin_share = stock_share[thin_levels].sum()
        if thin_share > _THIN_SHARE:
            largest_first = thin_levels[np.argsort(-stock_share[thin_levels])]
            yield _thin_strata_caution([division.level_names[level] for level in largest_first], thin_share)


def _divisions(inputs: ModelInputs, fit: CaptureFit, abundance_by_kind: Array) -> Iterator[_Division]:
    recaptures = inputs.tallies.both  # by kind, stratum at marking and stratum at recapture
    by_kind_and_origin = recaptures.sum(axis=2)
    by_destination = recaptures.sum(axis=(0, 1))
    for axis in inputs.strata.axes:
        # Marked fish that strayed out of an area say little of it, if none were found in it.
        is_informative = np.isin(axis.first, axis.second[by_destination > 0]) | (not axis.shared)
        recaptured = np.where(is_informative, by_kind_and_origin.sum(axis=0), 0) + 1e-9
        yield _Division(axis.first_labels, axis.first, abundance_by_kind @ fit.place, recaptured)
    for names, level_of_kind in inputs.factors.values():
        yield _Division(
            dict(enumerate(names)), level_of_kind, abundance_by_kind, by_kind_and_origin.sum(axis=1)
        )


def _thin_strata_caution(names: list[str], share: float) -> Caution:
    quoted: list[str] = [Phrase("'", name, "'") for name in names[:_MOST_NAMED]]
    if len(names) > _MOST_NAMED:
        quoted.append(f"{len(names) - _MOST_NAMED} more")
    finding = Phrase(
        f"{share:.0%} of the capture model's estimate is in ",
        listed(quoted),
        ", with few or no recaptures. That part is little more than a guess, held in by capture elsewhere.",
    )
    severity: Severity = "serious" if share > _SERIOUS_SHARE else "warning"
    return Caution("thin_strata", finding, severity, remedy="Check those counts.")
