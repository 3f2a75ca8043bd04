"""The sentences, tables and figures of an audit, from one that is made by hand."""

import math

import pytest

from fishstock_core.estimate import Estimate, share
from fishstock_core.messages import Reader
from fishstock_core.survey.audit import Coefficient, FittedCount, FitTest, PriorCheck, Rung
from fishstock_ui.charts.printed import to_png
from fishstock_ui.exhibits.blocks import figures_in, tables_in
from fishstock_ui.exhibits.rendering import rendered
from fishstock_ui.exhibits.survey.audit import figures, tables, views
from tests.support import words_in
from tests.ui.audit.by_hand import fish, made_up

BOUND = Estimate(5000, 1e6, open_above=True, limits=lambda _: (700, math.inf))


def said(**changes):
    return views.opening(made_up(**changes))[0].text


def test_the_findings_say_what_moved_the_estimate_and_speak_of_the_fit_and_the_priors():
    assert said() == (
        "The estimate of abundance is 1,200 fish, 20% above the simplest (1,000). The step that moved it "
        "most is “Adding gear” (+50%). There is no sign that the model fits poorly (the lowest of 2 tests "
        "has p = 0.1573). The priors matter little: with them half and twice as wide, the model's 1,200 "
        "becomes 1,150 and 1,260."
    )


def test_the_step_named_is_one_that_moved_the_estimate_the_way_that_it_went():
    ladder = (Rung("Pooled", fish(1000)), Rung("Down", fish(500)), Rung("Up", fish(900)))
    assert "10% below the simplest (1,000). The step that moved it most is “Down” (−50%)." in said(
        ladder=ladder
    )


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"fit_tests": (FitTest("Catch by area", 6.63, 1, 0.01),)}, "depart from the model: “Catch by area”"),
        ({"fit_tests": (FitTest("Catch by area", 0, 0, 1),)}, "allow no test"),
        ({"fit_tests": (FitTest("Catch by area", math.nan, 1, math.nan),)}, "allow no test"),
        ({"priors": PriorCheck(fish(1200), fish(1000), fish(1260))}, "The priors matter: "),
        ({"priors": PriorCheck(fish(1200), None, fish(1260))}, "only one way: with them twice as wide"),
        ({"priors": PriorCheck(fish(1200), None, None)}, "their effect is not known"),
        ({"priors": PriorCheck(fish(1200, 300), fish(1000), fish(1260))}, "by less than its SE"),
        ({"priors": None}, "no priors"),
        (
            {"ladder": (Rung("Pooled", fish(1000)), Rung("Model", fish(1010)))},
            "much the same as the simplest",
        ),
        ({"ladder": (Rung("Pooled", fish(1000)), Rung("Model", BOUND))}, "abundance is at least 700 fish"),
        (
            {"ladder": (Rung("Alike", share(0.7, 0.01)), Rung("By year", share(0.35, 0.01)))},
            "is 35%, where the simplest is 70%.",
        ),
    ],
)
def test_each_outcome_has_its_own_words(changes, expected):
    assert expected in said(**changes)


def test_a_bound_has_no_value_in_the_ladder_and_is_not_drawn():
    audited = made_up(ladder=(Rung("Pooled", fish(1000)), Rung("Model", fish(900)), Rung("Chosen", BOUND)))
    assert tables.ladder(audited).shown()[-1] == ["Chosen", "–", "–", "700", "no limit", "–"]
    (figure,) = figures.ladder(audited)
    assert (figure.panels[0].traces[0].x, figure.panels[0].marks) == ([1000, 900], [])


def test_residuals_are_pearsons_and_a_cell_that_expects_nothing_has_none():
    assert [row[-1] for row in tables.counts(made_up()).rows] == [(22 - 16) / 4, None]


def test_of_many_counts_those_furthest_from_the_model_are_named():
    cells = tuple(FittedCount("Moves", str(seen), seen, 9.0) for seen in (0, 1, *range(7, 13), 15, 16, 19))
    assert [row[1] for row in tables.furthest_counts(made_up(counts=cells)).rows] == [
        "19",
        "0",
        "1",
        "16",
        "15",
    ]


def test_hundreds_of_terms_are_cut_to_the_clearest_but_the_workbook_has_them_all():
    moves = [Coefficient("Movement", f"Move {number}", -number / 100, 1.0, 1.0) for number in range(300)]
    audited = made_up(coefficients=(Coefficient("Event 1", "", 0.0, 0.1), *moves))
    shown = tables.main_terms(audited)
    assert [row[1] for row in shown.rows] == [None, *(f"Move {number}" for number in range(277, 300))]
    assert "Of 301 coefficients, these 24" in shown.note
    assert len(views.audit_sheets([audited])["Audit terms"].rows) == 301


def test_every_figure_prints_and_lengths_follow_the_reader():
    many = tuple(FittedCount("Moves", str(number), number, number + 0.5) for number in range(40))
    audited = made_up(counts=made_up().audit.counts + many)
    drawn = figures_in([block for part in views.parts(audited).values() for block in part])
    assert [to_png(figure)[1:4] for figure in drawn] == [b"PNG"] * 4
    by_length = rendered(figures.capture(audited), Reader(per_inch=25.4))[0].panels[0]
    assert "(inches)" in by_length.x_label
    assert [list(trace.x) for trace in by_length.traces] == [pytest.approx([10, 15, 20])] * 2


def test_more_years_add_a_row_each_to_the_appendix_and_nothing_else():
    years = [made_up(str(year)) for year in range(2011, 2031)]
    of_two, of_twenty = views.appendix(years[-2:], years[-1:]), views.appendix(years, years[-1:])
    assert len(of_two) == len(of_twenty)
    assert len(tables_in(of_twenty)[0].rows) == 20
    assert "2011 | 1,000 | 1,200 | 1,150 | 1,200 | 1,260 | 0.1573" in words_in(of_twenty)
    assert "2030 | Survival | " in words_in(
        [tables.overview([years[0], made_up("2030", quantity="Survival")])]
    )
