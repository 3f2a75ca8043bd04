"""How many fish the next study should handle."""

import numpy as np

from fishstock_core.methods.two_event import sample_size
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Equation, Exhibit, Figure, Note, Panel, Table, Text, Trace, lead

_DRAWS = 4000


def for_abundance(
    abundance: int, precision: float, confidence: float, seed: int, can_mark: int | None = None
) -> Exhibit:
    """How many fish to mark and examine for a two-event estimate, with other plans that would do as well.

    `precision` is the relative error allowed, and `confidence` how often it must hold. Without `can_mark`,
    the number of fish that can be marked, the two samples are equal.
    """

    def to_examine(marks: list[int]) -> list[int]:
        return [
            int(fish)
            for fish in sample_size.fish_to_examine(abundance, np.array(marks), precision, confidence)
        ]

    equal = sample_size.equal_samples(abundance, precision, confidence)
    marked = can_mark or min(equal, abundance - 1)
    examined = to_examine([marked])[0] if can_mark else equal
    curve_marked = np.unique(np.clip(np.geomspace(equal / 4, equal * 4, 60), 1, abundance - 1).astype(int))
    curve_examined = sample_size.fish_to_examine(abundance, curve_marked, precision, confidence)
    other_marks = [int(np.clip(equal * factor, 1, abundance - 1)) for factor in (0.5, 0.75, 1.5, 2)]
    examined_by_marked = dict(zip(other_marks, to_examine(other_marks))) | {marked: examined}
    plans = sorted(examined_by_marked.items())
    met = {n1: sample_size.chance_within(abundance, n1, n2, precision, _DRAWS, seed) for n1, n2 in plans}
    rows = [(n1, n2, n1 + n2, n1 * n2 / abundance, met[n1]) for n1, n2 in plans]
    traces = [
        Trace("line", curve_marked, curve_examined, "Meets the objective"),
        Trace("points", [marked], [examined], "This plan"),
    ]
    columns = [
        ("Mark", "count"),
        ("Examine", "count"),
        ("Fish handled", "count"),
        ("Recaptures expected", "count"),
        ("Objective met in simulation", "%"),
    ]
    falls_short = met[marked] < confidence - 0.02
    return [
        lead(
            f"Mark {marked:,} fish and examine {examined:,} to estimate a stock of about "
            f"{words.about(abundance)} to within ±{words.percent(precision)}, "
            f"{words.percent(confidence)} of the time."
        ),
        Text(
            f"In {_DRAWS:,} simulated studies, that plan met the objective {words.percent(met[marked])} "
            "of the time. If fish must be split by size or area, each stratum needs enough recaptures of "
            "its own, so plan for more. The finished study's precision is judged by this same rule."
        ),
        *(
            [Note("The formula is optimistic at this sample size. Handle more fish than it says.")]
            if falls_short
            else []
        ),
        Figure(
            "planning",
            "Fish to examine against fish marked",
            [Panel(traces, "Fish marked", "Fish to examine")],
            "Any point on or above the curve meets the objective. Equal samples take the least handling.",
        ),
        Table("Plans that meet the objective", columns, rows, bold=[plans.index((marked, examined))]),
        Equation(
            r"n_2 = \frac{N}{1 + \frac{n_1 (N - 1)}{D (N - n_1)}}",
            "D depends on the precision and confidence wanted. Robson and Regier (1964); assumes a closed "
            "stock of equally catchable fish.",
        ),
    ]


def for_composition(precision: float, confidence: float, unreadable: float) -> Exhibit:
    """How many fish to sample to put each class's share within `precision`, with some scales unreadable."""
    needed = sample_size.fish_for_composition(precision, confidence, unreadable)
    margins = sorted({0.025, 0.05, 0.075, 0.1, 0.15, precision})
    rows = [
        (
            100 * margin,
            sample_size.fish_for_composition(margin, confidence),
            sample_size.fish_for_composition(margin, confidence, unreadable),
        )
        for margin in margins
    ]
    allowance = f", allowing for {words.percent(unreadable)} of scales being unreadable" if unreadable else ""
    return [
        lead(
            f"Sample {needed:,} fish to put every age or length class within ±{100 * precision:g} "
            f"percentage points, {words.percent(confidence)} of the time{allowance}."
        ),
        Table(
            "Fish to sample for composition",
            [("Within (percentage points)", "1"), ("Readable samples", "count"), ("Fish to sample", "count")],
            rows,
            "Thompson (1987): it holds for any number of classes, given a random sample.",
            bold=[margins.index(precision)],
        ),
    ]
