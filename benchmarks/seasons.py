"""Made-up tagging studies within a season, with known truth. They use no Fishstock code."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit, logit

YEAR = 2031
Range = tuple[float, float]


@dataclass(frozen=True)
class Season:
    """`caught` is [fish, occasion]. `size` fish were there at first. `length` is None if none is measured."""

    caught: np.ndarray
    length: np.ndarray | None
    size: int


def season(
    draw: Generator,
    time: Range = (0, 0),
    shyness: Range = (0, 0),
    differences: Range = (0, 0),
    selectivity: Range = (0, 0),
    *,
    fish: Range = (200, 900),
    occasions: tuple[int, int] = (4, 6),
    recaptures: Range | None = None,
    last_effort: Range | None = None,
    two_kinds: bool = False,
    deaths: Range | None = None,
    arrivals: Range | None = None,
    measured: bool = True,
) -> Season:
    """The effects are on the logit; `time` and `differences` are SDs.

    With `recaptures`, effort is set to give about so many, and they and the `fish` are drawn on the log
    scale. Effort changes steadily to `last_effort` times the first. `deaths` and `arrivals` are the shares of
    the fish that leave and enter in the course of the study.
    """
    size = int(_log_uniform(draw, fish) if recaptures else draw.uniform(*fish))
    days = int(draw.integers(occasions[0], occasions[1] + 1))
    length, chance = draw.normal(300, 45, size), draw.uniform(0.12, 0.28)
    if recaptures:
        chance = min(np.sqrt(2 * _log_uniform(draw, recaptures) / size / days / (days - 1)), 0.45)
    spread, of_fish = draw.uniform(*differences), draw.normal(size=size)
    capture_logit = logit(chance) + spread * (np.sign(of_fish) if two_kinds else of_fish)
    capture_logit += draw.uniform(*selectivity) * (length - 300) / 45
    shy, by_day = draw.uniform(*shyness), draw.uniform(*time) * draw.normal(size=days)
    if last_effort:
        by_day += np.log(_log_uniform(draw, last_effort)) * np.linspace(-0.5, 0.5, days)
    present = _staying(draw, size, days, deaths) & _staying(draw, size, days, arrivals)[:, ::-1]
    caught = np.zeros((size, days), dtype=bool)
    for day in range(days):
        chances = expit(capture_logit + by_day[day] - shy * caught.any(axis=1))
        caught[:, day] = (draw.random(size) < chances) & present[:, day]
    return Season(caught, length.round() if measured else None, int(present[:, 0].sum()))


def in_a_season(draw: Generator, **effects: Any) -> tuple[pd.DataFrame, int]:
    """A `season` as the crew would write it down, and the true number of fish."""
    study = season(draw, **effects)
    day, fish = np.nonzero(study.caught.T)
    dates = [f"{YEAR}-06-{10 + number}" for number in day]
    captures = pd.DataFrame({"Event": day + 1, "Date": dates, "Tag": fish + 1})
    if study.length is not None:
        captures["Fork Length (mm)"] = study.length[fish].astype(int)
    return captures, study.size


def _log_uniform(draw: Generator, bounds: Range) -> float:
    return float(np.exp(draw.uniform(*np.log(bounds))))


def _staying(draw: Generator, size: int, days: int, leaving: Range | None) -> np.ndarray:
    """Whether each fish is still there on each day, if this share leaves at a steady rate."""
    if leaving is None:
        return np.ones((size, days), dtype=bool)
    return draw.random((size, 1)) < (1 - draw.uniform(*leaving)) ** np.linspace(0, 1, days)


_ANY_SIZE = {"fish": (100, 20_000), "occasions": (3, 10), "recaptures": (15, 500), "measured": False}
_LARGE = {"fish": (2000, 8000), "occasions": (5, 8), "measured": False}
_UNEQUAL = {"time": (0.2, 0.6)}
IN_A_SEASON: dict[str, dict[str, Any]] = {
    "All fish and occasions alike (M0)": {},
    "Occasions differ (Mt)": {"time": (0.3, 0.6)},
    "M0, any size, no lengths": _ANY_SIZE,
    "Mt, any size, no lengths": _ANY_SIZE | _UNEQUAL,
    "Mt, sparse": _ANY_SIZE | _UNEQUAL | {"recaptures": (12, 50), "measured": True},
    "Effort falls steadily": _ANY_SIZE | {"time": (0, 0.2), "last_effort": (0.25, 0.7)},
    "Effort rises steadily": _ANY_SIZE | {"time": (0, 0.2), "last_effort": (1.4, 4)},
    "Caught fish turn shy (Mb)": {"shyness": (0.5, 1.0)},
    "Fish differ (Mh)": {"differences": (0.5, 1.0)},
    "Occasions and fish differ": {"time": (0.3, 0.6), "differences": (0.5, 1.0)},
    "Occasions differ and fish turn shy": {"time": (0.2, 0.5), "shyness": (0.5, 1.0)},
    "Size-selective gear": {"time": (0, 0.4), "selectivity": (0.4, 0.8)},
    "Mb, any size, no lengths": _ANY_SIZE | {"shyness": (0.4, 1.2)},
    "Mth, any size, no lengths": _ANY_SIZE | _UNEQUAL | {"differences": (0.4, 1.2)},
    "Fish turn very shy": {"shyness": (1.0, 1.6), "measured": False},
    "Fish differ greatly, many occasions": {
        "differences": (1.0, 1.5),
        "occasions": (6, 10),
        "measured": False,
    },
    "Occasions differ and fish turn shy, large": _UNEQUAL | _LARGE | {"shyness": (0.5, 1.0)},
    "Fish of two kinds": {"differences": (0.5, 1.0), "two_kinds": True},
    "Fish differ, large": _LARGE | {"differences": (0.3, 0.9)},
}
# No constant of the method was chosen on these.
NEVER_TUNED_ON: dict[str, dict[str, Any]] = {
    "Mt, 5,000 to 20,000 measured fish": _UNEQUAL | {"fish": (5000, 20_000), "recaptures": (50, 400)},
    "Mt, 100 to 250 fish on three occasions": _UNEQUAL | {"fish": (100, 250), "occasions": (3, 3)},
    "Caught fish come back for more": {"shyness": (-1.0, -0.5)},
    "Fish differ, and the gear selects": {"differences": (0.4, 0.8), "selectivity": (0.3, 0.6)},
}
NOT_CLOSED: dict[str, dict[str, Any]] = {
    "30% to 50% die": {"time": (0, 0.4), "deaths": (0.3, 0.5)},
    "30% to 50% arrive late": {"time": (0, 0.4), "arrivals": (0.3, 0.5)},
    "Both": {"time": (0, 0.4), "deaths": (0.3, 0.5), "arrivals": (0.3, 0.5)},
}
