"""Made-up tagging studies over years, with known truth. They use no Fishstock code."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit, logit

FIRST_YEAR = 2031


@dataclass(frozen=True)
class Years:
    """`abundance` is at each year's first event; `survival` and `recruits` run to the next year's."""

    captures: pd.DataFrame
    abundance: list[int]
    survival: list[float]
    recruits: list[int]


def over_years(
    draw: Generator,
    recaptures: tuple[float, float] = (30, 90),
    selectivity: tuple[float, float] = (0, 0),
    events: int = 1,
    shedding: tuple[float, float] = (0, 0),
    tagged: tuple[float, float] = (1, 1),
    fish: tuple[int, int] = (1500, 6000),
    years: tuple[int, int] = (5, 8),
) -> Years:
    """Survival, recruitment and effort vary from year to year, and fish grow. Lost tags leave a scar."""
    size, span = int(draw.uniform(*fish)), int(draw.integers(years[0], years[1] + 1))
    usual, varies = draw.uniform(0.5, 0.8), draw.uniform(0, 0.35)
    slope, shed, tagging = (draw.uniform(*bounds) for bounds in (selectivity, shedding, tagged))
    chance = np.sqrt(draw.uniform(*recaptures) * (1 - usual) / usual / size / tagging) * 1.3
    longest, rate = draw.uniform(420, 520), draw.uniform(0.12, 0.3)

    def grown(length: np.ndarray, time: np.ndarray | float) -> np.ndarray:
        return longest - (longest - length) * np.exp(-rate * time * draw.gamma(16, 1 / 16, len(length)))

    length = grown(draw.normal(240, 22, size), draw.geometric(1 - usual, size) - 1)
    middle, spread = length.mean(), length.std()
    tag, issued, rows = np.zeros(size, dtype=int), 0, []
    truth: tuple[list[int], list[float], list[int]] = [], [], []
    for year in range(FIRST_YEAR, FIRST_YEAR + span):
        truth[0].append(len(length))
        for event in range(events):
            effort = logit(chance) + draw.normal(0, 0.25)
            caught = np.flatnonzero(
                draw.random(len(length)) < expit(effort + slope * (length - middle) / spread)
            )
            new = caught[(tag[caught] == 0) & (draw.random(len(caught)) < tagging)]
            tag[new], issued = issued + 1 + np.arange(len(new)), issued + len(new)
            written = np.select([tag[caught] > 0, tag[caught] < 0], [tag[caught].astype(str), "TL"], "")
            measured = np.round(draw.normal(length[caught], 2)).astype(int)
            rows.append(
                pd.DataFrame(
                    {"Date": f"{year}-06-{5 + 14 * event:02}", "Tag": written, "Fork Length (mm)": measured}
                )
            )
        lives = draw.random(len(length)) < expit(logit(usual) + draw.normal(0, varies))
        recruits = int(size * (1 - usual) * draw.lognormal(-0.05, 0.3))
        truth[1].append(float(lives.mean()))
        truth[2].append(recruits)
        tag = np.where((tag > 0) & (draw.random(len(tag)) < shed), -1, tag)
        length = np.append(grown(length[lives], 1), draw.normal(240, 22, recruits))
        tag = np.append(tag[lives], np.zeros(recruits, dtype=int))
    return Years(pd.concat(rows), *truth)


OVER_YEARS = {
    "One event a year": {},
    "Sparse: 5 to 15 recaptures a year": {"recaptures": (5, 15)},
    "Size-selective gear": {"selectivity": (0.3, 0.7)},
    "Two events a year": {"events": 2, "recaptures": (60, 150)},
    "A third to a half released untagged": {"tagged": (0.5, 0.67)},
    "5% to 15% of tags shed a year": {"shedding": (0.05, 0.15)},
}
