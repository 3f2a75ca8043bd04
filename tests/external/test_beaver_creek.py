"""The real field files, untouched, against the answers recomputed beside them."""

import json
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

import fishstock_core as fs
from fishstock_core.assessment import Assessment
from fishstock_core.study.archive import open_study, save_study
from fishstock_core.study.model import Objective
from fishstock_ui.exhibits.documents import summary
from fishstock_ui.exhibits.documents.briefing import briefing
from fishstock_ui.exhibits.survey.registry import exhibits_of
from fishstock_ui.export import export
from tests.external.second_year import first_year, second_year
from tests.made_up import written
from tests.support import BEAVER_CREEK, study_of, survey_of, words_in

KS = {
    "marked_vs_recaptured": "marked_vs_recaptured",
    "examined_vs_recaptured": "captured_vs_recaptured",
    "marked_vs_examined": "marked_vs_captured",
}


@pytest.fixture
def study():
    return study_of(*sorted(BEAVER_CREEK.glob("*.csv")))


@pytest.fixture
def expected():
    return json.loads((BEAVER_CREEK / "expected.json").read_text())


@pytest.mark.parametrize(("reading", "min_length"), [("default", None), ("default_with_limit", 250)])
def test_counts_estimates_and_ks_tests(study, expected, reading, min_length):
    output = Assessment(study.with_settings(min_length=min_length)).to_dict()
    wanted = expected[reading]
    assert list(output["counts"].values()) == [wanted["n1"], wanted["n2"], wanted["m2"]]
    for name, pooled in output["pooled"].items():
        assert (pooled["value"], pooled["se"]) == pytest.approx(
            (wanted[name], wanted[f"{name}_se"]), abs=0.005
        )
    for our_key, expected_key in KS.items():
        test = output["size_selectivity"][our_key]
        assert (test["d"], test["p"]) == pytest.approx(
            (wanted["ks"][expected_key]["D"], wanted["ks"][expected_key]["p"]), abs=2e-5
        )
    assert output["size_selectivity"]["case"] == "IV"


def test_flags_and_growth(study, expected):
    survey, flags = survey_of(study), expected["default"]["flags"]
    kinds = Counter(finding.kind for finding in survey.records.findings)
    assert kinds["doubtful"] == flags["doubtful_rows"]
    assert kinds["repeat_in_event"] == flags["repeat_rows_event_1"] + flags["repeat_rows_event_2"]
    assert kinds["untagged_event_1"] == flags["untagged_rows_event_1"]
    assert kinds["lost_tag"] == flags["recaptures_without_tag_number"]
    assert kinds["length_missing"] == flags["counted_fish_without_length"]
    growth, change = survey.growth, expected["default"]["length_change_of_recaptures"]
    assert (growth.pairs, growth.change.value, growth.p) == pytest.approx(
        (change["pairs"], change["mean_mm"], change["p_two_sided"]), abs=0.005
    )


def test_the_recommendation_is_by_reach_and_the_pooled_trap_is_only_a_rejected_alternative(study):
    survey = survey_of(study)
    assert survey.solution.method == "Chapman, stratified by area"
    # By hand, with the one fish that moved counted where it was recaptured.
    assert survey.solution.total.value == pytest.approx(517 * 1426 / 46 + 446 * 320 / 93 - 2)
    shown = words_in(
        summary.overview(Assessment(study)) + exhibits_of(survey).estimates_in_full(spawns_once=False)
    )
    (line,) = (line for line in shown.splitlines() if "12,163" in line)
    assert "Rejected" in line


def test_the_estimate_falls_smoothly_as_the_minimum_length_rises(study):
    whole = survey_of(study)
    surveys = [
        replace(whole, settings=study.with_settings(min_length=min_length).settings)
        for min_length in range(270, 315, 5)
    ]
    # The agency's procedure alone falls by 44% from 290 to 295 mm, where one test just passes.
    for before, after in pairwise(surveys):
        assert 0.7 < after.by_model.total.value / before.by_model.total.value < 1
        assert after.abundance.value < before.abundance.value
        assert after.abundance.value == pytest.approx(after.by_model.total.value, rel=0.03)


def test_cutting_at_the_confluence_comes_near_the_agencys_split_by_creek(study, expected):
    by_creek = study.with_choices("", areas_from="longitude", area_cuts=(-147.1365,), estimator="bailey")
    total = survey_of(by_creek).solution.total
    # The agency corrected 13 positions by hand, which these untouched files lack.
    assert total.value == pytest.approx(expected["agency"]["stratified_total"]["bailey"], abs=total.se / 2)


def test_it_saves_opens_and_exports(study):
    reopened = Assessment(open_study("beaver", save_study(study)))
    assert reopened.to_dict() == Assessment(study).to_dict()
    assert all(len(export(reopened, kind)) > 10_000 for kind in ("docx", "xlsx", "html", "briefing"))


@pytest.mark.parametrize(("suffix", "tag_offset"), [("", 10_000), ("_2023", 10_000), ("_2023", 0)])
def test_a_second_year_leaves_the_first_as_it_was(tmp_path, suffix, tag_offset):
    second = second_year(tag_offset=tag_offset)
    surveys = fs.assess(written(tmp_path, first_year(suffix), second)).tables["surveys"]
    alone = Assessment(study_of(*second)).abundance.value
    assert surveys.value.tolist() == pytest.approx([517 * 1426 / 46 + 446 * 320 / 93 - 2, alone])


def test_one_row_of_history_does_not_become_the_headline(study):
    assessment = Assessment(study.with_table("yearly", [{"year": 2000, "abundance": 8500}]))
    for exhibit in (summary.overview(assessment), briefing(assessment).sections[0].blocks):
        assert "about 17,600 fish of" in words_in(exhibit)
        assert "8,500" not in words_in(exhibit)


def test_the_what_if_starts_from_the_measured_stock_and_does_not_double_it(study):
    plan = {"entered": {"harvest": 1760}, "objectives": (Objective(length_mm=300, number=3000),)}
    assessment = Assessment(study.with_what_if(**plan).with_settings(at_or_above=300))
    output = assessment.to_dict()
    measured = output["at_or_above"]["abundance"]["value"]
    assert output["what_if"]["today"]["median"] == pytest.approx(measured, rel=0.005)
    assert output["what_if"]["scenarios"][0]["projection"]["measure"]["median"] == pytest.approx(
        measured, rel=0.3
    )
    assert Assessment(study).to_dict()["what_if"]["scenarios"][0]["projection"] is None
