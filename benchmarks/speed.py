"""Time the work that a user waits for, and write docs/speed.md: `python -m benchmarks.speed`."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise, product

import numpy as np

from benchmarks import large_files
from benchmarks.tables import write_table
from benchmarks.years import over_years
from fishstock_core import cormack_jolly_seber
from fishstock_core.advice.years_ahead import explorer, stock_fitting
from fishstock_core.assessment import Assessment
from fishstock_core.methods.two_event.bootstrap import bootstrap_abundance
from fishstock_core.methods.two_event.sample_size import fish_to_examine
from fishstock_core.study.model import changed
from fishstock_core.survey.designs.two_event.model_estimate import modelled
from fishstock_core.survey.fish.diagnostics import break_scan, size_selectivity
from fishstock_ui.bundle import open_example
from tests.simulator import Truth
from tests.support import BEAVER_CREEK, SHARED, simulated, study_of, survey_of


def median_ms(work: Callable[[], object], runs: int = 15) -> float:
    work()
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def methods() -> list[tuple[str, float, float]]:
    """The work, its target and its time, in milliseconds."""
    survey = survey_of(simulated(Truth(catchability=(-2.5, -2.5))))
    fish, blocks = survey.fish, [stratum.block for stratum in survey.agency.strata]
    assessment = Assessment(open_example("fielding-lake-1990"))
    now = assessment.study.what_if.status_quo
    fitted = assessment.what_if()
    fishery = fitted.today.fishery(changed(now, min_length=13))
    files = [(path.name, path.read_bytes()) for path in sorted(BEAVER_CREEK.glob("*.csv"))]

    two, ten = (
        survey_of(simulated(Truth(area_effect=tuple(np.linspace(-0.5, 0.5, n)), movement=0.2))).fish
        for n in (2, 10)
    )

    dippers = json.loads((SHARED / "peer-results" / "cjs-dipper.json").read_text())["input"]["histories"]
    followed = over_years(np.random.default_rng(1), (2100, 2100), fish=(18_000, 18_000), years=(20, 20))
    long_study = followed.captures.to_csv(index=False)

    def beaver_creek() -> None:
        assessment = Assessment(study_of(*files))
        assessment.surveys.seasonal[""].solution.total.interval()
        assessment.surveys.composition("", "length")

    work = [
        ("Bootstrap, 3,000 fish × 1,000", 2, lambda: bootstrap_abundance(blocks, "chapman", 1000, 1)),
        (
            "KS tests and length-break scan, 3,000 fish",
            10,
            lambda: (size_selectivity(fish, survey.settings), break_scan(fish)),
        ),
        (
            "Sample-size curve, 1,000 points",
            30,
            lambda: fish_to_examine(20_000, np.arange(100, 1100), 0.25, 0.95),
        ),
        (
            "What-if: fitting five years of Fielding Lake",
            3000,
            lambda: stock_fitting.fitted(fitted.fished, assessment.life_history),
        ),
        ("What-if: one proposal, 600 draws × 10 years", 100, lambda: fitted.outcome(fishery)),
        ("What-if: the explorer", 2000, lambda: explorer.grid_of(fitted)),
        ("The capture model, two strata", 30, lambda: modelled(two).abundance.interval()),
        ("The capture model, ten strata", 300, lambda: modelled(ten).abundance.interval()),
        (
            "Four Cormack-Jolly-Seber models of the dippers",
            50,
            lambda: [
                cormack_jolly_seber(dippers, *structure)
                for structure in product(("constant", "time"), repeat=2)
            ],
        ),
        (
            "20 years of about 50,000 fish, bytes to series",
            3000,
            lambda: Assessment(study_of(long_study)).series,
        ),
        ("Beaver Creek, bytes to estimate and composition", 300, beaver_creek),
    ]
    return [(name, target, median_ms(task)) for name, target, task in work]


def row(name: str, target: float, measured: float, unit: str) -> tuple[str, str, str]:
    shown = f"{measured:.2g}" if measured < 10 else f"{measured:,.0f}"
    return name, f"{target:,} {unit}", f"{shown} {unit}" + ("" if measured <= target else " (missed)")


def main() -> None:
    from benchmarks import pages  # here, to keep Streamlit out of the processes that measure memory

    rows = [row(*timing, "ms") for timing in methods()]
    # Before the pages: the test driver replaces `__main__`, which each new process would then run.
    sizes, refusals = large_files.assessed((3000, 30_000, 300_000)), large_files.refused()
    moves = pages.page_code_ms()
    for name in sorted(moves, key=moves.__getitem__)[-8:]:
        print(f"{moves[name]:.0f} ms: {name}")
    rows += [
        row(
            f"Page code after a control or tab moves, median of {len(moves):,} moves",
            200,
            statistics.median(moves.values()),
            "ms",
        ),
        row("The same, 95th percentile", 200, float(np.percentile(list(moves.values()), 95)), "ms"),
        row("The same, slowest", 200, max(moves.values()), "ms"),
        row(
            "Next season's answer after the harvest or rules change, slowest",
            300,
            max(pages.next_season_ms()),
            "ms",
        ),
        row(
            "Control moved to page redrawn in Chromium, median",
            1000,
            statistics.median(pages.redraw_ms()),
            "ms",
        ),
    ]
    for (_, before, _), (fish, seconds, _) in pairwise(sizes):
        rows.append(
            row(f"{fish:,} fish ({seconds:.2g} s), against a tenth as many", 12, seconds / before, "times")
        )
    rows.append(row("Memory for 300,000 fish", 1000, sizes[-1][2], "MB"))
    rows.append(row("Excel workbook of 270,000 fish", 15, large_files.excel_seconds(270_000), "s"))
    for name, target, timing in (
        ("An export of 54,000 rows, bytes to its first question", 3, large_files.first_question_seconds),
        ("The same, a change in its description to the result", 1, large_files.description_change_seconds),
    ):
        rows.append(row(name, target, statistics.median(timing() for _ in range(3)), "s"))
    for flag in ("--version", "--help"):
        command = partial(subprocess.run, [sys.executable, "-m", "fishstock_ui", flag], capture_output=True)
        rows.append(row(f"`fishstock {flag}`", 400, median_ms(command), "ms"))
    rows += [
        row("Slowest refusal past a limit", 2, max(seconds for seconds, _ in refusals), "s"),
        row("Most memory in a refusal", 1000, max(memory for _, memory in refusals), "MB"),
    ]
    write_table("speed.md", "speed", ("Work", "Target", "Measured"), rows)


if __name__ == "__main__":
    main()
