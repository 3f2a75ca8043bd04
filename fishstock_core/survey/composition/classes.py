"""A survey's composition, whatever it was worked out from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fishstock_core.estimate import Array, Estimate, product
from fishstock_core.messages import Caution
from fishstock_core.methods.composition import ClassEstimate
from fishstock_core.survey.fish.strata import Solution

KINDS = ("length", "size", "age", "sex", "age_sex")
# The kinds whose classes are ranges of length.
BY_LENGTH = ("length", "size")
NOT_SAMPLED = "Not sampled"
NOUNS = {"length": "length", "size": "size", "age": "age", "sex": "sex", "age_sex": "age and sex"}
_FEW_SAMPLED = 10
# The largest share of the stock that may lie outside the lengths sampled without a caution.
_MOST_BEYOND_SAMPLE = 0.1


@dataclass(frozen=True)
class Composition:
    """The share and the number of fish in each class of one of KINDS.

    `starts` are the lower ends of classes by length. Other classes may have `mean_lengths` and
    `length_ranges`. `events` pairs each stratum's label with the events that its sample came from.
    `basis` is how the sample was weighted: by "abundance", "capture_probability" or "model", as "entered",
    or not at all, for a mere "sample".
    """

    kind: str
    labels: tuple[str, ...]
    classes: tuple[ClassEstimate, ...]
    mean_lengths: tuple[Estimate | None, ...] = ()
    length_ranges: tuple[tuple[float, float] | None, ...] = ()
    starts: tuple[float, ...] = ()
    events: tuple[tuple[str, tuple[int, ...]], ...] = ()
    cautions: tuple[Caution, ...] = ()
    origin: str = "field"
    basis: str = "abundance"

    def by_label(self) -> dict[str, ClassEstimate]:
        return dict(zip(self.labels, self.classes))

    def cautioned(self, *cautions: Caution) -> "Composition":
        """With these further doubts about the sample, on the whole and on every share."""
        classes = (replace(part, proportion=part.proportion.cautioned(*cautions)) for part in self.classes)
        return replace(self, classes=tuple(classes), cautions=(*self.cautions, *cautions))

    def of_total(self, abundance: Estimate) -> "Composition":
        """With every class carrying the doubts about the sample, and about the total that it shares out.

        A share takes on the doubts about the total only if it has inherited some already.
        """
        all_cautions = (*abundance.cautions, *self.cautions)
        classes = []
        for fish_class in self.classes:
            share_cautions = all_cautions if fish_class.proportion.cautions else self.cautions
            proportion = fish_class.proportion.with_cautions(share_cautions)
            number = fish_class.abundance.with_cautions(all_cautions)
            classes.append(replace(fish_class, proportion=proportion, abundance=number))
        return replace(self, classes=tuple(classes), cautions=tuple(dict.fromkeys(all_cautions)))


def with_unsampled(
    labels: Sequence[str], counts: Array, strata: Sequence[str], kind: str
) -> tuple[list[str], Array, list[Caution]]:
    """The labels and counts, with a last class for any strata that have no sample; and their cautions.

    That way their fish are neither lost nor guessed at. `counts` has a row for each of the `strata`.
    """
    sample_sizes = counts.sum(axis=1)
    cautions = sparse_cautions(strata, sample_sizes, kind)
    if sample_sizes.all():
        return list(labels), counts, cautions
    # Two fish are the fewest that give a variance, which is then zero.
    stand_ins = np.where(sample_sizes == 0, 2, 0)
    return [*labels, NOT_SAMPLED], np.column_stack([counts, stand_ins]), cautions


def sparse_cautions(strata: Sequence[str], sample_sizes: Array, kind: str) -> list[Caution]:
    """A caution for each stratum with no fish sampled, and then for each with only a few."""
    unsampled, sparse = [], []
    for stratum, sampled in zip(strata, sample_sizes):
        if sampled == 0:
            finding = f"no fish were sampled for {NOUNS[kind]}, so its share is shown as '{NOT_SAMPLED}'."
            unsampled.append(Caution("composition_sparse", finding).within(stratum))
        elif sampled < _FEW_SAMPLED:
            were = "was" if sampled == 1 else "were"
            finding = f"only {sampled} fish {were} sampled for {NOUNS[kind]}, so its part is very uncertain."
            sparse.append(Caution("composition_sparse", finding).within(stratum))
    return [*unsampled, *sparse]


def beyond_sample_cautions(beyond: float, kind: str) -> list[Caution]:
    """A caution if this share of the stock, which no sampled fish matches in length, is large."""
    if beyond <= _MOST_BEYOND_SAMPLE:
        return []
    finding = (
        f"{beyond:.0%} of the stock is shorter or longer than any fish sampled for {NOUNS[kind]}. Those "
        "fish are shared out like the nearest that were, so the composition may be biased."
    )
    return [Caution("composition_biased", finding)]


def range_of(lengths: Array) -> tuple[float, float] | None:
    """The shortest and the longest; None if there are no lengths."""
    return (float(lengths.min()), float(lengths.max())) if len(lengths) else None


def rescaled(composition: Composition, abundance: Estimate) -> Composition:
    """The same proportions, applied to another estimate of the total."""
    classes = tuple(
        replace(fish_class, abundance=product(fish_class.proportion, abundance))
        for fish_class in composition.classes
    )
    return replace(composition, classes=classes)


def in_force(composition: Composition, weighted_by: Solution, solution: Solution) -> Composition:
    """Numbers that were built on some strata, made to add up to the estimate in force, with all its error.

    `weighted_by` has those strata, and `solution` is the estimate in force.
    """
    if not math.isclose(weighted_by.total.value, solution.total.value):
        return rescaled(composition, solution.total)
    if composition.basis != "abundance" or not weighted_by.shared_cv:
        return composition
    classes = tuple(
        replace(fish_class, abundance=fish_class.abundance.widened(weighted_by.shared_cv))
        for fish_class in composition.classes
    )
    return replace(composition, classes=classes)
