"""Error, width and coverage over several occasions, from field files: `python -m benchmarks.occasions`."""

import math
import sys
from multiprocessing import Pool

import numpy as np
import pandas as pd

from benchmarks.coverage import FIRST_SEED, holds
from benchmarks.seasons import IN_A_SEASON, NEVER_TUNED_ON, NOT_CLOSED, in_a_season
from benchmarks.tables import write_table
from fishstock_core.assessment import Assessment
from fishstock_core.errors import none_if_refused, result_or_none
from fishstock_core.estimate import Estimate
from fishstock_core.study.intake import add_files
from fishstock_core.study.model import Study
from fishstock_core.survey.designs.closed.survey import Closed

RUNS = 200
CLOSED = IN_A_SEASON | NEVER_TUNED_ON
METHODS = ("today", "earlier", "schnabel")


def study_of(captures: pd.DataFrame) -> Study:
    file = b"Made-up fish from a simulation\n" + captures.to_csv(index=False).encode()
    return add_files(Study(), [("simulated.csv", file)])


def closed_run(name: str, seed: int) -> dict[str, float]:
    """The scores of one study, or none if it gave no estimate, as when no fish was caught twice."""
    captures, truth = in_a_season(
        np.random.default_rng([seed, *name.encode()]), **(CLOSED | NOT_CLOSED)[name]
    )
    survey = Assessment(study_of(captures)).surveys.seasonal.get("")
    if not isinstance(survey, Closed) or not none_if_refused(lambda: survey.abundance):
        return {}
    stratum, estimate = survey.fitted[0], survey.abundance
    average = result_or_none(stratum.fits.average)
    # Version 1.1.0 gave the plain average of the same fits.
    others = {
        "earlier": average.abundance if average else estimate,
        "schnabel": result_or_none(stratum.classical["schnabel"]),
        "mt": result_or_none(stratum.classical["Mt"]),
    }
    scores = {}
    for method, result in ({"today": estimate} | others).items():
        scores |= {f"{method}_{score}": value for score, value in _scored(result, truth).items()}
    warnings = {caution.kind for caution in estimate.cautions if caution.severity != "note"}
    return scores | {
        "warned": bool(warnings),
        "silent": not warnings and not holds(estimate, truth),
        "not_closed": "not_closed" in warnings,
        "se": estimate.se / truth,
    }


def _scored(estimate: Estimate | None, truth: int) -> dict[str, float]:
    if estimate is None:
        return dict.fromkeys(("error", "width", "held"), math.nan)
    low, high = estimate.interval()
    return {
        "error": estimate.value / truth - 1,
        "width": (high - low) / truth,
        "held": holds(estimate, truth),
    }


def row_of(name: str, runs: pd.DataFrame) -> tuple[str, ...]:
    def rmse(method: str) -> str:
        return f"{math.sqrt((runs[f'{method}_error'] ** 2).mean()):.1%}"

    return (
        name + (" *" if name in NEVER_TUNED_ON else ""),
        f"{runs.today_error.mean():+.0%}",
        " / ".join(map(rmse, (*METHODS, "mt"))),
        f"{runs.se.median():.0%}",
        " / ".join(f"{runs[f'{method}_width'].median():.0%}" for method in METHODS),
        " / ".join(f"{runs[f'{method}_held'].mean():.0%}" for method in METHODS),
        *(f"{runs[score].mean():.0%}" for score in ("warned", "not_closed", "silent")),
    )


def main(runs: int = RUNS, first_seed: int = FIRST_SEED) -> None:
    seeds = range(first_seed, first_seed + runs)
    with Pool() as pool:
        scores = {
            name: pd.DataFrame(filter(None, pool.starmap(closed_run, ((name, seed) for seed in seeds))))
            for name in CLOSED | NOT_CLOSED
        }
    header = (
        *("Study", "Bias", "Error", "SE", "Width", "Coverage"),
        *("Warned", "Warned of closure", "Missed with no warning"),
    )
    write_table("validation.md", "occasions", header, [row_of(name, scores[name]) for name in CLOSED])
    power = [(name, f"{scores[name].not_closed.mean():.0%}") for name in NOT_CLOSED]
    write_table("validation.md", "closure", ("Study", "Warned of closure"), power)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
