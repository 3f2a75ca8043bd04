"""What pages and documents show of a two-event survey."""

from collections.abc import Callable
from functools import partial
from typing import Any

from fishstock_core.assessment import Assessment
from fishstock_core.messages import Phrase, references
from fishstock_core.survey.designs.two_event.survey import TwoEvent
from fishstock_ui.exhibits.blocks import Exhibit, Text, skip_refused
from fishstock_ui.exhibits.survey.assumptions import Assumption, Check
from fishstock_ui.exhibits.survey.designs.two_event import (
    area_checks,
    assumption_checks,
    capture_model,
    diagnostics,
    estimates,
    group_checks,
    growth_checks,
    length_breaks,
    resampling,
    size_checks,
    tag_checks,
    trust,
)
from fishstock_ui.exhibits.survey.interface import SeasonExhibits


class TwoEventExhibits(SeasonExhibits[TwoEvent]):
    def checks(self) -> dict[Assumption, Check]:
        return assumption_checks.checks(self.survey)

    def estimates(self) -> Exhibit:
        return estimates.comparison(self.survey) + estimates.strata(self.survey)

    def estimates_in_full(self, spawns_once: bool) -> Exhibit:
        tables = self._those_not_refused(estimates.strata, estimates.comparison, capture_model.fitted)
        if spawns_once and (against_darroch := skip_refused(self.chapman_against_darroch)):
            return tables + against_darroch
        return tables + self._those_not_refused(resampling.bootstrap)

    def equations(self) -> Exhibit:
        return estimates.equations_used(self.survey)

    def methods(self) -> Exhibit:
        survey, steps = self.survey, list[str]()
        if survey.size:
            test = size_checks.LENGTH_TESTS[survey.settings.length_test]
            if survey.settings.length_test == "ks":
                test = Phrase(test, " (", references.CONOVER_1980, ")")
            cases = Phrase("the cases of ", references.FDS_11_01, ", Appendix A2")
            steps.append(
                Phrase("Size selectivity was tested by three ", test, " tests, and read by ", cases, ".")
            )
        if survey.areas:
            tests = Phrase("the three consistency tests of ", references.SEBER_1982.named)
            steps.append(Phrase("Equal capture between areas was tested by ", tests, "."))
        if survey.as_at_marking.correction:
            steps.append(
                "Second-event lengths were corrected for growth by a line fitted to the recaptured fish."
            )
        return [*map(Text, steps), *self.equations()]

    def in_brief(self) -> Exhibit:
        size_tests = size_checks.tests_on_all_fish(self.survey) if self.survey.size else []
        gear_tests = group_checks.selection_by_gear(self.survey)
        return [*estimates.strata(self.survey), *estimates.comparison(self.survey), *size_tests, *gear_tests]

    def tests(self) -> Exhibit:
        views: list[Callable[[TwoEvent], Exhibit]] = [diagnostics.verdict, size_checks.size]
        if self.survey.procedure.breaks:
            views.append(length_breaks.search)
        views += [area_checks.areas, group_checks.groups, growth_checks.growth, tag_checks.tags_and_movement]
        return self._those_not_refused(*views)

    def reliability(self, assessment: Assessment) -> Exhibit:
        return self._those_not_refused(partial(trust.answer, assessment), trust.power)

    def second_opinion(self) -> str:
        return capture_model.second_opinion(self.survey)

    @property
    def second_opinion_differs(self) -> bool:
        verdict = self.survey.verdict
        return verdict is not None and self.survey.standing.is_evidence and not verdict.confirmed

    def chapman_against_darroch(self) -> Exhibit:
        return resampling.chapman_against_darroch(self.survey)

    def counts_read(self) -> str:
        counts = self.survey.fish.counts
        return (
            f"{counts.marked:,} fish marked, {counts.examined:,} examined and "
            f"{counts.recaptured:,} recaptured"
        )

    def tally_rows(self) -> tuple[list[tuple[Any, ...]], list[int]] | None:
        survey = self.survey
        if survey.records is None or len(survey.records.events) != 2:
            return None
        measured, counted = survey.measured.counts, survey.fish.counts
        rows: list[tuple[Any, ...]] = []
        if measured != counted:
            too_short = (measured.marked - counted.marked, measured.examined - counted.examined)
            rows.append(("Less: under the minimum length", *too_short))
        lost_tags = int(survey.fish.lost.sum())
        rows += [
            ("Marked (event 1) and examined (event 2)", counted.marked, counted.examined),
            ("Recaptured, with a tag number", None, counted.recaptured - lost_tags),
            ("Recaptured, without one", None, lost_tags),
            ("Recaptured in all", None, counted.recaptured),
        ]
        marked_and_examined, recaptured_in_all = len(rows) - 4, len(rows) - 1
        return rows, [marked_and_examined, recaptured_in_all]

    def _those_not_refused(self, *views: Callable[[TwoEvent], Exhibit]) -> Exhibit:
        """These views of the survey in turn, leaving out any that its data do not allow."""
        return skip_refused(*(partial(view, self.survey) for view in views))


EXHIBITS = TwoEventExhibits
