"""How well Fishstock copes with what crews do: `python -m benchmarks.field_practice [RUNS [FIRST_SEED]]`.

Ages are taken by length class, small fish go untagged, tagged salmon drop back, and studies are of the
planner's size. Each run draws its own stock, sample sizes and effects, with none of Fishstock's code.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.special import expit

import fishstock_core as fs
from benchmarks import studies
from benchmarks.tables import write_table
from fishstock_core.assessment import Assessment
from fishstock_core.methods.two_event.sample_size import equal_samples, precision_of
from fishstock_core.methods.two_event.tagging_edge import tagging_edge

Array = NDArray[np.float64]
Row = tuple[str, str, str]
LENGTH = "Fork Length (mm)"
PUBLISHED_SEED = 10_000


@dataclass(frozen=True)
class AgedStudy:
    """`old_share` of the stock is of `old_age` or over. `mean_lengths` are the stock's, by age."""

    captures: pd.DataFrame
    old_age: int
    old_share: float
    mean_lengths: pd.Series


def field_sheet(caught: NDArray[np.bool_], **columns: NDArray[np.generic]) -> pd.DataFrame:
    """A row for each capture, from whether each fish was `caught` in each event."""
    tags = np.where(caught[0], (1000 + np.cumsum(caught[0])).astype(str), "")
    frames = [
        pd.DataFrame({"Event": event + 1, "Date": studies.JUNE + 14 * event, "Tag": tags, **columns})[
            in_event
        ]
        for event, in_event in enumerate(caught)
    ]
    return pd.concat(frames, ignore_index=True)


def aged_study(draw: Generator, at_random: bool = False) -> AgedStudy:
    """A quota of fish is aged in each length class; or else as many, at random."""
    size = int(draw.uniform(4000, 12_000))
    ages = 1 + np.minimum(draw.geometric(draw.uniform(0.25, 0.4), size), 14)
    curve = draw.uniform(420, 700) * -np.expm1(-draw.uniform(0.15, 0.3) * (ages + 0.5))
    lengths = np.round(curve * draw.normal(1, draw.uniform(0.05, 0.09), size))
    chances = np.sqrt(draw.uniform(60, 200) / size) * np.ones((2, 1))
    captures = field_sheet(draw.random((2, size)) < chances, **{LENGTH: lengths, "Age": ages})
    first_caught = captures[(captures.Event == 1) | (captures.Tag == "")].sample(frac=1, random_state=draw)
    width, quota = ((10, 5), (10, 10), (20, 10), (25, 10), (25, 15), (50, 20))[draw.integers(6)]
    chosen = first_caught.groupby(first_caught[LENGTH] // width).head(quota).index
    if at_random:
        chosen = first_caught.index[: len(chosen)]
    captures["Age"] = captures.Age.astype(str).where(captures.index.isin(chosen), "")
    old_age = int(np.quantile(ages, draw.uniform(0.8, 0.92))) + 1
    return AgedStudy(
        captures, old_age, float((ages >= old_age).mean()), pd.Series(lengths).groupby(ages).mean()
    )


def old_share(classes: list[dict[str, float]], old_age: int) -> float:
    return sum(age["proportion"] for age in classes if int(age["class"]) >= old_age)


def age_rows(draws: Callable[[], Iterator[Generator]]) -> Iterator[Row]:
    paths: dict[str, Callable[[pd.DataFrame], Assessment]] = {
        "the agency's estimate": lambda fish: fs.assess(fish, estimate="agency"),
        "the model's": lambda fish: fs.assess(fish, estimate="model"),
        "a sample with no marks": lambda fish: fs.assess(fish[fish.Event == 1][["Date", LENGTH, "Age"]]),
    }
    for path, assess in paths.items():
        errors = []
        for study in map(aged_study, draws()):
            ages = assess(study.captures).to_dict()["composition"]["age"]
            errors.append(100 * (old_share(ages, study.old_age) - study.old_share))
        result = f"bias {np.mean(errors):+.1f}, RMSE {np.sqrt(np.mean(np.square(errors))):.1f}"
        yield (
            f"Ages by length class: {path}",
            "Old fish, in points; within 3",
            f"{result}; {np.mean(np.abs(errors) <= 3):.0%}",
        )
    keyed = [_has(fs.assess(aged_study(draw, at_random=True).captures), "age_length_key") for draw in draws()]
    yield "Ages at random", "A key is used", f"{np.mean(keyed):.0%}"


def tagged_from(draw: Generator) -> tuple[pd.DataFrame, int]:
    """A study whose first crew wrote down no small fish, but for a few; and their minimum length."""
    stock = studies.Stock(draw).sloped((0, 0.4), (0, 0.4))
    minimum = int(np.quantile(stock.length, draw.uniform(0.12, 0.45)) // 5 * 5)
    caught = draw.random((2, stock.n)) < expit(stock.favour + np.log(draw.uniform(50, 200) / stock.n) / 2)
    as_judged = draw.normal(stock.length, draw.choice([0, 2, 5]))
    caught[0] &= (np.round(as_judged) >= minimum) | (draw.random(stock.n) < draw.choice([0, 0.01, 0.03]))
    return field_sheet(caught, **{LENGTH: np.round(stock.length)}), minimum


def steep_first_gear(draw: Generator) -> pd.DataFrame:
    """No minimum, but a first gear whose catch rises from 5% to 95% of its full rate over 90 to 180 mm."""
    stock = studies.Stock(draw)
    rise = expit((stock.length - np.quantile(stock.length, draw.uniform(0.1, 0.5))) / draw.uniform(15, 30))
    chances = np.sqrt(draw.uniform(60, 200) / stock.n) * np.array([rise, np.ones(stock.n)])
    return field_sheet(draw.random((2, stock.n)) < chances, **{LENGTH: np.round(stock.length)})


def edge_in(captures: pd.DataFrame) -> float | None:
    marked, examined = (captures[LENGTH][captures.Event == event].to_numpy(dtype=float) for event in (1, 2))
    return tagging_edge(marked, examined)


def minimum_rows(draws: Callable[[], Iterator[Generator]]) -> Iterator[Row]:
    misses = np.array([(edge_in(fish) or np.nan) - minimum for fish, minimum in map(tagged_from, draws())])
    noticed = f"{np.isfinite(misses).mean():.0%}; {np.mean(np.abs(misses) <= 5):.0%}"
    yield "A tagging minimum, often blurred", "Noticed; and within 5 mm", noticed
    steep = [edge_in(steep_first_gear(draw)) is not None for draw in draws()]
    yield "None, but a steeply selective first gear", "One is proposed", f"{np.mean(steep):.1%}"
    others = [
        edge_in(scenario(draw).captures) is not None
        for scenario in studies.SCENARIOS.values()
        for draw in draws()
    ]
    yield "None, in every two-event scenario", "One is proposed", f"{np.mean(others):.1%}"


def fallback_rows(draws: Callable[[], Iterator[Generator]]) -> Iterator[Row]:
    """The rate is estimated from 60 to 200 radio tags, put on other fish."""
    errors, held = [], []
    for draw in draws():
        size, rate, radios = int(draw.uniform(4000, 20_000)), draw.uniform(0.08, 0.3), draw.integers(60, 200)
        caught = draw.random((2, size)) < np.sqrt(draw.uniform(80, 300) / size)
        dropped = caught[0] & (draw.random(size) < rate)
        caught[1] &= ~dropped
        seen = draw.binomial(radios, rate) / radios
        sheet = field_sheet(caught, **{LENGTH: np.round(draw.normal(750, 70, size))})
        run = fs.assess(sheet, fallback=(seen, np.sqrt(seen * (1 - seen) / radios))).abundance
        assert run is not None
        low, high = run.interval()
        errors.append(run.value / (size - dropped.sum()) - 1)
        held.append(low <= size - dropped.sum() <= high)
    yield (
        "Fallback, with its rate from radio tags",
        "Bias; coverage",
        f"{np.mean(errors):+.0%}; {np.mean(held):.0%}",
    )


def planned_rows(draws: Callable[[], Iterator[Generator]]) -> Iterator[Row]:
    plans = (
        ("The planner's size", 1.0, False),
        ("The same, with five sections and sex that do not matter", 1.0, True),
        ("Half the planner's size", 0.5, False),
    )
    for title, scale, has_strata in plans:
        met, warned = [], []
        for draw in draws():
            size = int(np.exp(draw.uniform(np.log(1000), np.log(30_000))))
            handled = round(scale * equal_samples(size, 0.25, 0.95))
            caught = np.array([draw.permutation(size) < handled for _ in range(2)])
            columns: dict[str, NDArray[np.generic]] = {LENGTH: np.round(draw.normal(330, 45, size))}
            if has_strata:
                columns |= {"Section": draw.integers(1, 6, size), "Sex": draw.choice(["F", "M"], size)}
            assessment = fs.assess(field_sheet(caught, **columns))
            assert assessment.abundance is not None
            met.append(precision_of(assessment.abundance, 0.25, 0.95).is_met)
            warned.append(any(caution.severity != "note" for caution in assessment.cautions))
        yield title, "Meets ±25%; warned", f"{np.mean(met):.0%}; {np.mean(warned):.0%}"


def _has(assessment: Assessment, kind: str) -> bool:
    return any(caution.kind == kind for caution in assessment.cautions)


def main(runs: int = 200, first_seed: int = PUBLISHED_SEED) -> None:
    def draws() -> Iterator[Generator]:
        return map(np.random.default_rng, range(first_seed, first_seed + runs))

    rows = [row for part in (age_rows, minimum_rows, fallback_rows, planned_rows) for row in part(draws)]
    write_table("validation.md", "field-practice", ("Study", "Measure", f"Result of {runs} runs"), rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
