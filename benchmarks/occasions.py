"""Bias and coverage of the closed model that the tests recommend: `python -m benchmarks.occasions`."""

from collections import Counter

import numpy as np
from scipy.special import expit

from benchmarks.tables import write_table
from fishstock_core import closed_models

ABUNDANCE, OCCASIONS, LOGIT = 400, 5, -1.4
# Name: the shifts in logit p by occasion, after a first capture, and (as a standard deviation) between fish.
SCENARIOS = {
    "All fish and occasions alike (M0)": (0.0, 0.0, 0.0),
    "Occasions differ, logit ±0.6 (Mt)": (0.6, 0.0, 0.0),
    "Caught fish turn shy, logit −0.8 (Mb)": (0.0, -0.8, 0.0),
    "Fish differ, logit SD 0.8 (Mh)": (0.0, 0.0, 0.8),
}

RUNS = 1000


def histories(time: float, behaviour: float, spread: float, seed: int) -> Counter[str]:
    random = np.random.default_rng(seed)
    own, seen = (
        LOGIT + spread * random.standard_normal(ABUNDANCE),
        np.zeros((ABUNDANCE, OCCASIONS), dtype=int),
    )
    for occasion, shift in enumerate(np.linspace(-time, time, OCCASIONS)):
        seen[:, occasion] = random.random(ABUNDANCE) < expit(own + shift + behaviour * seen.any(axis=1))
    return Counter("".join(map(str, row)) for row in seen if row.any())


def main() -> None:
    rows = []
    for name, shifts in SCENARIOS.items():
        fits = [closed_models(histories(*shifts, seed)) for seed in range(RUNS)]
        estimates = [fit[fit.recommended].abundance for fit in fits]
        right = np.mean([f"({fit.recommended})" in name for fit in fits])
        bias = np.mean([estimate.value for estimate in estimates]) / ABUNDANCE - 1
        held = np.array([low <= ABUNDANCE <= high for low, high in (e.interval() for e in estimates)])
        silent = ~held & [not fit.cautions for fit in fits]
        rows.append((name, f"{right:.0%}", f"{bias:+.1%}", f"{held.mean():.1%}", f"{silent.mean():.1%}"))
    write_table(
        "validation.md",
        "occasions",
        ("Truth", "Right model chosen", "Bias", "Coverage", "Missed with no warning"),
        rows,
    )


if __name__ == "__main__":
    main()
