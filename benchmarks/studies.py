"""Made-up two-event studies with known truth. Each run draws its own stock, sample sizes and effects.

Nothing here uses Fishstock's code, and the gear follows curves that its model does not contain.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import expit

Array = NDArray[np.float64]
JUNE = np.datetime64("2031-06-02")


@dataclass(frozen=True)
class Simulated:
    """`total` and `large_share` are of the fish that had reached `min_length` at the first event."""

    captures: pd.DataFrame
    total: int
    large: int
    large_share: float
    min_length: int | None

    @property
    def file(self) -> bytes:
        return b"Made-up fish from a simulation\n" + self.captures.to_csv(index=False).encode()


class Stock:
    """A stock, to which a scenario adds effects. `favour` holds each event's effects on the logit."""

    def __init__(self, draw: Generator, fish: tuple[int, int] = (4000, 25_000)) -> None:
        self.draw = draw
        self.n = int(np.exp(draw.uniform(*np.log(fish))))
        shapes = (
            lambda: 200 + draw.gamma(shape := draw.uniform(2.5, 7), 50 / np.sqrt(shape), self.n),
            lambda: draw.normal(340, draw.uniform(35, 55), self.n),
            lambda: draw.lognormal(np.log(320), draw.uniform(0.12, 0.2), self.n),
        )
        self.length = shapes[draw.integers(3)]()
        self.favour = np.zeros((2, self.n))
        self.day = np.array([draw.integers(0, 5, self.n), draw.integers(14, 19, self.n)])
        self.growth, self.recorded_from = np.zeros(self.n), 0
        self.areas: NDArray[np.str_] | None = None
        self.sex: NDArray[np.str_] | None = None
        self.gears: NDArray[np.str_] | None = None

    @property
    def z(self) -> Array:
        return (self.length - self.length.mean()) / self.length.std()

    def between(self, low: float, high: float) -> float:
        return float(self.draw.uniform(low, high))

    def sloped(self, first: tuple[float, float], second: tuple[float, float]) -> "Stock":
        self.favour += np.outer([self.between(*first), self.between(*second)], self.z)
        return self

    def in_sections(self, names: list[str], moving: float, spread: float, sizes_differ: float) -> "Stock":
        """Sections differ in catchability, mostly alike in both events. Movers go to a neighbour."""
        draw, count = self.draw, len(names)
        suits = np.log(draw.dirichlet([6] * count)) + np.outer(self.z, draw.normal(0, sizes_differ, count))
        first = (suits + draw.gumbel(size=(self.n, count))).argmax(axis=1)
        second = first + np.where(draw.random(self.n) < moving, draw.choice([-1, 1], self.n), 0)
        second = np.where((second < 0) | (second == count), 2 * first - second, second)
        effect = draw.normal(size=count)
        effect = spread * ((effect - effect.mean()) / effect.std() + draw.normal(0, 0.3, (2, count)))
        self.favour += [effect[0, first], effect[1, second]]
        self.areas = np.array(names)[[first, second]]
        return self

    def sexed(self) -> "Stock":
        self.sex = np.where(self.draw.random(self.n) < self.between(0.35, 0.65), "F", "M")
        return self

    def in_habitats(self, gears: list[str], moving: float, ratio: float, sizes_differ: float = 0) -> "Stock":
        """Each gear fishes its own habitat. The first takes `ratio` times the share that the last does."""
        draw, count = self.draw, len(gears)
        suits = np.log(draw.dirichlet([6] * count)) + np.outer(self.z, draw.normal(0, sizes_differ, count))
        first, anywhere = ((suits + draw.gumbel(size=(self.n, count))).argmax(axis=1) for _ in range(2))
        second = np.where(draw.random(self.n) < moving, anywhere, first)
        effect = np.linspace(np.log(ratio), 0, count) + draw.normal(0, 0.15, (2, count))
        self.favour += [effect[0, first], effect[1, second]]
        self.gears = np.array(gears)[[first, second]]
        return self

    def fished_side_by_side(self, slopes: tuple[float, float]) -> "Stock":
        """Two gears reach every fish, and each has its own slope with length."""
        takes = np.exp(np.outer(slopes, self.z) + self.draw.normal(0, 0.3, (2, 1)))
        self.favour += np.log(takes.sum(axis=0))
        self.gears = np.where(
            self.draw.random((2, self.n)) < takes[0] / takes.sum(axis=0), "Seine", "Gillnet"
        )
        return self

    def fished(
        self, recaptures: tuple[float, float] = (60, 200), share: float = 0, min_length: int | None = None
    ) -> Simulated:
        """Effort is set to catch `share` of the stock in each event, or else to give about `recaptures`."""
        draw, counted = self.draw, np.round(self.length) >= (min_length or 0)
        uneven, wanted = self.between(-0.3, 0.3), self.between(*recaptures)

        def chances(effort: float) -> Array:
            return expit(self.favour + effort + np.array([[uneven], [-uneven]]))

        def surplus(effort: float) -> float:
            p = chances(effort)
            return float(p.mean() - share if share else (p[0] * p[1])[counted].sum() - wanted)

        caught = draw.random((2, self.n)) < chances(brentq(surplus, -15, 15, xtol=0.01))
        measured = np.round(draw.normal([self.length, self.length + self.growth], 2)).astype(int)
        caught &= measured >= self.recorded_from
        tag = np.cumsum(caught[0]).astype(str)
        shed = draw.random(self.n) < self.between(0, 0.08)
        tags = tag, np.where(caught[0], np.where(shed, "TL", tag), "")
        frames = []
        for event in (0, 1):
            columns = {
                "Event": event + 1,
                "Date": JUNE + self.day[event],
                "Tag": tags[event],
                "Fork Length (mm)": measured[event],
            }
            columns |= {} if self.areas is None else {"Section": self.areas[event]}
            columns |= {} if self.sex is None else {"Sex": self.sex}
            columns |= {} if self.gears is None else {"Gear": self.gears[event]}
            frames.append(pd.DataFrame(columns)[caught[event]])
        lengths = np.round(self.length[counted])
        large = int(np.quantile(lengths, self.between(0.6, 0.85)) // 5 * 5)
        captures = pd.concat(frames, ignore_index=True)
        return Simulated(captures, len(lengths), large, float((lengths >= large).mean()), min_length)


def _even(draw: Generator) -> Simulated:
    return Stock(draw).fished((30, 200))


def _even_sections(draw: Generator) -> Simulated:
    return Stock(draw).in_sections(["1", "2", "3", "4"], draw.uniform(0.05, 0.3), 0, 0).fished()


def _one_event(draw: Generator) -> Simulated:
    return Stock(draw).sloped(*draw.permutation([(0, 0), (0.3, 0.7)])).fished()


def _mild(draw: Generator) -> Simulated:
    return Stock(draw).sloped((0.15, 0.35), (0.15, 0.35)).fished()


def _dome(draw: Generator) -> Simulated:
    stock = Stock(draw)
    peak, width = stock.between(-0.3, 0.5), stock.between(0.9, 1.4)
    for favour in stock.favour:
        favour += np.log(0.04 + np.exp(-(((stock.z - peak - stock.between(-0.2, 0.2)) / width) ** 2) / 2))
    return stock.fished()


def _plateau(draw: Generator) -> Simulated:
    stock = Stock(draw)
    stock.favour += np.log(0.08 + expit((stock.z - stock.between(-0.8, 0.2)) / stock.between(0.25, 0.6)))
    return stock.fished()


def _small_lake(draw: Generator) -> Simulated:
    return Stock(draw, (400, 2000)).sloped((0.4, 0.9), (0.4, 0.9)).fished(share=draw.uniform(0.25, 0.35))


def _sparse(draw: Generator) -> Simulated:
    return Stock(draw).sloped((0.3, 0.7), (0.3, 0.7)).fished((30, 50))


def _opposite(draw: Generator) -> Simulated:
    return Stock(draw).sloped(*draw.permutation([(0.3, 0.7), (-0.7, -0.3)])).fished()


def _area_and_size(draw: Generator) -> Simulated:
    names = list(draw.permutation(["Bridge", "Canyon", "Flats", "Outlet"])[: draw.integers(2, 5)])
    stock = Stock(draw).sloped((0.25, 0.6), (0.25, 0.6))
    return stock.in_sections(names, stock.between(0.02, 0.15), stock.between(0.3, 0.6), 0.3).fished()


def _salmon_run(draw: Generator) -> Simulated:
    """Fish pass the marking site over six weeks. The river's stage drifts, and acts on both sites."""
    stock = Stock(draw, (8000, 40_000))
    stock.length = draw.normal(780, 80, stock.n)
    arrival = 42 * draw.beta(*draw.uniform(1.8, 3, 2), stock.n)
    travel = draw.gamma(shape := stock.between(5, 12), stock.between(7, 14) / shape, stock.n)
    stock.day = np.array([arrival, arrival + 1 + travel]).astype(int)
    drift = draw.choice([-1, 1]) * stock.between(0.2, 0.6)
    for favour, day in zip(stock.favour, stock.day):
        favour += drift * (day - day.mean()) / day.std() + draw.normal(0, 0.25, day.max() // 7 + 1)[day // 7]
    return stock.fished((100, 300))


def _growth(draw: Generator) -> Simulated:
    """In half of the runs the crews wrote down no fish under the minimum length."""
    stock = Stock(draw)
    room = np.maximum(600 - stock.length, 0) / (600 - stock.length.mean())
    stock.growth = stock.between(10, 30) * room * draw.gamma(9, 1 / 9, stock.n)
    stock.day[1] += 75
    shortest = int(np.quantile(stock.length, stock.between(0.2, 0.5)) // 10 * 10)
    stock.recorded_from = shortest * int(draw.integers(2))
    return stock.fished(min_length=shortest)


def _bimodal(draw: Generator) -> Simulated:
    stock = Stock(draw)
    old = draw.random(stock.n) < stock.between(0.3, 0.55)
    stock.length = np.where(old, draw.normal(390, 35, stock.n), draw.normal(255, 22, stock.n))
    return stock.sloped((0.25, 0.7), (0.25, 0.7)).fished()


def _carcasses(draw: Generator) -> Simulated:
    """Females are larger, and stay by their redds to be found. The marking gear has its own bias."""
    stock = Stock(draw, (2000, 12_000))
    female = draw.random(stock.n) < stock.between(0.3, 0.55)
    stock.length = np.where(female, draw.normal(840, 55, stock.n), draw.normal(720, 105, stock.n))
    stock.sex = np.where(female, "F", "M")
    stock.favour += np.outer([stock.between(-0.5, 0.7), stock.between(0.5, 1.2)], female)
    return stock.sloped((-0.1, 0.3), (0.1, 0.5)).fished()


def _river(sections: int) -> Callable[[Generator], Simulated]:
    def study(draw: Generator) -> Simulated:
        stock, names = Stock(draw).sloped((0, 0.4), (0, 0.4)), [str(i + 1) for i in range(sections)]
        stock.in_sections(names, stock.between(0.15, 0.35), stock.between(0.3, 0.7), 0.2)
        return stock.fished((100, 300))

    return study


def _even_sections_and_sex(draw: Generator) -> Simulated:
    stock = Stock(draw, (2000, 12_000)).sexed()
    return stock.in_sections(list("12345"), stock.between(0, 0.3), 0, 0).fished((40, 90))


def _even_gears(draw: Generator) -> Simulated:
    return Stock(draw).fished_side_by_side((0, 0)).fished((40, 200))


def _gears_by_habitat(draw: Generator) -> Simulated:
    stock = Stock(draw, (3000, 15_000))
    return stock.in_habitats(["Fyke net", "Gillnet"], stock.between(0, 0.2), stock.between(2.5, 6)).fished()


def _gears_by_size(draw: Generator) -> Simulated:
    stock = Stock(draw)
    return stock.fished_side_by_side((stock.between(-0.8, 0), stock.between(0.4, 1.1))).fished()


def _even_sparse(draw: Generator) -> Simulated:
    stock = Stock(draw, (600, 5000)).sexed()
    return stock.in_sections(["Bridge", "Flats", "Outlet"], stock.between(0, 0.5), 0, 0).fished((15, 40))


def _three_gears_in_sections(draw: Generator) -> Simulated:
    stock = Stock(draw).sloped((0, 0.3), (0, 0.3))
    stock.in_sections(list("123"), stock.between(0.05, 0.3), stock.between(0, 0.3), 0.2)
    gears = ["Hoop trap", "Seine", "Hook and line"]
    return stock.in_habitats(gears, stock.between(0.05, 0.4), stock.between(2, 5), 0.4).fished((100, 300))


def _mild_sections(draw: Generator) -> Simulated:
    stock = Stock(draw).sexed()
    return stock.in_sections(list("1234"), stock.between(0, 0.15), stock.between(0.15, 0.35), 0).fished(
        (40, 120)
    )


# Nothing in these makes one fish easier to catch than another.
CLEAN = {
    "No selectivity": _even,
    "No selectivity, four sections": _even_sections,
    "No selectivity, five sections and sex": _even_sections_and_sex,
    "No selectivity, two gears": _even_gears,
    "No selectivity, 15 to 40 recaptures †": _even_sparse,
}
# Those with a dagger played no part in tuning.
SCENARIOS = CLEAN | {
    "Selectivity in one event": _one_event,
    "Mild selectivity in both events": _mild,
    "Dome-shaped selectivity in both": _dome,
    "Selectivity that levels off": _plateau,
    "Small lake, 30% sampled, rising selectivity": _small_lake,
    "Rising selectivity, about 40 recaptures": _sparse,
    "Opposite selectivity": _opposite,
    "Area and size effects together": _area_and_size,
    "A six-week salmon run": _salmon_run,
    "Growth across the minimum length": _growth,
    "Bimodal lengths": _bimodal,
    "Sex-selective carcasses": _carcasses,
    "River of 6 sections": _river(6),
    "River of 10 sections": _river(10),
    "Sections that differ a little †": _mild_sections,
    "Two gears, each in its own habitat": _gears_by_habitat,
    "Two gears that take different sizes": _gears_by_size,
    "Three gears in three sections †": _three_gears_in_sections,
}


def simulated(scenario: str, seed: int) -> Simulated:
    return SCENARIOS[scenario](np.random.default_rng([seed, *scenario.encode()]))
