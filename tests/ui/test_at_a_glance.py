"""The summary's figures, the checklist, the map and the unit of length. Simulated fish are made up."""

import re

import numpy as np
import pytest

from fishstock_core.assessment import Assessment
from fishstock_core.messages import UNIT, Phrase
from fishstock_core.study.model import Objective, Override, Regulation
from fishstock_core.survey.composition.fish_composition import in_classes
from fishstock_ui.bundle import open_example
from fishstock_ui.exhibits import units
from fishstock_ui.exhibits.advice import status
from fishstock_ui.exhibits.survey import capture_map, checklist
from fishstock_ui.exhibits.survey.assumptions import Verdict
from fishstock_ui.shipped import EXAMPLES
from fishstock_ui.widgets.layout import TITLES
from scripts.example_previews import preview
from tests.simulator import Truth
from tests.support import as_csv, fish_rows, simulated, study_of, study_with, survey_of
from tests.ui.app import by_key, each_view, go, open_tab, start, text

# 10,000 fish: 40% from 200 mm, 30% from 250, 20% from 300 and 10% from 350.
STOCK = study_with(
    mark_recapture=[{"marked": 999, "examined": 999, "recaptured": 99}],
    length_counts=[{"min_length_mm": 200 + 50 * i, "sampled": 400 - 100 * i} for i in range(4)],
)


def figures(study):
    assessment = Assessment(study)
    return [figure for _, figure, _ in status.figures(assessment, status.of(assessment))[0].items]


def test_no_rule_harvest_or_objective_is_assumed():
    assert figures(STOCK) == ["Not known", "Not known", "Not known", "Not set"]
    assert "enter the current rules, the harvest and the objective" in text(go(start(STOCK), "summary"))


def test_legal_fish_harvest_rate_and_objective_by_hand():
    slot = Regulation(unit="mm", min_length=250, slot_low=300, slot_high=350)
    study = STOCK.with_what_if(
        status_quo=slot, entered={"harvest": 1000}, objectives=(Objective(length_mm=300, number=300),)
    )
    assert figures(study)[1:] == ["4,000", "10%", "Over 99%"]
    assessment = Assessment(study)
    panel = status.lengths_panel(assessment, status.of(assessment), None)
    assert [trace.y.sum() for trace in panel.traces] == pytest.approx([0.4, 0.6])
    assert [mark.x for mark in panel.marks] == [250, 300, 350]
    assert figures(study.with_what_if(entered={"harvest": 9000}))[2] == "Not known"


def test_todays_mature_fish_are_the_measured_ones_on_every_page():
    assessment = Assessment(open_example("fielding-lake-1990"))
    measured = assessment.life_history.mature_fish(assessment.series)[1990].total.value
    (standing,), comparison = status.of(assessment).standings, assessment.what_if()
    start_of_projection = np.median(comparison.outcomes[0].measures[comparison.measure][0])
    assert [standing.today.value, start_of_projection] == pytest.approx([measured] * 2, rel=1e-4)
    assert measured < 2500
    assert standing.chance < 0.5


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_start_pages_headlines_are_those_of_the_examples(name):
    assert preview(Assessment(open_example(name))).items() <= EXAMPLES[name].items()


def test_the_menu_keeps_what_a_study_cannot_answer_under_one_entry():
    app = go(start(STOCK), "more")
    closed = [title for title in TITLES.values() if f" {title} " in text(app)]
    assert closed == ["Stock total", "Survival and recruitment", "Life history", "Movement", "Salmon"]
    assert "Enter: abundance by year" in [button.label for button in go(app, "survival").button]


def verdicts(study):
    return {assumption: check.verdict for assumption, check in checklist.checks(survey_of(study)).items()}


def test_the_checklist_judges_the_estimate_in_use():
    even = verdicts(simulated(Truth()))
    assert (even["Size"], even["Tag loss"]) == (Verdict.CLEAR, Verdict.UNTESTED)
    uneven = simulated(Truth(selectivity=(0.8, 0.8), area_effect=(-0.8, 0.8)))
    pooled = uneven.with_choices("", override=Override(method="strata", reason="To see"))
    for study, verdict in ((uneven, Verdict.ALLOWED), (pooled, Verdict.CAUTION)):
        assert [verdicts(study)[subject] for subject in ("Size", "Area")] == [verdict] * 2
    grown = simulated(Truth(growth_mm=20))
    assert verdicts(grown)["Closure"] == Verdict.ALLOWED
    assert verdicts(grown.with_choices("", growth_correction=False))["Closure"] == Verdict.CAUTION
    assert set(verdicts(STOCK).values()) == {Verdict.UNTESTED}


def test_the_map_joins_recaptures_and_keeps_a_stray_point_from_shrinking_it():
    rows = [
        (*row, 65 + event / 100, -147 - i / 1000) for i, row in enumerate(fish_rows()) for event in row[:1]
    ]
    rows[15] = (*rows[15][:3], 65.01, -14.7)
    survey = survey_of(study_of(as_csv(rows, "Event,Tag,Length,Latitude,Longitude")))
    _, figure, strays = capture_map.captures(survey.records, survey.choices, "")
    traces = {trace.name: trace for trace in figure.panels[0].traces}
    assert traces["Recaptured fish"].y[:2].tolist() == [65.01, 65.02]
    assert np.isnan(traces["Recaptured fish"].y).sum() == survey.fish.counts.recaptured
    assert -147 < traces["Stray position"].x[0] < -146.9
    assert strays.rows[0][1:] == [17, 65.01, -14.7]


def test_a_salmons_length_is_not_passed_off_as_total_length():
    assert units.inches(Assessment(open_example("chena-chinook-1991"))).per_inch == 25.4


def test_the_switch_reaches_every_page_and_a_length_typed_in_inches_is_kept_in_mm():
    app = start(open_example("fielding-lake-1990"))
    app.session_state["lengths"] = "inches"
    for page in sorted(TITLES.keys() - {"upload", "describe", "counts"}):
        for shown in each_view(app, page):
            assert not re.search(r"(?<!inches is )\b\d+ mm|\(mm\)", shown), page
            assert "(mm)" not in str([chart.proto.spec for chart in app.get("plotly_chart")]), page
    boxes = open_tab(go(app, "abundance"), "At or above a length").run().number_input
    by_key(boxes, "settings at_or_above").set_value(12)
    assert "12 inches or longer" in text(open_tab(app, "At or above a length").run())
    assert app.session_state["tab"].study.settings.at_or_above == pytest.approx(12 * 25.4 * 0.87, abs=0.05)


def test_a_fish_measured_at_exactly_the_legal_inch_is_legal():
    rows = [
        (event, f"T{i}", 23 + i % 3) for event, caught in ((1, range(60)), (2, range(30, 90))) for i in caught
    ]
    study = study_of(as_csv(rows, "Event,Tag,Total Length (in)")).with_what_if(
        status_quo=Regulation(min_length=24), objectives=(Objective(length_in=24, number=50),)
    )
    stock_status = status.of(Assessment(study))
    assert stock_status.legal.value / stock_status.fish.value == pytest.approx(2 / 3, abs=0.03)
    assert stock_status.comparison.today.legal[0] == pytest.approx(stock_status.legal.value, rel=0.01)
    assert stock_status.standings[0].today == stock_status.legal
    classes = in_classes(survey_of(study), 25.4)
    assert [units.Ruler(25.4).text(Phrase(label, " ", UNIT)) for label in classes.labels] == [
        "23–24 inches",
        "24–25 inches",
        "25–26 inches",
    ]
    assert [length_class.sampled for length_class in classes.classes] == [30] * 3
