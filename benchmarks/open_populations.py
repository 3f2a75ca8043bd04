"""Error, width and coverage over years, from field files: `python -m benchmarks.open_populations`.

It takes the number of runs and the first seed. Today's model stands beside version 1.1.0's and Jolly-Seber.
"""

import sys
from collections.abc import Iterator, Sequence
from multiprocessing import Pool
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.coverage import FIRST_SEED
from benchmarks.tables import write_table
from benchmarks.years import FIRST_YEAR, OVER_YEARS, WITH_AN_UNUSUAL_YEAR, Years, over_years
from fishstock_core.assessment import Assessment
from fishstock_core.stock.yearly_series import Series
from fishstock_core.study.intake import add_files
from fishstock_core.study.model import Study, changed

RUNS = 60
QUANTITIES = ("abundance", "survival", "recruits")
TODAY, EARLIER, CLASSICAL = METHODS = ("Today", "Version 1.1.0", "Jolly-Seber")
# The estimates that an unusual year bears on, by the years since it, and what the table calls them.
_AROUND_THE_YEAR = {
    ("survival", 0): "Survival that year",
    ("abundance", 1): "Abundance after it",
    ("recruits", 0): "Recruits that year and the next",
    ("recruits", 1): "Recruits that year and the next",
}


class Score(NamedTuple):
    """One estimate against its truth. `error` and `width` are shares of `_scale`.

    `since` is the years since the unusual one. `stands_out` says that the year was said to stand out.
    """

    seed: int
    method: str
    of: str
    since: float
    bias: float
    error: float
    width: float
    held: bool
    stands_out: bool


def open_run(name: str, seed: int, methods: Sequence[str] = (TODAY,)) -> list[Score]:
    """A score for each estimate of each method's series."""
    effects = (OVER_YEARS | WITH_AN_UNUSUAL_YEAR)[name]
    truth = over_years(np.random.default_rng([seed, *name.encode()]), **effects)
    file = b"Made-up fish from a simulation\n" + truth.captures.to_csv(index=False).encode()
    study = add_files(Study(), [("simulated.csv", file)])
    studies = {
        TODAY: study,
        EARLIER: changed(study, settings=changed(study.settings, models="1.1")),
        CLASSICAL: changed(study, yearly_estimates="joint"),
    }
    return [
        score
        for method in methods
        for score in _scores(Assessment(studies[method]).series, truth, seed, method)
    ]


def _scores(series: Series, truth: Years, seed: int, method: str) -> Iterator[Score]:
    for quantity in QUANTITIES:
        for year, estimate in series.of(quantity).items():
            index = year - FIRST_YEAR
            true, scale = getattr(truth, quantity)[index], _scale(truth, quantity, index)
            (low, high), miss = estimate.interval(), estimate.value - true
            since = np.nan if truth.unusual is None else index - truth.unusual
            stands_out = quantity == "survival" and any(
                caution.kind == "unusual_year" for caution in estimate.cautions
            )
            yield Score(
                seed,
                method,
                quantity,
                since,
                miss / true,
                miss / scale,
                (high - low) / scale,
                low <= true <= high,
                stands_out,
            )


def _scale(truth: Years, quantity: str, index: int) -> float:
    """Survival is scored in points, abundance as a share of the truth, and recruits of their mean."""
    return {"survival": 1.0, "abundance": truth.abundance[index], "recruits": float(np.mean(truth.recruits))}[
        quantity
    ]


def summarised(runs: list[list[Score]]) -> pd.DataFrame:
    """The mean bias and the coverage of each quantity."""
    return pd.DataFrame([score for run in runs for score in run]).groupby("of")[["bias", "held"]].mean()


def _side_by_side(scores: pd.DataFrame) -> list[str]:
    """For each method: the root mean square error, the median width and the coverage."""
    by_method = (scores[scores.method == method] for method in METHODS)
    return [
        f"{np.sqrt((rows.error**2).mean()):.1%}, {rows.width.median():.0%}, {rows.held.mean():.1%}"
        for rows in by_method
    ]


def _share_standing_out(scores: pd.DataFrame, runs: int) -> str:
    return f"{scores[scores.stands_out].seed.nunique() / runs:.0%}"


def ordinary_rows(name: str, scores: pd.DataFrame, runs: int) -> Iterator[tuple[str, ...]]:
    for quantity in QUANTITIES:
        rows = scores[scores.of == quantity]
        stands_out = _share_standing_out(rows, runs) if quantity == "survival" else ""
        yield (
            name if quantity == QUANTITIES[0] else "",
            quantity.capitalize(),
            *_side_by_side(rows),
            stands_out,
        )


def unusual_rows(name: str, scores: pd.DataFrame, runs: int) -> Iterator[tuple[str, ...]]:
    titles = pd.Series([_AROUND_THE_YEAR.get(key, "") for key in zip(scores.of, scores.since)])
    titles[(scores.of == "survival") & (scores.since != 0)] = "Survival in other years"
    for row, title in enumerate(dict.fromkeys([*_AROUND_THE_YEAR.values(), "Survival in other years"])):
        rows = scores[titles == title]
        stands_out = _share_standing_out(rows, runs) if (rows.of == "survival").all() else ""
        yield ("" if row else name, title, *_side_by_side(rows), stands_out)


def main(runs: int = RUNS, first_seed: int = FIRST_SEED) -> None:
    tables = {"years": (OVER_YEARS, ordinary_rows), "unusual-years": (WITH_AN_UNUSUAL_YEAR, unusual_rows)}
    with Pool() as pool:
        for marker, (names, rows_of) in tables.items():
            rows: list[tuple[str, ...]] = []
            for name in names:
                seeded = [(name, seed, METHODS) for seed in range(first_seed, first_seed + runs)]
                scores = pd.DataFrame([score for run in pool.starmap(open_run, seeded) for score in run])
                rows += rows_of(name, scores, runs)
            write_table("validation.md", marker, ("Study", "Estimate", *METHODS, "Said to stand out"), rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
