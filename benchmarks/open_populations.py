"""Bias and coverage over years, from field files: `python -m benchmarks.open_populations`."""

import sys
from multiprocessing import Pool

import numpy as np
import pandas as pd

from benchmarks.coverage import FIRST_SEED, holds
from benchmarks.tables import write_table
from benchmarks.years import FIRST_YEAR, OVER_YEARS, over_years
from fishstock_core.assessment import Assessment
from fishstock_core.study.intake import add_files
from fishstock_core.study.model import Study

RUNS = 100
QUANTITIES = ("abundance", "survival", "recruits")


def assessed(captures: pd.DataFrame) -> Assessment:
    file = b"Made-up fish from a simulation\n" + captures.to_csv(index=False).encode()
    return Assessment(add_files(Study(), [("simulated.csv", file)]))


def open_run(name: str, seed: int) -> list[tuple[str, float, float, bool]]:
    """For each estimate of the series: what it is of, its value, the truth, and whether it held that."""
    truth = over_years(np.random.default_rng([seed, *name.encode()]), **OVER_YEARS[name])
    series = assessed(truth.captures).series
    return [
        (quantity, estimate.value, true := getattr(truth, quantity)[year - FIRST_YEAR], holds(estimate, true))
        for quantity in QUANTITIES
        for year, estimate in series.of(quantity).items()
    ]


def summarised(runs: list[list[tuple[str, float, float, bool]]]) -> pd.DataFrame:
    rows = pd.DataFrame([row for run in runs for row in run], columns=["of", "value", "truth", "held"])
    return rows.assign(bias=rows.value / rows.truth - 1).groupby("of")[["bias", "held"]].mean()


def main(runs: int = RUNS, first_seed: int = FIRST_SEED) -> None:
    seeds = range(first_seed, first_seed + runs)
    with Pool() as pool:
        opened = {
            name: summarised(pool.starmap(open_run, [(name, seed) for seed in seeds])) for name in OVER_YEARS
        }
    cells = [
        (name, *(f"{scores.bias[q]:+.1%}, {scores.held[q]:.1%}" for q in QUANTITIES))
        for name, scores in opened.items()
    ]
    write_table("validation.md", "years", ("Study", "Abundance", "Survival", "Recruits"), cells)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
