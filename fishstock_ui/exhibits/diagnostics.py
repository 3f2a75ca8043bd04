"""The tests of a two-event experiment's assumptions."""

from typing import Any

import numpy as np

from fishstock_core.assessment.diagnostics import GroupSelectivity, area_tests, gear_tests, size_selectivity
from fishstock_core.assessment.fish import Fish, Mixing
from fishstock_core.assessment.preparation import distance_moved, straddlers
from fishstock_core.assessment.strata import Part, by_length
from fishstock_core.assessment.two_event import TwoEvent
from fishstock_core.errors import InputError
from fishstock_core.estimate import Array
from fishstock_core.methods.contingency import ChiSquare
from fishstock_core.methods.length_tests import LengthTest
from fishstock_core.methods.petersen import ENOUGH_RECAPTURES
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import (
    Equation,
    Exhibit,
    Figure,
    Mark,
    Note,
    Panel,
    Table,
    Text,
    Trace,
    heading,
    lead,
)

_COMPARISONS = {
    "marked_vs_recaptured": ("Marked", "Recaptured", "Did the second event favor some sizes?"),
    "examined_vs_recaptured": ("Examined", "Recaptured", "Did the first event favor some sizes?"),
    "marked_vs_examined": ("Marked", "Examined", "Did the two events catch different sizes?"),
}
_SHADES = {"Marked": 0, "Recaptured": 1, "Examined": 2}
CASES = {
    "I": "neither event favored any size",
    "II": "only the second event favored some sizes",
    "III": "only the first event favored some sizes",
    "IV": "both events favored some sizes",
}
_ACTIONS = {
    "I": "Sizes can be pooled, and composition can use both events.",
    "II": "Sizes can be pooled for abundance; composition comes from the first event.",
    "III": "Sizes can be pooled for abundance; composition comes from the second event.",
    "IV": "The fish must be split into strata until that goes away.",
}
_CASES_1991 = {
    "I": CASES["I"],
    "II": CASES["III"],
    "III": CASES["IV"],
    "IV": "the second event favored some sizes, and the first may have",
}
_RULES = {
    "A": "Evaluation required, outcome A: only the two events differ, and the samples are large enough to show a difference too small to matter.",
    "B": "Evaluation required, outcome B: the events differ, and the test of the second event was too weak to clear it.",
    "C": "Evaluation required, outcome C: the events differ, and the test of the first event was too weak to clear it.",
    "D": "Evaluation required, outcome D: the events differ, and both recapture tests were too weak to clear them.",
    "unresolved": "Evaluation required, and none of outcomes A to D applies. An event is taken as selective only if its own test is weak and has p of 0.20 or less.",
    "omitted": "The agency's table omits this outcome: one recapture test rejects, yet the two events look alike. The recapture test is the direct evidence, so it decides.",
}
TEST_COLUMNS = [("Chi-square", "2"), ("df", "count"), ("p", "p"), ("Answer", "text")]
_MOST_POINTS = 300


def verdict(experiment: TwoEvent) -> Exhibit:
    recommended, size = experiment.recommended, experiment.size
    names = {"group": "the strata entered"}
    if recommended.uses_darroch:
        text = "The chance of capture differed between areas and fish moved between them, so the Darroch estimate is needed."
    elif recommended.split_by:
        by = words.listed(names.get(name, name) for name in recommended.split_by)
        text = f"Not all fish had the same chance of capture, so abundance is estimated separately by {by}. Pooling them would bias it."
    elif size is None and experiment.areas is None and experiment.groups is None:
        text = (
            "Equal chance of capture cannot be tested, because these counts have no lengths, areas or strata."
        )
    elif size and size.case.numeral == "IV":
        text = "Both events favored some sizes, and there are too few recaptures to correct for it."
    else:
        text = "The tests found nothing that would bias a pooled estimate, so all fish can be estimated together."
    exhibit: Exhibit = [lead(text)]
    if experiment.overridden:
        exhibit.append(
            Text(
                f"The estimate in use is not this recommendation but a choice of the user's: {experiment.solution.method}.",
                "small",
            )
        )
    return exhibit


def cumulative(lengths: Array, name: str, shade: int | None = None) -> Trace:
    values, counts = np.unique(lengths, return_counts=True)
    keep = np.unique(np.linspace(0, len(values) - 1, _MOST_POINTS).astype(int))
    return Trace(
        "step",
        np.append(values[0], values[keep]),
        np.append(0, counts.cumsum()[keep] / counts.sum()),
        name,
        shade=shade,
    )


def cumulative_panel(
    samples: tuple[Array, Array], names: tuple[str, str], test: LengthTest, title: str
) -> Panel:
    heights = sorted(float((sample <= test.at).mean()) for sample in samples)
    traces = [cumulative(sample, name, _SHADES[name]) for sample, name in zip(samples, names)]
    gap = Mark(f"D = {test.d:.3f}", test.at, *heights)
    return Panel(traces, "Length (mm)", "Share of fish up to this length", title, [gap], y_form="percent")


def size(experiment: TwoEvent) -> Exhibit:
    found, settings = experiment.size, experiment.settings
    if found is None:
        raise InputError(
            "Size selectivity is tested on the lengths of marked, examined and recaptured fish. Add field files with a length column."
        )
    case = found.case
    text = f"With all fish together, the tests suggest that {CASES[case.numeral]}: Case {case.numeral} in the three-test scheme of 2011. "
    automatic = experiment.recommended
    within = (size_selectivity(stratum.part.fish, settings) for stratum in automatic.strata)
    explained_away = (
        case.numeral == "IV"
        and automatic.split_by == ("area",)
        and not any(own and own.case.numeral == "IV" for own in within)
    )
    text += (
        "That comes from pooling unlike areas: tested on its own, no area is Case IV."
        if explained_away
        else _ACTIONS[case.numeral]
    )
    order = ("marked_vs_recaptured", "marked_vs_examined", "examined_vs_recaptured")
    panels = [
        cumulative_panel(
            found.samples[key],
            _COMPARISONS[key][:2],
            found.tests[key],
            f"{letter}. {_COMPARISONS[key][0]} and {_COMPARISONS[key][1].lower()}",
        )
        for letter, key in zip("ABC", order)
    ]
    is_ks = settings.length_test == "ks"
    rows = [
        (
            f"{first} and {second.lower()}",
            question,
            *test.sizes,
            test.statistic,
            test.p,
            _answer(test.p, settings.alpha),
        )
        for (first, second, question), test in zip(_COMPARISONS.values(), found.tests.values())
    ]
    columns = [
        ("Samples", "text"),
        ("Question", "text"),
        ("First sample", "count"),
        ("Second sample", "count"),
        ("D", "3") if is_ks else ("Statistic", "2"),
        ("p", "p"),
        ("Answer", "text"),
    ]
    exact = (
        " Small samples use the exact distribution, given the ties."
        if is_ks and any(t.exact for t in found.tests.values())
        else ""
    )
    note = (
        f"Yes means p is below {settings.alpha:g}."
        + (" The p-values are those of R's ks.test." if is_ks else "")
        + exact
    )
    return [
        Text(text),
        Figure(
            f"lengths/{experiment.name}",
            "Cumulative lengths of marked, examined and recaptured fish",
            panels,
            "Curves that lie apart show selection for size.",
            across=3,
            same_y=True,
        ),
        Table(
            f"{'Kolmogorov-Smirnov' if is_ks else 'Anderson-Darling'} tests of size selectivity",
            columns,
            rows,
            note,
        ),
        *([Text(_RULES[case.rule])] if case.rule in _RULES else []),
        Text(
            f"In the two-test scheme of the 1991 and 1992 reports, whose numerals mean other things, this is Case {found.case_1991}: {_CASES_1991[found.case_1991]}."
        ),
        *_retests(
            experiment,
            [stratum.part for stratum in experiment.solution.strata],
            "Size selectivity retested within each stratum in use",
        ),
    ]


def size_method() -> Exhibit:
    return [
        Equation(
            r"D = \max_L \left| F_1(L) - F_2(L) \right|",
            "F is the share of a sample at or below length L. Conover (1980); cases by FDS 11-01, Appendix A2.",
        )
    ]


def breaks(experiment: TwoEvent, retest: bool = True) -> Exhibit:
    scan, used = experiment.scan, experiment.solution.breaks
    if scan is None:
        raise InputError(
            f"A length break needs at least {ENOUGH_RECAPTURES} measured recaptures on each side of it, and there are too few."
        )
    in_use = (
        f"The estimate in use splits fish at {words.listed(f'{b:g}' for b in used)} mm."
        if used
        else "The estimate in use does not split fish by length."
    )
    title = "Size selectivity retested within length strata"
    marks = [Mark(f"{b:g} mm", b) for b in used or (scan.best,)]
    panel = Panel(
        [Trace("line", scan.candidates, scan.chi_square, "Chi-square")],
        "Smallest length of the upper stratum (mm)",
        "Chi-square",
        marks=marks,
    )
    note = f"A higher value is a sharper change in recapture rate. Only breaks that leave {ENOUGH_RECAPTURES} recaptures on each side are tried."
    return [
        Text(
            f"With all fish together, the recapture rate changes most sharply at {scan.best:g} mm. {in_use}"
        ),
        Figure(f"breaks/{experiment.name}", "The search for a length break", [panel], note),
        *(
            _retests(experiment, by_length(Part(experiment.fish), used or (scan.best,)), title)
            if retest
            else []
        ),
    ]


def areas(experiment: TwoEvent) -> Exhibit:
    tests, mixing, alpha = experiment.areas, experiment.fish.mixing, experiment.settings.alpha
    if tests is None or mixing is None:
        raise InputError(
            "The consistency tests need two or more areas or periods. Add an area column, or cut areas from a position."
        )
    named = [
        ("I. Mixing", "Did fish fail to mix between areas?", tests.mixing),
        ("II. Marked fractions", "Did first-event capture differ by area?", tests.marked_fraction),
        ("III. Recapture rates", "Did second-event capture differ by area?", tests.recapture_rate),
    ]
    if tests.marked_fraction is None or tests.recapture_rate is None:
        text = "Capture could not be compared between areas in both events, so the areas are pooled untested."
    elif tests.allows_pooling(alpha):
        text = "At least one consistency test passed, and one is enough, so the areas can be pooled."
    else:
        text = "Every consistency test failed: capture differed between areas in both events, and mixing did not even it out. The areas cannot be pooled."
    rows = [(name, question, *test_cells(test, alpha)) for name, question, test in named]
    sparse = [name.split(".")[0] for name, _, test in named if test and test.sparse]
    warning = f"Some expected counts are small in test {words.listed(sparse)}, so p is only approximate there. Merging areas would help."
    return [
        Text(text),
        Table(
            "Seber's consistency tests",
            [("Test", "text"), ("Question", "text"), *TEST_COLUMNS],
            rows,
            f"Yes means p is below {alpha:g}: the test failed. Seber (1982); FDS 11-01, Appendix A3.",
        ),
        *([Note(warning)] if sparse else []),
        *_area_retests(experiment),
        *mixing_tables(mixing, experiment.movement_known, bool(experiment.fish.lost.any())),
    ]


def _area_retests(experiment: TwoEvent) -> Exhibit:
    rows = []
    for part in (stratum.part for stratum in experiment.solution.strata):
        tests = (
            area_tests(part.fish, experiment.movement_known)
            if part.split_by and "area" not in part.splits
            else None
        )
        if tests:
            numbers = [
                x
                for test in vars(tests).values()
                for x in ((test.statistic, test.p) if test else (None, None))
            ]
            rows.append(
                (part.label, *numbers, "Yes" if tests.allows_pooling(experiment.settings.alpha) else "No")
            )
    columns = [
        column for test in ("I", "II", "III") for column in ((f"Test {test} chi-square", "2"), ("p", "p"))
    ]
    title = "Consistency tests within each stratum in use"
    return (
        [Table(title, [("Stratum", "text"), *columns, ("Areas can be pooled", "text")], rows)] if rows else []
    )


def mixing_tables(mixing: Mixing, movement_known: bool = True, lost_tags: bool = False) -> Exhibit:
    found, left = mixing.recaptures.sum(axis=0), mixing.recaptures.sum(axis=1)
    columns = [
        ("Marked in", "text"),
        *((f"Found in {name}", "count") for name in mixing.examined_in),
        ("Not recaptured", "count"),
    ]
    moves = [
        (name, *row, max(n - row.sum(), 0))
        for name, row, n in zip(mixing.marked_in, mixing.recaptures, mixing.marked)
    ]
    note = (
        "Recaptures with no tag number are taken to have come from where the others did." if lost_tags else ""
    )
    return [
        *(
            [Table("Where marked fish were recaptured (test I)", columns, moves, note)]
            if movement_known
            else []
        ),
        Table(
            "Marked fraction by area (test II)",
            [
                ("Examined in", "text"),
                ("Examined", "count"),
                ("Marked", "count"),
                ("Unmarked", "count"),
                ("Marked fraction", "%1"),
            ],
            [(name, n, m, n - m, m / n) for name, n, m in zip(mixing.examined_in, mixing.examined, found)],
        ),
        Table(
            "Recapture rate by area (test III)",
            [
                ("Marked in", "text"),
                ("Marked", "count"),
                ("Recaptured", "count"),
                ("Not recaptured", "count"),
                ("Recapture rate", "%1"),
            ],
            [(name, n, m, max(n - m, 0), m / n) for name, n, m in zip(mixing.marked_in, mixing.marked, left)],
        ),
    ]


def groups(experiment: TwoEvent) -> Exhibit:
    """Sex, strata entered as counts, and gear."""
    alpha, exhibit = experiment.settings.alpha, []
    for found, noun, title in ((experiment.sex, "sex", "Sex"), (experiment.groups, "stratum", "Stratum")):
        exhibit += _group_tables(found, noun, title, alpha) if found else []
    by_marking, by_examining = gear_tests(experiment.fish)
    if by_marking or by_examining:
        rows = [
            (
                "Did the gear that marked a fish change its chance of recapture?",
                *test_cells(by_marking, alpha),
            ),
            (
                "Did the gears of the second event find different marked fractions?",
                *test_cells(by_examining, alpha),
            ),
        ]
        note = "A yes means that the gears reach different fish, or that one harms them. The estimate does not correct for it."
        exhibit.append(Table("Tests of gear selectivity", [("Question", "text"), *TEST_COLUMNS], rows, note))
    if not exhibit:
        raise InputError("These tests need a sex column, or two or more gears within an event.")
    return exhibit


def growth(experiment: TwoEvent) -> Exhibit:
    prepared, settings = experiment.prepared, experiment.settings
    test, line, measured = prepared.growth, prepared.growth_line, prepared.measured
    if test is None:
        raise InputError("Growth between events needs three or more recaptured fish measured both times.")
    change = words.with_interval(test.change, settings, "1", "mm")
    if test.p >= settings.alpha:
        meaning = "That is no clear change, so no correction is needed."
    elif test.change.value < 0:
        meaning = "Fish do not shrink, so this points to a difference in measuring."
    else:
        meaning = "The growth is real, and matters if fish crossed a minimum length or a break."
    paired = measured.matched & np.isfinite(measured.length1 + measured.length2)
    before, after = measured.length1[paired][:2000], measured.length2[paired][:2000]
    ends = np.array([after.min(), after.max()])
    traces = [Trace("points", after, before, "Recaptured fish"), Trace("line", ends, ends, "No growth")]
    traces += [Trace("line", ends, line.at(ends), "Correction")] if line else []
    panel = Panel(
        traces, "Length in the second event (mm)", "Length in the first event (mm)", from_zero=False
    )
    exhibit: Exhibit = [
        Text(
            f"The {test.pairs:,} fish measured twice changed by {change} on average (paired t-test, {words.p_value(test.p)}). {meaning}"
        ),
        Figure(f"growth/{experiment.name}", "Lengths of recaptured fish in the two events", [panel]),
    ]
    if line:
        exhibit.append(
            Text(
                f"Second-event lengths are corrected to {words.show(line.intercept.value, '1')} + {line.slope.value:.3f} × length. Recaptured fish take their own first length."
            )
        )
    return exhibit + _straddlers(experiment, measured)


def tags_and_movement(experiment: TwoEvent) -> Exhibit:
    fish, records, exhibit = experiment.fish, experiment.records, list[Any]()
    if experiment.tag_loss:
        loss = experiment.tag_loss
        exhibit.append(
            Text(
                f"{int(fish.lost.sum())} of {fish.counts.recaptured:,} recaptured fish had no tag number, a tag loss of "
                f"{words.with_interval(loss, experiment.settings, '%1')}. Loss can be seen only where fish carry a second mark, such as a fin clip."
            )
        )
    moved, along_river = distance_moved(fish, records) if records else (np.array([]), False)
    if len(moved):
        far = np.abs(moved)
        width = 1.0 if far.max() < 30 else float(np.ceil(far.max() / 30))
        bins, counts = np.unique(np.floor(moved / width + 0.5), return_counts=True)
        label = (
            "Distance moved (km; positive is up the river kilometers)"
            if along_river
            else "Straight-line distance moved (km)"
        )
        panel = Panel(
            [Trace("bars", bins * width, counts / len(moved), "Recaptured fish")],
            label,
            "Share of recaptured fish",
            y_form="percent",
        )
        exhibit += [
            heading("Distance moved"),
            Text(
                f"Of {len(moved):,} recaptured fish with positions, {words.percent((far < 0.5).mean())} were found within half a kilometer of where they were "
                f"marked; the farthest moved {far.max():,.1f} km. Long or one-way movement suggests that fish may have left the study area, or that a position was mistyped."
            ),
            Figure(f"distance/{experiment.name}", "Distance moved between events", [panel]),
        ]
    if not exhibit:
        raise InputError(
            "Tag loss and distance moved need field files with recaptured tags; distance also needs positions."
        )
    return exhibit


def test_cells(test: ChiSquare | None, alpha: float) -> tuple[Any, ...]:
    return (
        (test.statistic, test.df, test.p, _answer(test.p, alpha))
        if test
        else (None, None, None, "Cannot be tested")
    )


def _answer(p: float, alpha: float) -> str:
    return "Yes" if p < alpha else "No sign"


def _retests(experiment: TwoEvent, parts: list[Part], title: str) -> Exhibit:
    rows = []
    for part in parts:
        found = size_selectivity(part.fish, experiment.settings)
        tests = [test.p for test in found.tests.values()] if found else [None] * 3
        outcome = f", outcome {found.case.rule}" if found and len(found.case.rule) == 1 else ""
        rows.append(
            (
                part.label,
                part.fish.counts.recaptured,
                *tests,
                f"{found.case.numeral}{outcome}: {CASES[found.case.numeral]}"
                if found
                else "Cannot be tested",
            )
        )
    columns = [
        ("Stratum", "text"),
        ("Recaptured", "count"),
        *((f"{a} and {b.lower()}, p", "p") for a, b, _ in _COMPARISONS.values()),
        ("Case (2011 scheme)", "text"),
    ]
    return [Table(title, columns, rows)] if len(rows) > 1 else []


def _group_tables(found: GroupSelectivity, noun: str, title: str, alpha: float) -> Exhibit:
    questions = (
        f"Did the second event favor one {noun}?",
        f"Did the first event favor one {noun}?",
        f"Did the two events differ by {noun}?",
    )
    counts = [
        (name, n1, n2, m2, m2 / n1 if n1 else None, m2 / n2 if n2 else None)
        for name, n1, n2, m2 in zip(found.names, found.marked, found.examined, found.recaptured)
    ]
    columns = [
        (title, "text"),
        ("Marked", "count"),
        ("Examined", "count"),
        ("Recaptured", "count"),
        ("Recapture rate", "%1"),
        ("Marked fraction", "%1"),
    ]
    verdict_text = (
        CASES[found.case.numeral].replace("any size", f"any {noun}").replace("some sizes", f"one {noun}")
        if found.case
        else ""
    )
    return [
        Text(
            f"By {noun}, {verdict_text}: Case {found.case.numeral} in the 2011 scheme."
            if found.case
            else f"Selection by {noun} cannot be fully tested with these counts."
        ),
        Table(f"Capture by {noun}", columns, counts),
        Table(
            f"Tests of selection by {noun}",
            [("Question", "text"), *TEST_COLUMNS],
            [(q, *test_cells(t, alpha)) for q, t in zip(questions, found.tests)],
        ),
        *(
            [Note("Some expected counts are small, so p is only approximate.")]
            if any(t and t.sparse for t in found.tests)
            else []
        ),
    ]


def _straddlers(experiment: TwoEvent, measured: Fish) -> Exhibit:
    cuts = sorted({*experiment.solution.breaks, *filter(None, [experiment.settings.min_length])})
    if not cuts or experiment.records is None:
        return []
    crossing = measured.take(straddlers(measured, np.array(cuts)))
    where = f"{words.listed(f'{cut:g}' for cut in cuts)} mm (the minimum length and breaks in use)"
    if not len(crossing.count):
        return [Text(f"No recaptured fish crossed {where} between events.")]
    captures = experiment.records.captures
    rows = [
        (
            captures.tag.iat[a],
            first,
            second,
            f"{captures.file.iat[a]}, row {captures.row.iat[a]}",
            f"{captures.file.iat[b]}, row {captures.row.iat[b]}",
        )
        for a, b, first, second in zip(crossing.row1, crossing.row2, crossing.length1, crossing.length2)
    ]
    columns = [
        ("Tag", "text"),
        ("First length (mm)", "plain"),
        ("Second length (mm)", "plain"),
        ("Marked", "text"),
        ("Recaptured", "text"),
    ]
    which = "first" if experiment.prepared.growth_line else experiment.choices.straddlers
    return [
        Table(
            f"Fish that crossed {where}",
            columns,
            rows,
            f"Each is placed by its {which} length in both events.",
        )
    ]
