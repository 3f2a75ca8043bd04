"""The likelihood models of an open population: the one that gives its series, and the tables beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishstock_core.errors import NoResult, catch_refusal
from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Caution, listed
from fishstock_core.methods.open import goodness_of_fit, tag_retention
from fishstock_core.methods.open.model_ranking import ModelTable, popan_table, survival_table
from fishstock_core.methods.open.open_counts import OpenCounts
from fishstock_core.methods.open.yearly_likelihood import Followed
from fishstock_core.methods.open.yearly_model import YearlyFit, yearly_fit
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.survey.designs.open.period_tallies import FollowedFish
from fishstock_core.survey.designs.open.periods import Periods, names_of

FEW_RETURNS = 20
# Where this many returns were to be expected, none at all is not chance.
_MANY_EXPECTED = 10


@dataclass(frozen=True, eq=False)
class OpenFits:
    """The models of a `source`: each fish's captures, or only an m-array, which comes with its `fit_tables`.

    `grouped_by` is the user's choice of groups. `last_abundance` is a closed estimate for the last period.
    `shedding` are the rows of the table of tag shedding. The `earlier_model` is that of version 1.1.0.
    """

    periods: Periods
    source: FollowedFish | OpenCounts
    grouped_by: str | None = None
    last_abundance: Estimate | None = None
    shedding: Sequence[Row] = ()
    fit_tables: dict[tuple[int, int], Array] | None = None
    earlier_model: bool = False

    @property
    def groupings(self) -> tuple[str, ...]:
        """The ways in which the fish can be grouped, as keys of `GROUPINGS`."""
        return self.source.groupings if isinstance(self.source, FollowedFish) else ()

    @cached_property
    def grouping(self) -> str | None:
        """The grouping in force: the user's if the data allow it, else the natural one."""
        if not isinstance(self.source, FollowedFish) or self.grouped_by == "none":
            return None
        return self.grouped_by if self.grouped_by in self.groupings else self.source.natural_grouping

    @cached_property
    def counts(self) -> OpenCounts:
        """What the Cormack-Jolly-Seber and POPAN models are fitted to."""
        return self.source.counts(self.grouping) if isinstance(self.source, FollowedFish) else self.source

    @property
    def series_grouping(self) -> str | None:
        """The model of the `series` follows each fish's length as it grows, so it needs no groups by size."""
        if isinstance(self.source, FollowedFish) and self.grouping == "size":
            return self.source.natural_grouping
        return self.grouping

    @cached_property
    def followed(self) -> Followed:
        """What the model of the `series` is fitted to."""
        source = self.source
        if isinstance(source, FollowedFish):
            return source.followed(self.series_grouping)
        one_group = np.zeros(1, dtype=int)
        return Followed(
            source.caught, source.released, source.died, source.m_array, source.intervals, one_group
        )

    @cached_property
    def fit(self) -> goodness_of_fit.OpenFit:
        """The test of fit, by period."""
        if not isinstance(self.source, FollowedFish):
            return goodness_of_fit.goodness_of_fit(self.fit_tables or {})
        seen, last_captures = self.source.histories
        removed = (last_captures.died | ~last_captures.marked).to_numpy()
        return goodness_of_fit.goodness_of_fit(
            goodness_of_fit.tables_from_histories(seen, last_captures["count"].to_numpy(), removed)
        )

    @cached_property
    def overdispersion(self) -> float:
        """ĉ = χ² / df of the test of fit, and at least 1."""
        test = self.fit.total()
        return max(test.statistic / test.df, 1.0) if test else 1.0

    @cached_property
    def retention(self) -> Estimate | None:
        """The share of tags kept over an interval: from the table of tag shedding, else from recaptures."""
        if self.shedding and self.periods.yearly:
            years_at_large = np.array([row["recovery_year"] - row["release_year"] for row in self.shedding])
            recovered = np.array([row["recovered"] for row in self.shedding])
            shed = np.array([row["tags_shed"] for row in self.shedding])
            return tag_retention.from_years_at_large(years_at_large, recovered, shed)
        if isinstance(self.source, FollowedFish):
            return tag_retention.from_returns(self.source.tag_ages, self.source.lost_tags)
        return None

    @cached_property
    def series(self) -> YearlyFit | NoResult:
        """The model that gives abundance, survival and recruits by period."""
        return catch_refusal(
            lambda: yearly_fit(
                self.followed,
                self.retention,
                self.last_abundance,
                self.overdispersion,
                not self.earlier_model,
            )
        )

    @cached_property
    def survival_models(self) -> ModelTable | NoResult:
        return catch_refusal(lambda: survival_table(self.counts, self.overdispersion))

    @cached_property
    def popan_models(self) -> ModelTable | NoResult:
        return catch_refusal(lambda: popan_table(self.counts, self.overdispersion))

    def cautions(self, alpha: float) -> Iterator[Caution]:
        """Doubts about the whole `series`."""
        if (test := self.fit.total()) and test.p < alpha:
            yield Caution(
                "poor_fit",
                "The tags fit the open-population model poorly: fish may differ, or leave and return. "
                "The intervals are widened for it, but the estimates may be biased.",
            )
        if (returns := self.followed.m_array.sum()) < FEW_RETURNS:
            yield Caution(
                "few_recaptures",
                f"Only {returns:.0f} tags came back in all, so these estimates are imprecise and may be "
                "biased.",
            )
        if unlinked := self._unlinked_periods():
            yield Caution(
                "tags_unlinked",
                f"Far too few tags link {listed(unlinked)} with the other events. If tags were written "
                "differently then, or numbered afresh, survival and abundance are wrong.",
                "serious",
            )
        yield from self._tag_loss_cautions()

    def _tag_loss_cautions(self) -> Iterator[Caution]:
        if self.retention:
            interval = "a year" if self.periods.yearly else "between events"
            yield Caution(
                "tags_shed",
                f"About {1 - self.retention.value:.0%} of tags were shed {interval}. Survival is corrected "
                "for it.",
                "note",
            )
        elif isinstance(self.source, FollowedFish) and self.source.lost_tags:
            yield Caution(
                "tags_lost",
                f"{self.source.lost_tags:,} recaptures had no tag number, too many to correct for, so "
                "survival looks lower than it was.",
            )

    def _unlinked_periods(self) -> list[str]:
        """Periods that met no old tag, or whose own tags were never met, where many were to be expected."""
        m_array = self.followed.m_array.sum(axis=0)
        caught, released = self.followed.caught.sum(axis=0), self.followed.released.sum(axis=0)

        def none_though_expected(returns: Array, handled: Array) -> Array:
            return (returns == 0) & (handled * m_array.sum() / handled.sum() >= _MANY_EXPECTED)

        unlinked = np.zeros(len(self.periods.events), dtype=bool)
        unlinked[1:] |= none_though_expected(m_array.sum(axis=0)[1:], caught[1:])
        unlinked[:-1] |= none_though_expected(m_array.sum(axis=1)[:-1], released[:-1])
        return names_of([self.periods.events[period] for period in np.flatnonzero(unlinked)])
