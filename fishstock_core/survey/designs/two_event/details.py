"""The parts of a two-event survey's JSON. The keys are public: docs/command-line.md lists them."""

from dataclasses import asdict
from functools import partial
from typing import Any

from fishstock_core.errors import NoResult, none_if_refused
from fishstock_core.methods.contingency import ChiSquare, Consistency
from fishstock_core.methods.two_event.petersen import ESTIMATORS
from fishstock_core.survey.designs.two_event.double_tagging import DoubleTags
from fishstock_core.survey.designs.two_event.sample import TwoEventSample
from fishstock_core.survey.fish.diagnostics import recaptured_against_not
from fishstock_core.survey.fish.sampled_fish import Counts
from fishstock_core.survey.fish.strata import Solution

Json = dict[str, Any]


def tag_retention(double_tags: DoubleTags | None, level: float) -> Json | None:
    if double_tags is None or isinstance(double_tags.loss, NoResult):
        return None
    return double_tags.loss.retention.to_dict(level)


def size_selectivity(sample: TwoEventSample) -> Json | None:
    """The case, the customary tests, and the tests of recaptured fish against those not recaptured."""
    size = sample.size
    if size is None:
        return None
    tests = dict(size.tests)
    for comparison, test in recaptured_against_not(sample.fish, sample.settings).items():
        tests[comparison.replace("_vs_recaptured", "_recaptured_vs_not")] = test
    case = {"case": size.case.numeral, "rule": size.case.rule, "case_1991": size.case_1991}
    return case | {comparison: {"d": test.d, "p": test.p} for comparison, test in tests.items()}


def consistency(area_tests: Consistency | None) -> Json | None:
    return _chi_squares(vars(area_tests)) if area_tests else None


def gear(sample: TwoEventSample) -> Json | None:
    """The recapture rate by the gear of marking, and the marked fraction by the gear of recapture."""
    if not any(sample.gears):
        return None
    return _chi_squares(dict(zip(("recapture_rate", "marked_fraction"), sample.gears)))


def _chi_squares(tests: dict[str, ChiSquare | None]) -> Json:
    return {
        name: {"chi_square": test.statistic, "df": test.df, "p": test.p} if test else None
        for name, test in tests.items()
    }


def pooled(counts: Counts) -> Json:
    """The estimate of all fish pooled by each formula, or None where the counts allow none."""
    by_formula: Json = {}
    for formula, estimator in ESTIMATORS.items():
        estimate = none_if_refused(partial(estimator, counts.marked, counts.examined, counts.recaptured))
        by_formula[formula] = {"value": estimate.value, "se": estimate.se} if estimate else None
    return by_formula


def strata(solution: Solution, level: float) -> list[Json]:
    return [
        {
            "label": stratum.part.label,
            **asdict(stratum.part.fish.counts),
            **solution.shown_for(stratum).to_dict(level),
        }
        for stratum in solution.strata
    ]


def field_practice(sample: TwoEventSample) -> dict[str, Any]:
    """The minimum length to propose, and the rates entered for lost marks, where the survey has them."""
    keys = {
        "proposed_min_length": sample.tagging_minimum,
        "marks_lost": sample.lost_marks.to_dict() if sample.lost_marks else None,
    }
    return {name: value for name, value in keys.items() if value}
