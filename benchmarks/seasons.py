"""Made-up tagging studies within a season, with known truth. They use no Fishstock code."""

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit, logit

YEAR = 2031


def in_a_season(
    draw: Generator,
    time: tuple[float, float] = (0, 0),
    shyness: tuple[float, float] = (0, 0),
    differences: tuple[float, float] = (0, 0),
    selectivity: tuple[float, float] = (0, 0),
) -> tuple[pd.DataFrame, int]:
    """Four to six occasions. The effects are on the logit; `time` and `differences` are SDs."""
    size, occasions = int(draw.uniform(200, 900)), int(draw.integers(4, 7))
    length = draw.normal(300, 45, size)
    capture_logit = logit(draw.uniform(0.12, 0.28)) + draw.uniform(*differences) * draw.normal(size=size)
    capture_logit += draw.uniform(*selectivity) * (length - 300) / 45
    shy, by_day = draw.uniform(*shyness), draw.uniform(*time) * draw.normal(size=occasions)
    met, rows = np.zeros(size, dtype=bool), []
    for occasion in range(occasions):
        caught = draw.random(size) < expit(capture_logit + by_day[occasion] - shy * met)
        met |= caught
        columns = {
            "Event": occasion + 1,
            "Date": f"{YEAR}-06-{10 + occasion}",
            "Tag": np.arange(size) + 1,
        }
        rows.append(pd.DataFrame(columns | {"Fork Length (mm)": length.round().astype(int)})[caught])
    return pd.concat(rows), size


IN_A_SEASON = {
    "All fish and occasions alike (M0)": {},
    "Occasions differ (Mt)": {"time": (0.3, 0.6)},
    "Caught fish turn shy (Mb)": {"shyness": (0.5, 1.0)},
    "Fish differ (Mh)": {"differences": (0.5, 1.0)},
    "Occasions and fish differ": {"time": (0.3, 0.6), "differences": (0.5, 1.0)},
    "Occasions differ and fish turn shy": {"time": (0.2, 0.5), "shyness": (0.5, 1.0)},
    "Size-selective gear": {"time": (0, 0.4), "selectivity": (0.4, 0.8)},
}
