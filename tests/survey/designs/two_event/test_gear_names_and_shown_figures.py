"""How gear is recognised, and figures that must agree wherever they are shown. All the fish are made up."""

import pytest

from fishstock_core.assessment import Assessment
from fishstock_core.records.matching.gears import gear_key, names_gears
from fishstock_core.study.model import LossRate, changed
from fishstock_ui.exhibits.blocks import Metrics
from fishstock_ui.exhibits.survey import abundance, checklist
from fishstock_ui.exhibits.survey.designs.two_event import estimates
from tests.support import answer, study_of, survey_of


def two_gears(header, inshore, offshore):
    """One gear takes 30% of 1,000 fish in each event, and the other 10% of 4,000."""
    rows = [f"Event,Tag,{header}"]
    for names, first_tag, caught, again in ((inshore, 1000, 300, 90), (offshore, 5000, 400, 40)):
        for event, start in ((1, first_tag), (2, first_tag + caught - again)):
            rows += [f"{event},{start + fish},{names[fish % len(names)]}" for fish in range(caught)]
    return study_of("\n".join(rows))


def test_spellings_of_a_gear_are_one_gear():
    survey = survey_of(two_gears("Gear", ["Fyke net", "fyke nets"], ["gill net", "gill-net", "Gillnet"]))
    assert survey.records.counted.gear.nunique() == 2
    assert len({gear_key(name) for name in ("Gillnet 1.5", "Gillnet 15", "Gillnet 1-5", "F", "FS")}) == 5


@pytest.mark.parametrize("column", [("Net", ["FN"], ["GN"]), ("Method", ["Seine"], ["Electrofishing"])])
def test_known_gears_under_a_loose_header_are_read_as_gear(column):
    assert survey_of(two_gears(*column)).abundance.value == pytest.approx(5000, rel=0.06)


def test_other_labels_and_other_headers_are_not_taken_for_gear():
    assert not names_gears("Type", ["Seine", "Recapture"])
    assert not names_gears("Net", ["Fyke 1", "Fyke 2"])
    assert not names_gears("Crew", ["FN", "GN"])


def test_the_question_about_an_unknown_column_offers_gear():
    study = two_gears("Net", ["Big"], ["Small"])
    (question,) = Assessment(study).surveys.contents.questions
    assert [option.value for option in question.options] == ["area", "water", "gear", "ignore"]
    assert survey_of(answer(study, "gear")).abundance.value == pytest.approx(5000, rel=0.06)


def with_fallback(rate, se):
    study = study_of("Marked,Examined,Recaptured\n600,900,75")
    return survey_of(study.with_choices("", fallback=LossRate(rate=rate, se=se)))


def test_the_table_of_counts_has_the_headlines_error():
    survey = with_fallback(0.18, 0.03)
    table, marks = estimates.strata(survey)
    assert table.rows[0][5] == pytest.approx(survey.abundance.se)
    assert survey.details()["strata"][0]["se"] == pytest.approx(survey.abundance.se)
    assert "492" in marks.text


def test_an_impossible_fallback_gives_a_bound_and_one_caution():
    survey = with_fallback(0.95, 0)
    assert survey.abundance.interval() == (900, float("inf"))
    assert not any(isinstance(block, Metrics) for block in abundance.answer(survey))
    assert not checklist.unheeded(survey)
    with_gears = two_gears("Gear", ["Fyke"], ["Seine"]).with_choices("", fallback=LossRate(rate=0.95, se=0))
    assert not survey_of(with_gears).uses_model


def test_an_earlier_answer_about_a_column_of_gears_is_kept():
    study = two_gears("Net", ["Big"], ["Small"])
    gears = two_gears("Net", ["FN"], ["GN"])
    for option, areas in (("area", 2), ("ignore", 1)):
        readings = answer(study, option).sources[0].readings
        source = changed(gears.sources[0], readings=readings, recipe=None)
        counted = survey_of(changed(gears, sources=(source,))).records.counted
        assert (counted.area.nunique(), counted.gear.nunique()) == (areas, 1)
