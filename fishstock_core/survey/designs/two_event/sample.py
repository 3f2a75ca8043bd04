"""The fish of a two-event survey, made ready for estimating, and the diagnostic tests of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishstock_core.errors import (
    none_if_refused,
    result_or_none,
)
from fishstock_core.estimate import Estimate, proportion
from fishstock_core.methods.contingency import ChiSquare, Consistency
from fishstock_core.methods.regression import PairedTest, paired_test
from fishstock_core.methods.two_event.length_breaks import BreakScan
from fishstock_core.methods.two_event.tagging_edge import tagging_edge
from fishstock_core.records.tables.count_tables import Row
from fishstock_core.survey.designs.two_event import double_tagging
from fishstock_core.survey.designs.two_event.double_tagging import DoubleTags
from fishstock_core.survey.designs.two_event.lost_marks import LostMarks, lost_marks_of
from fishstock_core.survey.designs.two_event.recommendation import recommend
from fishstock_core.survey.fish import diagnostics
from fishstock_core.survey.fish.growth_correction import (
    PLAIN_GROWTH_MM,
    by_matching,
    by_regression,
    measured_twice,
    sound_pairs,
)
from fishstock_core.survey.fish.preparation import Prepared, prepare, shortest_tagged
from fishstock_core.survey.fish.sampled_fish import Fish
from fishstock_core.survey.interface import SeasonSurvey

# Growth matters once it has carried this share of the examined fish past the minimum length.
_CROSSED = 0.01
# Fish too small to be tagged matter once they are this share of those examined.
_TOO_SMALL = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class TwoEventSample(SeasonSurvey):
    """All of a two-event survey that comes before its estimates, which `TwoEvent` adds.

    `events` index the two events in `records`. `movement_known` is false for counts with no mixing table.
    `double_tag_counts` is the row of a table of double tags, where one was entered.
    """

    measured: Fish
    events: tuple[int, int] = (0, 1)
    movement_known: bool = True
    double_tag_counts: Row | None = None

    @property
    def fish_handled(self) -> int:
        return self.measured.counts.marked + self.measured.counts.examined

    def counts_in_brief(self) -> str:
        counts = self.fish.counts
        return f"{counts.marked:,} marked, {counts.examined:,} examined and {counts.recaptured:,} recaptured"

    @property
    def year(self) -> int | None:
        return self.choices.year or (self.records.events[self.events[0]].year if self.records else None)

    # The fish, and their growth between events

    @property
    def fish(self) -> Fish:
        return self.prepared.fish

    @cached_property
    def growth(self) -> PairedTest | None:
        """The paired test of the lengths of fish that were measured in both events."""
        twice = measured_twice(self.measured)
        return paired_test(self.measured.length1[twice], self.measured.length2[twice])

    @cached_property
    def grew(self) -> bool:
        """Whether the recaptures grew, by the test of them all or by plain growth among the sound pairs.

        The second test is needed because one miswritten length can hide growth from the first.
        """

        def shows_growth(test: PairedTest | None, least_mm: float) -> bool:
            return test is not None and bool(test.p < self.settings.alpha and test.change.value > least_mm)

        among_sound_pairs = paired_test(*sound_pairs(self.measured))
        return shows_growth(self.growth, 0.0) or shows_growth(among_sound_pairs, PLAIN_GROWTH_MM)

    @cached_property
    def as_at_marking(self) -> Prepared:
        """The fish for the model: with growth taken out, if there was any and the user allows it."""
        wants_correction, correction = self.choices.growth_correction, None
        if wants_correction:
            correction = none_if_refused(lambda: by_regression(self.measured))
        elif wants_correction is None and self.switches.corrects_automatically and self.grew:
            correction = by_matching(self.measured)
        return prepare(self.measured, self.records, self.choices, self.settings.min_length, correction)

    @cached_property
    def prepared(self) -> Prepared:
        """The fish for the agency's procedure: as measured, unless growth matters or the user corrects it."""
        corrected = self.as_at_marking
        if self.choices.growth_correction or not corrected.correction:
            return corrected
        as_measured = prepare(self.measured, self.records, self.choices, self.settings.min_length)
        return corrected if self._growth_matters(as_measured.fish, corrected.fish) else as_measured

    def _growth_matters(self, as_measured: Fish, corrected: Fish) -> bool:
        """Whether many fish grew past the minimum length, or the fish are split by length."""
        examined, override = as_measured.counts.examined, self.choices.override
        if abs(examined - corrected.counts.examined) > _CROSSED * examined:
            return True
        if override and override.length_breaks:
            return True
        return bool(recommend(as_measured, self.settings, self.choices.estimator, self.movement_known).breaks)

    # The diagnostics. Each is None where the data do not allow it.

    @cached_property
    def size(self) -> diagnostics.SizeSelectivity | None:
        return diagnostics.size_selectivity(self.fish, self.settings)

    @cached_property
    def sex(self) -> diagnostics.GroupSelectivity | None:
        return diagnostics.group_selectivity(self.fish, self.fish.sex, self.settings.alpha)

    @cached_property
    def groups(self) -> diagnostics.GroupSelectivity | None:
        return diagnostics.group_selectivity(self.fish, self.fish.group, self.settings.alpha)

    @cached_property
    def areas(self) -> Consistency | None:
        return diagnostics.area_tests(self.fish, self.movement_known)

    @cached_property
    def gears(self) -> tuple[ChiSquare | None, ChiSquare | None]:
        """The test of the first event's gears, and that of the second's."""
        return diagnostics.gear_tests(self.fish)

    @property
    def gears_differ(self) -> bool:
        """Whether the gears of both events reached different fish, which is what biases an estimate."""
        return all(test and test.p < self.settings.alpha for test in self.gears)

    @cached_property
    def scan(self) -> BreakScan | None:
        return diagnostics.break_scan(self.fish)

    @cached_property
    def tagging_minimum(self) -> float | None:
        """From the untagged fish of the first event, or else from a sharp edge in the marked lengths."""
        if self.records is None:
            return None
        length = shortest_tagged(self.records)
        if length is None and self.origin != "reconstructed":
            # As measured, since lengths corrected for growth fall under a limit that both crews kept.
            fish, from_length = self.measured, self.settings.min_length or 0
            marked, examined = fish.length1[fish.first], fish.length2[fish.second]
            length = tagging_edge(marked[marked >= from_length], examined[examined >= from_length])
        if length is None or length <= (self.settings.min_length or 0):
            return None
        return length if self.share_examined_under(length) > _TOO_SMALL else None

    def share_examined_under(self, length: float) -> float:
        """The share of the examined and measured fish that count, and are shorter than this."""
        lengths = self.fish.length2[np.isfinite(self.fish.length2)]
        return float((lengths < length).mean()) if len(lengths) else 0.0

    @cached_property
    def tag_loss(self) -> Estimate | None:
        """The share of recaptures known only by a second mark (FDS 92-4, eq. 5-6)."""
        if not self.records or not self.fish.matched.any():
            return None
        return proportion(int(self.fish.lost.sum()), self.fish.counts.recaptured)

    @cached_property
    def double_tags(self) -> DoubleTags | None:
        if self.double_tag_counts:
            return double_tagging.from_table(self.measured, self.double_tag_counts)
        return double_tagging.from_records(self.fish, self.records) if self.records else None

    @cached_property
    def still_marked(self) -> Estimate | None:
        """The share of marked fish that kept a tag, or None if the estimate is not corrected for tag loss.

        It is not corrected where recaptures with no tag were recognised, since those are counted already.
        """
        loss = result_or_none(self.double_tags.loss) if self.double_tags else None
        wants_correction = self.switches.corrects_automatically or self.double_tag_counts
        if loss and wants_correction and not self.fish.lost.any() and loss.still_marked.value < 1:
            return loss.still_marked
        return None

    @property
    def lost_marks(self) -> LostMarks | None:
        """The rates entered for fallback and handling deaths, if any."""
        return lost_marks_of(self.choices)

    @property
    def marks_left(self) -> float:
        """The share of marks that were still there to be seen, by which every estimate is multiplied."""
        kept_a_tag = self.still_marked.value if self.still_marked else 1.0
        return kept_a_tag * (self.lost_marks.share_stayed if self.lost_marks else 1.0)
