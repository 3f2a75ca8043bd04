"""The captures of an open population, tallied by the periods that survival runs between."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fishstock_core.errors import InputError
from fishstock_core.estimate import Array
from fishstock_core.messages import Length, Phrase
from fishstock_core.methods.open.open_counts import OpenCounts, tallied
from fishstock_core.methods.open.yearly_likelihood import Followed, growth_of
from fishstock_core.records.captures import Records
from fishstock_core.survey.fish.capture_histories import Histories, counted_from
from fishstock_core.survey.fish.sampled_fish import labels_in

GROUPINGS = {"group": "the strata entered", "area": "area", "sex": "sex", "size": "size"}
_MOST_GROUPS = 8
# Fish can be grouped in a way that gives more than this share of the captures a group.
_LEAST_LABELLED = 0.9
# Areas are not natural groups if more than this share of the recaptures changed area.
_MOST_MOVED = 0.2
# The model's arrays grow as length classes × groups × periods³, which is held to this.
_MOST_CELLS = 1e6
_MOST_LENGTH_CLASSES = 15
_FEWEST_REMEASURED = 5
# Lengths beyond these quantiles are pulled in, so that a mistyped one does not stretch the classes.
_LENGTH_QUANTILES = (0.003, 0.997)
# The fractions of its multiples are spread evenly from 0 to 1, in any run of them.
_GOLDEN_RATIO = 0.618034


@dataclass(frozen=True, eq=False)
class _LengthClasses:
    """Each capture's length class, and the mean length of that class. `growth` is as in `Followed`."""

    of_capture: Array
    mean_length: Array
    growth: tuple[float, float]


@dataclass(frozen=True, eq=False)
class FollowedFish:
    """`captures` has a row for each fish and period, in that order. A row stands for `count` fish alike.

    Its column `fish` numbers them. A `marked` fish went back with a tag, or could have. `lost` had lost its
    tag. `opening` is true of a capture in a period's first event. `intervals` lie between the periods.
    """

    captures: pd.DataFrame
    intervals: Array

    @property
    def periods(self) -> int:
        return len(self.intervals) + 1

    @property
    def _times(self) -> Array:
        """The time of each period since the first."""
        return np.append(0, np.cumsum(self.intervals))

    @cached_property
    def _caught_again(self) -> Array:
        """The rows whose fish was caught again, and so is on the next row too."""
        return np.flatnonzero(np.diff(self.captures.fish) == 0)

    def labels(self, grouping: str) -> pd.Series:
        """Each capture's group, which is that of its fish when first caught; "" if it is not known."""
        if grouping == "size":
            return self._size_labels()
        labels = self.captures[grouping]
        return labels.mask(labels == "").groupby(self.captures.fish).transform("first").fillna("")

    def _size_labels(self) -> pd.Series:
        """Two groups, split at the median of the first lengths, to the nearest 10 mm."""
        length = self.captures.length.groupby(self.captures.fish).transform("first")
        cut = 10 * round(length.median() / 10) if length.notna().any() else 0
        names = np.array([Phrase("Under ", Length(cut)), Phrase(Length(cut), " and over")], dtype=object)
        return pd.Series(names[np.where(length < cut, 0, 1)], dtype=object).where(length.notna(), "")

    @cached_property
    def groupings(self) -> tuple[str, ...]:
        """The keys of `GROUPINGS` that put nearly every fish in one of a few groups."""
        return tuple(grouping for grouping in GROUPINGS if self._can_group_by(grouping))

    def _can_group_by(self, grouping: str) -> bool:
        if grouping != "size" and self.captures[grouping].nunique() <= 1:
            return False
        labels = self.labels(grouping)
        groups = len(labels_in(labels.to_numpy()))
        return bool(1 < groups <= _MOST_GROUPS and (labels != "").mean() > _LEAST_LABELLED)

    @cached_property
    def natural_grouping(self) -> str | None:
        """The grouping to use unless the user chooses: never size, and area only if fish mostly stay put."""
        area, earlier = self.captures.area.to_numpy(), self._caught_again
        many_moved = len(earlier) and (area[earlier] != area[earlier + 1]).mean() > _MOST_MOVED
        unsuitable = {"size", "area"} if many_moved else {"size"}
        return next((grouping for grouping in self.groupings if grouping not in unsuitable), None)

    def groups(self, grouping: str | None) -> tuple[tuple[str, ...], Array]:
        """The groups' names, and each capture's index among them. Fish with no label join the largest."""
        if grouping not in self.groupings:
            return ("",), np.zeros(len(self.captures), dtype=int)
        labels = self.labels(grouping).to_numpy(dtype=object)
        names = labels_in(labels)
        group = pd.Index(names, dtype=object).get_indexer(pd.Index(labels, dtype=object))
        return names, np.where(group < 0, np.bincount(group[group >= 0]).argmax(), group)

    @cached_property
    def histories(self) -> tuple[Array, pd.DataFrame]:
        """Whether each fish was seen in each period, and its last capture. Lost tags are left out."""
        captures = self.captures[~self.captures.lost]
        fish, _ = pd.factorize(captures.fish)
        seen = np.zeros((fish.max() + 1, self.periods), dtype=bool)
        seen[fish, captures.period] = True
        return seen, captures.drop_duplicates("fish", keep="last")

    def counts(self, grouping: str | None) -> OpenCounts:
        """The tallies by group and period, without the lost tags."""
        seen, last_captures = self.histories
        names, group = self.groups(grouping)
        died = last_captures.died.to_numpy()
        removed = ~last_captures.marked.to_numpy() | died
        fish = last_captures["count"].to_numpy()
        return tallied(seen, fish, removed, died, group[last_captures.index], names, self.intervals)

    def followed(self, grouping: str | None) -> Followed:
        """The tallies by kind of fish and period, where a kind is one length class of one group."""
        captures, earlier, periods = self.captures, self._caught_again, self.periods
        period, count = captures.period.to_numpy(), captures["count"].to_numpy()
        names, group = self.groups(grouping)
        classes = self._length_classes(len(names))
        kind_codes = classes.of_capture * len(names) + group if classes else group
        _, first_of_kind, kind = np.unique(kind_codes, return_index=True, return_inverse=True)
        kinds = len(first_of_kind)

        def tally(included: Array) -> Array:
            return np.bincount(kind * periods + period, count * included, kinds * periods).reshape(
                -1, periods
            )

        died = captures.died.to_numpy().copy()
        died[earlier] = False
        m_array = np.zeros((kinds, periods, periods))
        np.add.at(m_array, (kind[earlier], period[earlier], period[earlier + 1]), count[earlier])
        lengths_differ = classes and np.ptp(classes.mean_length)
        return Followed(
            caught=tally(np.ones(len(captures))),
            released=tally(captures.marked.to_numpy() & ~died),
            died=tally(died),
            m_array=m_array,
            intervals=self.intervals,
            group=group[first_of_kind],
            length=classes.mean_length[first_of_kind] if classes and lengths_differ else None,
            growth=classes.growth if classes else (0.0, 0.0),
        )

    def _length_classes(self, groups: int) -> _LengthClasses | None:
        """Classes of equal width. None if too few fish were measured, or the model has no room for them."""
        length, earlier = self.captures.length.to_numpy(), self._caught_again
        remeasured = earlier[np.isfinite(length[earlier] + length[earlier + 1])]
        classes = min(_MOST_LENGTH_CLASSES, int(_MOST_CELLS / self.periods**3 / groups))
        enough_measured = np.isfinite(length).mean() > 0.5 and len(remeasured) >= _FEWEST_REMEASURED
        if not (enough_measured and classes > 2 and np.nanstd(length)):
            return None
        length = np.clip(length, *np.nanquantile(length, _LENGTH_QUANTILES))
        time_at_large = np.diff(self._times[self.captures.period.to_numpy()])[remeasured]
        growth = growth_of(length[remeasured], length[remeasured + 1], time_at_large)
        # The unmeasured take the lengths of the measured, evenly through their range.
        unmeasured = np.flatnonzero(np.isnan(length))
        length[unmeasured] = np.nanquantile(length, np.arange(1, len(unmeasured) + 1) * _GOLDEN_RATIO % 1)
        of_capture = np.searchsorted(np.linspace(length.min(), length.max(), classes + 1)[1:-1], length)
        mean_length = pd.Series(length).groupby(of_capture).mean()[of_capture].to_numpy()
        return _LengthClasses(of_capture, mean_length, growth)

    @cached_property
    def tag_ages(self) -> Array:
        """How long each tag had been out when its fish came back in the first event of a period."""
        captures = self.captures[self.captures.opening]
        tagged_in = self.captures.period.groupby(self.captures.fish).transform("first")[captures.index]
        ages = self._times[captures.period] - self._times[tagged_in]
        return ages[ages > 0]

    @cached_property
    def lost_tags(self) -> int:
        """The fish that came back without their tag in the first event of a later period."""
        captures = self.captures
        return int((captures.opening & captures.lost & (captures.period > 0)).sum())


def from_records(
    records: Records, period_of: Sequence[int], intervals: Array, min_length: float | None
) -> FollowedFish:
    """The fish of field records. One met twice in a period has its first length and its last fate.

    `period_of` gives each event's period.
    """
    rows = counted_from(records, range(len(period_of)), min_length)
    period = np.array(period_of)[rows.occasion]
    opening = np.append(True, np.diff(period_of) > 0)[rows.occasion]
    captures = pd.DataFrame(
        {
            # Each untagged fish gets a negative number of its own.
            "fish": np.where(rows.fish_id >= 0, rows.fish_id, -1 - np.arange(len(rows))),
            "period": period,
            "length": rows.length.to_numpy(),
            "marked": rows.fish_id.to_numpy() >= 0,
            "lost": rows.status.to_numpy() == "lost_tag",
            "died": rows.died.to_numpy(),
            "opening": opening,
            "count": 1,
            "area": pd.Series(rows.area.to_numpy(), dtype=object),
            "gear": pd.Series(rows.gear.to_numpy(), dtype=object),
            "sex": pd.Series(rows.sex.to_numpy(), dtype=object),
            "group": pd.Series([""] * len(rows), dtype=object),
        }
    ).sort_values(["fish", "period"], kind="stable")
    captures["died"] = captures.groupby(["fish", "period"]).died.transform("last")
    return FollowedFish(captures.drop_duplicates(["fish", "period"]).reset_index(drop=True), intervals)


def from_histories(histories: Histories, period_of: Sequence[int], intervals: Array) -> FollowedFish:
    """The fish of capture histories. `period_of` gives each occasion's period."""
    fish, occasion = np.nonzero(histories.seen)
    if not len(fish):
        raise InputError("The capture histories hold no fish.", remedy="Fill in their counts.")
    traits = histories.fish
    is_last_capture = np.append(np.diff(fish) > 0, True)
    captures = pd.DataFrame(
        {
            "fish": fish,
            "period": np.array(period_of)[occasion],
            "length": traits.length[fish],
            "marked": True,
            "lost": False,
            "died": histories.removed[fish] & is_last_capture,
            "opening": True,
            "count": traits.count[fish],
            "area": pd.Series(traits.area1[fish], dtype=object),
            "gear": "",
            "sex": pd.Series(traits.sex[fish], dtype=object),
            "group": pd.Series(traits.group[fish], dtype=object),
        }
    )
    return FollowedFish(
        captures.drop_duplicates(["fish", "period"], keep="last").reset_index(drop=True), intervals
    )
