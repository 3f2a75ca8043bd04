"""Bias and coverage over several occasions, from field files: `python -m benchmarks.occasions`."""

import sys
from collections.abc import Iterator
from multiprocessing import Pool

import numpy as np
import pandas as pd

from benchmarks.coverage import FIRST_SEED, holds
from benchmarks.seasons import IN_A_SEASON, in_a_season
from benchmarks.tables import write_table
from fishstock_core.assessment import Assessment
from fishstock_core.study.intake import add_files
from fishstock_core.study.model import Study

RUNS = 200


def assessed(captures: pd.DataFrame) -> Assessment:
    file = b"Made-up fish from a simulation\n" + captures.to_csv(index=False).encode()
    return Assessment(add_files(Study(), [("simulated.csv", file)]))


def closed_run(name: str, seed: int) -> dict[str, float]:
    captures, truth = in_a_season(np.random.default_rng([seed, *name.encode()]), **IN_A_SEASON[name])
    survey = assessed(captures).surveys.seasonal[""]
    estimate, (low, high) = survey.abundance, survey.abundance.interval()
    silent = not holds(estimate, truth) and all(caution.severity == "note" for caution in estimate.cautions)
    return {
        "bias": estimate.value / truth - 1,
        "held": holds(estimate, truth),
        "silent": silent,
        "width": (high - low) / truth,
    }


def main(runs: int = RUNS, first_seed: int = FIRST_SEED) -> None:
    def seeded(name: str) -> Iterator[tuple[str, int]]:
        return ((name, seed) for seed in range(first_seed, first_seed + runs))

    with Pool() as pool:
        closed = {name: pd.DataFrame(pool.starmap(closed_run, seeded(name))).mean() for name in IN_A_SEASON}
        rows = [
            (
                name,
                f"{scores.bias:+.1%}",
                f"{scores.held:.1%}",
                f"{scores.silent:.1%}",
                f"{scores.width:.0%}",
            )
            for name, scores in closed.items()
        ]
        header = ("Study", "Bias", "Coverage", "Missed with no caution", "Mean width")
        write_table("validation.md", "occasions", header, rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
