"""What pages and documents show of a closed survey of several occasions."""

from functools import partial

from fishstock_core.survey.designs.closed.survey import Closed
from fishstock_ui.exhibits import equations, words
from fishstock_ui.exhibits.blocks import Exhibit, Panel, Text, skip_refused
from fishstock_ui.exhibits.survey.assumptions import Assumption, Check, Verdict, second_mark_check
from fishstock_ui.exhibits.survey.designs.closed import diagnostics, estimates
from fishstock_ui.exhibits.survey.interface import SeasonExhibits
from fishstock_ui.exhibits.survey.length_curves import cumulative_panel


class ClosedExhibits(SeasonExhibits[Closed]):
    def checks(self) -> dict[Assumption, Check]:
        untested = Check(Verdict.UNTESTED, "It is not tested over several occasions.")
        return {
            Assumption.CLOSURE: _closure_check(self.survey),
            Assumption.SIZE: _size_check(self.survey),
            Assumption.SEX: untested,
            Assumption.AREA: untested,
            Assumption.TAG_LOSS: second_mark_check(self.survey),
        }

    def estimates(self) -> Exhibit:
        return skip_refused(partial(estimates.by_method, self.survey))

    def methods(self) -> Exhibit:
        if self.survey.switches.earlier_models:
            kept = "This study keeps the models of version 1.1.0, which estimate by the AIC average alone."
            return [*equations.CLOSED, Text(kept)]
        return equations.CLOSED

    def tests(self) -> Exhibit:
        return skip_refused(partial(diagnostics.all_tests, self.survey))

    def recaptured_lengths(self) -> Panel | None:
        test = self.survey.size_test
        if test is None:
            return None
        title = f"{self.survey.name} ({words.p_value(test.p)})"
        return cumulative_panel(self.survey.length_samples, ("Marked", "Recaptured"), test, title)


def _closure_check(survey: Closed) -> Check:
    """Each stratum has its own test, so the level is shared among them (Bonferroni)."""
    p_values = [stratum.fits.closure.p for stratum in survey.fitted if stratum.fits.closure]
    if not p_values:
        return Check(Verdict.UNTESTED, "It needs each fish's capture history.")
    if min(p_values) < survey.settings.alpha / len(p_values):
        why = "The catches look as if fish entered or left, though wary fish can look the same."
        return Check(Verdict.CAUTION, why)
    return Check(Verdict.CLEAR, "The timing of the recaptures gives no sign that fish entered or left.")


def _size_check(survey: Closed) -> Check:
    if survey.size_test is None:
        return Check(Verdict.UNTESTED, "It needs the lengths of the fish.")
    if survey.size_test.p >= survey.settings.alpha:
        return Check(Verdict.CLEAR, "Recaptured fish were of much the same sizes as the rest.")
    if survey.weighted or "length" in survey.solution.split_by:
        return Check(Verdict.ALLOWED, "Size affected recapture, and the estimate allows for that.")
    why = "Size affected recapture, and the estimate does not allow for that. It may be too low."
    return Check(Verdict.CAUTION, why)


EXHIBITS = ClosedExhibits
