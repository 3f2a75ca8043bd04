"""Error, width and coverage of two-event estimates, from file to headline: `python -m benchmarks.coverage`.

Each run of `benchmarks/studies.py` is written as a field file, and read and assessed as an upload would be.
The table is written into docs/validation.md.
"""

import sys
from multiprocessing import Pool

import pandas as pd

from benchmarks.studies import CLEAN, SCENARIOS, simulated
from benchmarks.tables import write_table
from fishstock_core.assessment import Assessment
from fishstock_core.estimate import Estimate
from fishstock_core.memo import Memo
from fishstock_core.study.intake import add_files
from fishstock_core.study.model import Study
from fishstock_core.survey.composition.fish_composition import at_or_above
from fishstock_core.survey.designs.two_event.survey import TwoEvent

RUNS = 250
# The priors and thresholds were tuned on seeds under 1,000.
FIRST_SEED = 10_000


def holds(estimate: Estimate, truth: float) -> bool:
    low, high = estimate.interval()
    return low <= truth <= high


def scored(version: str, estimate: Estimate, truth: float) -> dict[str, float]:
    low, high = estimate.interval()
    error = estimate.value / truth - 1
    scores = {
        "bias": error,
        "square": error**2,
        "width": (high - low) / truth,
        "held": holds(estimate, truth),
    }
    return {f"{version} {name}": score for name, score in scores.items()}


def run(scenario: str, seed: int) -> dict[str, float]:
    truth, memo = simulated(scenario, seed), Memo()
    study = add_files(Study(), [("simulated.csv", truth.file)]).with_settings(min_length=truth.min_length)
    assessment = Assessment(study, memo)
    survey, total = assessment.surveys.seasonal[""], assessment.abundance
    earlier = Assessment(study.with_models("1.1"), memo).abundance
    assert isinstance(survey, TwoEvent)
    assert total
    assert earlier
    return {
        **scored("now", total, truth.total),
        **scored("1.1.0", earlier, truth.total),
        **scored("Chapman", survey.pooled("chapman"), truth.total),
        "share": holds(at_or_above(survey, truth.large).proportion, truth.large_share),
        "warned": any(caution.severity != "note" for caution in total.cautions),
        "kept": not survey.uses_model,
    }


def summarised(runs: pd.DataFrame) -> pd.Series:
    """The means, with the root of each mean square as the error, and the median of each width."""
    errors = runs.filter(like="square").mean() ** 0.5
    means = runs.mean()
    means.update(runs.filter(like="width").median())
    return pd.concat([means, errors.rename(lambda name: name.replace("square", "error"))])


def shortfalls(name: str, scores: pd.Series) -> str:
    targets = {
        "coverage": scores["now held"] >= 0.9,
        "share": scores["share"] >= 0.9,
        "bias": abs(scores["now bias"]) <= 0.08,
        "error": scores["now error"] <= 1.1 * scores["1.1.0 error"],
        "sharpness": name not in CLEAN or scores["now error"] <= 1.2 * scores["Chapman error"],
        "warnings": name not in CLEAN or scores["warned"] <= 0.1,
    }
    missed = [target for target, met in targets.items() if not met]
    return f"Missed: {', '.join(missed)}" if missed else "Met"


def table_row(name: str, scores: pd.Series) -> tuple[str, ...]:
    def side_by_side(score: str, digits: int) -> str:
        now, *others = (f"{100 * scores[f'{of} {score}']:.{digits}f}" for of in ("now", "1.1.0", "Chapman"))
        return f"**{now}** / {' / '.join(others)}"

    compared = side_by_side("error", 1), side_by_side("width", 0), side_by_side("held", 0)
    shares = (f"{100 * scores[key]:.0f}" for key in ("share", "kept", "warned"))
    return name, *compared, f"{100 * scores['now bias']:+.1f}", *shares, shortfalls(name, scores)


def main(runs: int = RUNS, first_seed: int = 2 * FIRST_SEED) -> None:
    rows = []
    with Pool() as pool:
        for name in SCENARIOS:
            seeds = range(first_seed, first_seed + runs)
            scores = summarised(pd.DataFrame(pool.starmap(run, [(name, seed) for seed in seeds])))
            rows.append(table_row(name, scores))
            print(*rows[-1], flush=True)
    header = (
        "Study",
        "Error",
        "Width",
        "Coverage",
        "Bias",
        "Share held",
        "Agency's kept",
        "Warned",
        "Targets",
    )
    write_table("validation.md", "coverage", header, rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
