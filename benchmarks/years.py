"""Made-up tagging studies over years, with known truth. They use no Fishstock code."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit, logit

FIRST_YEAR = 2031


@dataclass(frozen=True)
class Years:
    """`abundance` is at each year's first event; `survival` and `recruits` run to the next year's.

    `unusual` counts from 0 the year, if any, after which survival was out of the ordinary.
    """

    captures: pd.DataFrame
    abundance: list[int]
    survival: list[float]
    recruits: list[int]
    unusual: int | None = None


def over_years(
    draw: Generator,
    recaptures: tuple[float, float] = (30, 90),
    selectivity: tuple[float, float] = (0, 0),
    events: int = 1,
    shedding: tuple[float, float] = (0, 0),
    tagged: tuple[float, float] = (1, 1),
    fish: tuple[int, int] = (1500, 6000),
    years: tuple[int, int] = (5, 8),
    survival: tuple[float, float] = (0.5, 0.8),
    variation: tuple[float, float] = (0, 0.35),
    unusual_survival: tuple[float, float] | None = None,
    effort_sd: float = 0.25,
    refills: bool = False,
) -> Years:
    """Survival, recruitment and effort vary from year to year, and fish grow. Lost tags leave a scar.

    One year has `unusual_survival`, if that is given. In a stock that `refills`, recruits replace the dead.
    """
    size, span = int(draw.uniform(*fish)), int(draw.integers(years[0], years[1] + 1))
    usual, varies = draw.uniform(*survival), draw.uniform(*variation)
    slope, shed, tagging = (draw.uniform(*bounds) for bounds in (selectivity, shedding, tagged))
    chance = np.sqrt(draw.uniform(*recaptures) * (1 - usual) / usual / size / tagging) * 1.3
    longest, rate = draw.uniform(420, 520), draw.uniform(0.12, 0.3)
    # With one event a year, nothing can tell the last survival.
    unusual = int(draw.integers(span - 1 - (events == 1))) if unusual_survival else None

    def grown(length: np.ndarray, time: np.ndarray | float) -> np.ndarray:
        return longest - (longest - length) * np.exp(-rate * time * draw.gamma(16, 1 / 16, len(length)))

    length = grown(draw.normal(240, 22, size), draw.geometric(1 - usual, size) - 1)
    middle, spread = length.mean(), length.std()
    tag, issued, rows = np.zeros(size, dtype=int), 0, []
    truth: tuple[list[int], list[float], list[int]] = [], [], []
    for year in range(FIRST_YEAR, FIRST_YEAR + span):
        truth[0].append(len(length))
        for event in range(events):
            effort = logit(chance) + draw.normal(0, effort_sd)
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
        if unusual_survival and year - FIRST_YEAR == unusual:
            lives = draw.random(len(length)) < draw.uniform(*unusual_survival)
        recruits = int(((~lives).sum() if refills else size * (1 - usual)) * draw.lognormal(-0.05, 0.3))
        truth[1].append(float(lives.mean()))
        truth[2].append(recruits)
        tag = np.where((tag > 0) & (draw.random(len(tag)) < shed), -1, tag)
        length = np.append(grown(length[lives], 1), draw.normal(240, 22, recruits))
        tag = np.append(tag[lives], np.zeros(recruits, dtype=int))
    return Years(pd.concat(rows), *truth, unusual)


OVER_YEARS = {
    "One event a year": {},
    "Sparse: 5 to 15 recaptures a year": {"recaptures": (5, 15)},
    "Size-selective gear": {"selectivity": (0.3, 0.7)},
    "Two events a year": {"events": 2, "recaptures": (60, 150)},
    "A third to a half released untagged": {"tagged": (0.5, 0.67)},
    "5% to 15% of tags shed a year": {"shedding": (0.05, 0.15)},
    "Constant survival and effort": {"variation": (0, 0), "effort_sd": 0, "recaptures": (30, 200)},
    "Effort swings widely": {"effort_sd": 0.6},
    "Survival swings widely": {"variation": (0.4, 0.7)},
    "Ten to fourteen years": {"years": (10, 14)},
}
_DIE_OFF = {
    "survival": (0.65, 0.85),
    "variation": (0, 0.2),
    "unusual_survival": (0.2, 0.5),
    "recaptures": (30, 200),
}
WITH_AN_UNUSUAL_YEAR = {
    "Die-off": _DIE_OFF,
    "Die-off, two events a year": _DIE_OFF | {"events": 2},
    "Die-off, steady effort": _DIE_OFF | {"effort_sd": 0, "variation": (0, 0)},
    "Die-off, made up by recruits": _DIE_OFF | {"refills": True},
    "Die-off, 10 to 30 recaptures a year": _DIE_OFF | {"recaptures": (10, 30)},
    "A good year": _DIE_OFF | {"survival": (0.45, 0.6), "unusual_survival": (0.8, 0.92)},
    "Die-off, selective gear and shed tags": _DIE_OFF | {"selectivity": (0.3, 0.7), "shedding": (0.05, 0.15)},
    "Die-off, ten to fourteen years": _DIE_OFF | {"years": (10, 14)},
}
