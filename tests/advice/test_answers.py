"""Limits, room and the kind of answer, for stocks with little data. Expected values are worked by hand."""

import json
import math
import tomllib

import pytest

import fishstock_core as fs
from fishstock_core.advice.answers.answer import answers_of
from fishstock_core.assessment import Assessment
from fishstock_core.messages import Reader, render
from fishstock_core.study.model import Objective, Regulation, Salmon, Study, changed
from fishstock_ui.bundle import open_example
from fishstock_ui.exhibits.advice import what_if
from tests.messages.cases.studies import table

BOARD = Reader(per_inch=25.4, gets_remedies=False)
NOW = Regulation(bag_limit=5, min_length=12, release_mortality=0.1)
CAP = Objective(measure="exploitation", ceiling=0.2)


def record(columns="year harvest catch", *rows):
    rows = rows or [(year, 300, 1000) for year in range(2021, 2026)]
    return Study().with_table("harvest", table(columns, *rows))


def surveyed(study, year=2025, fish=4000):
    return study.with_table("yearly", table("year abundance abundance_se", (year, fish, fish / 10)))


def proposing(study, *objectives, now=NOW, plan=None, **changes):
    plan = {
        "status_quo": now,
        "proposals": (changed(now, from_year=None, **changes),),
        "objectives": objectives,
    } | (plan or {})
    return Assessment(study.with_what_if(**plan))


def scenario(assessment):
    return assessment.to_dict()["what_if"]["scenarios"][1]


def limits(assessment):
    return scenario(assessment)["limits"]["low"], scenario(assessment)["limits"]["high"]


def said(assessment):
    return render(what_if.sentences(assessment.what_if())[0], BOARD)


def test_a_bag_cut_from_five_to_two_removes_at_most_sixty_percent():
    assessment = proposing(record(), bag_limit=2)
    assert limits(assessment) == pytest.approx((-0.6, 0))
    assert (scenario(assessment)["answer"], scenario(assessment)["harvest_change"]) == ("limits", None)
    assert "by at most 60%, from about 300 fish to no fewer than 120" in said(assessment)
    assert "a creel survey" in said(assessment)


def test_limits_need_no_harvest_and_invent_none():
    assessment = proposing(surveyed(Study()), CAP, bag_limit=10)
    output = assessment.to_dict()["what_if"]
    assert limits(assessment) == pytest.approx((0, 1))
    assert (output["deaths"], output["room"]["median"]) == (None, pytest.approx(800))
    assert "the harvest and catch of some recent years" in said(assessment)


def test_no_rule_harvests_more_than_is_caught():
    assessment = proposing(record(), min_length=None)
    assert limits(assessment) == pytest.approx((0, 1000 / 300 - 1))
    assert "no more than 1,000, which is all that anglers catch" in said(assessment)


def test_no_rule_harvests_more_than_fills_every_bag():
    study = record("year harvest catch angler_days", *((year, 300, 9000, 100) for year in range(2021, 2026)))
    assert limits(proposing(study, min_length=None)) == pytest.approx((0, 500 / 300 - 1))


def test_opening_closed_water_is_not_held_to_todays_catch():
    assessment = proposing(record(), now=changed(NOW, closed=0.5), closed=0, min_length=None)
    assert scenario(assessment)["limits"] is None


def test_limits_that_say_nothing_give_way_to_the_room():
    study = surveyed(record("year harvest", *((year, 130) for year in range(2021, 2026))))
    assessment = proposing(study, CAP, min_length=None)
    assert (scenario(assessment)["answer"], scenario(assessment)["limits"]) == ("room", None)
    assert "would have to rise sixfold, from about 130 a year, to pass the 800" in said(assessment)


def test_the_room_is_set_against_deaths_and_not_the_harvest_alone():
    output = proposing(surveyed(record()), CAP, min_length=None).to_dict()["what_if"]
    assert (output["deaths"]["median"], output["room"]["median"]) == pytest.approx((370, 800))


@pytest.mark.parametrize(
    ("cap", "changes", "verdict"),
    [
        (1200, {"min_length": None}, "at most about 1,000 a year, within the 1,200"),
        (1020, {"min_length": None}, "probably within the 1,020"),
        (800, {"min_length": None}, "keep 78% of the fish"),
        (150, {"bag_limit": 2}, "at least 208 a year, more than the 150"),
        (296, {"bag_limit": 2}, "would have to fall by 20%, from about 370"),
    ],
)
def test_deaths_within_the_limits_are_set_against_the_room(cap, changes, verdict):
    assert verdict in said(proposing(record(), Objective(measure="deaths", number=cap), **changes))


def test_the_strictest_objective_sets_the_room():
    assessment = proposing(surveyed(record()), CAP, Objective(measure="deaths", number=500), bag_limit=2)
    assert assessment.to_dict()["what_if"]["room"]["median"] == 500


def test_an_old_survey_widens_the_room_and_keeps_its_middle():
    fresh, old = (
        proposing(surveyed(record(), year), CAP, bag_limit=2).to_dict()["what_if"]["room"]
        for year in (2025, 2016)
    )
    assert fresh["median"] == old["median"] == pytest.approx(800)
    assert fresh["high"] / fresh["low"] == pytest.approx(math.exp(2 * 1.28 * 0.1), rel=0.05)
    assert old["high"] / old["low"] > 3


def test_a_low_harvest_after_the_survey_does_not_make_the_cap_certain():
    study = surveyed(record("year harvest", (2022, 740), (2023, 210)), 2022, 4100)
    output = proposing(study, CAP, bag_limit=2).to_dict()["what_if"]
    assert output["harvest_years"] == [2022, 2023]
    assert 0.6 < output["objectives"][0]["chance_today"] < 0.95


def test_years_of_the_same_rules_narrow_the_limits():
    rows = [(year, 600, 3000) for year in range(2013, 2021)] + [
        (year, 300, 3000) for year in range(2021, 2026)
    ]
    plan = {"past_rules": (changed(NOW, min_length=None),)}
    assessment = proposing(
        record("year harvest catch", *rows), now=changed(NOW, from_year=2021), plan=plan, min_length=None
    )
    low, high = limits(assessment)
    assert 0 <= low < 1 < high < 4  # the catch alone would allow 9
    assert "Under the proposed rules in 2013 to 2020, anglers kept about 600" in said(assessment)


def test_the_harvest_of_other_rules_is_not_todays():
    assessment = proposing(record(), now=changed(NOW, from_year=2026), bag_limit=2)
    assert assessment.to_dict()["what_if"]["deaths"] is None
    assert limits(assessment) == pytest.approx((-0.6, 0))


def test_salmon_get_limits_and_no_projection():
    assessment = proposing(changed(record(), salmon=Salmon(spawns_once=True)), bag_limit=2)
    assert limits(assessment) == pytest.approx((-0.6, 0))
    assert scenario(assessment)["projection"] is None


def test_a_rule_in_words_gets_the_limits_of_its_direction():
    assessment = proposing(record(), in_words="Allow two lines", direction="tightens")
    assert limits(assessment) == (-1, 0)
    assert "could only lower the harvest" in said(assessment)


def test_fielding_lake_gets_the_departments_answer():
    assessment = Assessment(open_example("fielding-lake-trout-2022"))
    output = assessment.to_dict()["what_if"]
    assert round(assessment.abundance.value) == 1637
    assert output["harvest_years"] == [2017, 2018, 2019, 2020, 2021]
    assert (round(output["deaths"]["median"]), round(output["room"]["median"])) == (28, 164)
    assert "would have to rise sixfold" in said(assessment)


PLAN = """
first_year = 2027
[[rules]]
bag_limit = 10
[[rules]]
from_year = 2023
bag_limit = 5
release_mortality = 0.1
[[proposals]]
bag_limit = 2
[[objectives]]
measure = "deaths"
number = 500
"""


@pytest.fixture
def harvest_file(tmp_path):
    path = tmp_path / "harvest.csv"
    path.write_text("Year,Harvest,Catch\n2022,900,1000\n2023,200,1000\n2024,400,1000\n")
    return path


def test_proposals_come_from_a_file_or_a_dict(harvest_file):
    plan = harvest_file.with_name("plan.toml")
    plan.write_text(PLAN)
    output = fs.assess(harvest_file, proposals=plan).to_dict()
    assert [year["deaths"] for year in output["harvest"]] == pytest.approx([910, 280, 460])
    assert (output["what_if"]["first_year"], output["what_if"]["harvest_years"]) == (2027, [2023, 2024])
    assert output["what_if"]["scenarios"][1]["limits"]["low"] == pytest.approx(-0.6)
    assert fs.assess(harvest_file, proposals=tomllib.loads(PLAN)).to_dict() == output
    json.dumps(output, allow_nan=False)


@pytest.mark.parametrize(
    ("plan", "refusal"),
    [
        (
            {"rules": [{"from_year": 2001}, {"from_year": 2001}]},
            "Rows 1 and 2 of the rules are both from 2001",
        ),
        ({"rules": [{"from_year": 2005}, {"from_year": 2001}]}, "Row 2 of the rules is from 2001, before"),
        ({"rules": [{}, {}]}, "Row 2 of the rules has no first year"),
        ({"rules": [{"from_year": 201}]}, "rules, row 1: The value for 'from year'"),
        ({"proposals": [{}, {"bag_limit": -1}]}, "proposals, row 2: The value for 'bag limit'"),
        ({"proposals": [{"bag": 1}]}, "row 1: there is no key 'bag'"),
        ({"proposal": []}, "The nearest is 'proposals'"),
        ({"proposals": {"bag_limit": 1}}, "not a list of tables"),
        ({"first_year": 2000, "rules": [{"from_year": 2005}]}, "before that of the current rules"),
    ],
)
def test_bad_proposals_are_refused_by_row(harvest_file, plan, refusal):
    with pytest.raises(fs.InputError, match=refusal):
        fs.assess(harvest_file, proposals=plan)


def test_deaths_near_an_uncertain_room_are_not_called_safe():
    cap = Objective(measure="exploitation", ceiling=0.26)
    assert "probably within the 1,040 allowed by the cap of 26% of the stock" in said(
        proposing(surveyed(record()), cap, min_length=None)
    )


def test_catch_and_release_still_kills_some_fish_and_a_closure_kills_none():
    cap = Objective(measure="deaths", number=600)
    no_catch = record("year harvest", *((year, 560) for year in range(2021, 2026)))
    fewest, most = answers_of(proposing(no_catch, cap, catch_and_release=1).what_if())[1].deaths
    assert 0 < fewest < 0.1 * 560 / 0.6 < most
    assert "No fish would die" in said(proposing(record(), cap, closed=1))


def test_limits_with_no_catch_say_that_they_leave_out_released_fish():
    no_catch = record("year harvest", *((year, 560) for year in range(2021, 2026)))
    assert "not counting any released" in said(
        proposing(no_catch, Objective(measure="deaths", number=600), bag_limit=2)
    )


def test_a_forecast_never_harvests_more_than_is_caught():
    study = record("year harvest catch angler_days", *((year, 800, 900, 900) for year in range(2021, 2026)))
    assessment = proposing(study, now=changed(NOW, bag_limit=1), bag_limit=5)
    assert scenario(assessment)["harvest_change"] == pytest.approx(900 / 800 - 1)


def test_a_forecast_that_the_record_belies_gives_way_to_limits():
    rows = [(year, 430, 1500, 900) for year in range(2020, 2024)] + [(2024, 150, 1500, 900)]
    assessment = proposing(
        record("year harvest catch angler_days", *rows),
        Objective(measure="deaths", number=450),
        now=changed(NOW, bag_limit=1, from_year=2024),
        plan={"past_rules": (NOW,)},
        bag_limit=5,
    )
    assert (scenario(assessment)["answer"], scenario(assessment)["harvest_change"]) == ("limits", None)
    low, high = limits(assessment)
    assert 0 < low < 430 / 150 - 1 < high
    assert "in 2020 to 2023, anglers kept about 430" in said(assessment)


def test_the_room_is_never_rounded_up_to_the_next_multiple():
    cap = Objective(measure="deaths", number=3.66 * 130)
    study = record("year harvest", *((year, 130) for year in range(2021, 2026)))
    assert "rise more than threefold" in said(proposing(study, cap, min_length=None))


def test_a_forecast_gives_its_deaths_before_its_verdict():
    """With all 1,000 released and a tenth dying."""
    text = said(proposing(record(), Objective(measure="deaths", number=90), catch_and_release=1))
    assert "would be about 100 a year (likely" in text
    assert "probably more than the 90" in text


def test_a_short_header_of_responses_still_grades_the_years(tmp_path):
    path = tmp_path / "harvest.csv"
    path.write_text("Year,Harvest,# Resp.\n2021,9,4\n2022,12,15\n")
    assert [year["grade"] for year in fs.assess(path).to_dict()["harvest"]] == ["occurrence", "trend"]


def test_a_harvest_of_none_has_its_limits_in_fish():
    study = record("year harvest catch angler_days", *((year, 0, 2100, 900) for year in range(2021, 2026)))
    text = said(proposing(study, now=changed(NOW, bag_limit=0), bag_limit=1))
    assert "harvest from none recorded to no more than 900, which is a full bag" in text


@pytest.mark.parametrize("thousand", ['"1,000"', "1 000", "1000"])
def test_a_round_thousand_is_a_thousand_however_it_is_written(tmp_path, thousand):
    path = tmp_path / "harvest.csv"
    path.write_text(f"Year,Harvest\n2021,900\n2022,{thousand}\n")
    assert [year["harvest"] for year in fs.assess(path).to_dict()["harvest"]] == [900, 1000]


def test_past_years_are_brought_to_todays_catch():
    """A fifth of the catch was kept then, and the catch has doubled since."""
    rows = [(year, 300, 1500) for year in range(2017, 2021)] + [
        (year, 300, 3000) for year in range(2021, 2026)
    ]
    assessment = proposing(
        record("year harvest catch", *rows),
        now=changed(NOW, from_year=2021),
        plan={"past_rules": (changed(NOW, min_length=None),)},
        min_length=None,
    )
    assert "kept what would be about 600 fish a year today" in said(assessment)
