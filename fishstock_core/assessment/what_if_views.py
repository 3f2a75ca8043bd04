"""Further questions of the what-if model: risk against harvest, yield, influence, and a hindcast."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishstock_core.assessment.what_if import Comparison
from fishstock_core.assessment.what_if_inputs import RANGES
from fishstock_core.errors import attempt
from fishstock_core.estimate import Array
from fishstock_core.methods import projection
from fishstock_core.methods.per_recruit import per_recruit
from fishstock_core.methods.projection import Fishery, Future
from fishstock_core.study.model import Regulation, changed

_QUICK_DRAWS = 500
_PRESSURES = (0, 0.15, 0.3, 0.5, 0.75, 1, 1.3, 1.7, 2.2, 3, 4, 6, 10)


@dataclass(frozen=True, eq=False)
class Risk:
    """First-year harvest against the chance of meeting the objective, as the status quo's effort is scaled.

    `largest` is None when even no fishing falls short. `unbounded` means that every effort tried meets it.
    """

    harvest: Array
    chance: Array
    largest: float | None
    unbounded: bool


@dataclass(frozen=True, eq=False)
class Yield:
    """Rows are minimum lengths and columns fishing mortalities."""

    lengths: Array
    fishing: Array
    harvest: Array
    weight: Array
    spawners: Array
    now: tuple[float, float]


@dataclass(frozen=True)
class Influence:
    name: str
    low: float
    high: float
    chance_at_low: float
    chance_at_high: float


def risk_curve(comparison: Comparison) -> Risk:
    plan = comparison.plan
    outcomes = [
        comparison.outcome(plan.status_quo, comparison.scaled_future(p, plan.draws)) for p in _PRESSURES
    ]
    harvest = np.array([outcome.run.harvest[0].mean() for outcome in outcomes])
    chance = np.minimum.accumulate([outcome.chance for outcome in outcomes])
    wanted = plan.objective.chance
    largest = float(np.interp(-wanted, -chance, harvest)) if chance[0] >= wanted else None
    return Risk(harvest, chance, largest, bool(chance[-1] >= wanted))


def yield_surface(comparison: Comparison) -> Yield:
    """Weight goes as length cubed, and is shown against its largest value; spawners against no fishing."""
    stock, inputs = comparison.stock, comparison.inputs
    status_quo = comparison.fishery(comparison.plan.status_quo)
    current = float(np.median(comparison.future.catch_rate)) * status_quo.pressure * status_quo.keep_legal
    lengths = np.linspace(max(stock.smallest, stock.mean_length[0] * 0.8), stock.mean_length[-1], 25)
    fishing = np.linspace(0, max(1.0, 1.2 * current), 26)
    natural, keep = inputs["natural_mortality"], inputs["keep_share"]
    rows = []
    for length in lengths:
        fishery = Fishery(
            ((length, math.inf),), keep_legal=keep, release_mortality=status_quo.release_mortality
        )
        result = per_recruit(stock, fishery, fishing / keep, natural)
        # The mean length of an age's legal fish, from the tail of its normal distribution.
        z = np.minimum((length - stock.mean_length) / stock.sd_length, 8)
        tail = np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) / projection.share_longer(-z, np.ones(len(z)), 0)
        rows.append(
            (
                result.harvest,
                result.harvest_by_age @ (stock.mean_length + stock.sd_length * tail) ** 3,
                result.spawners,
            )
        )
    harvest, weight, spawners = np.array(rows).swapaxes(0, 1)
    limit = max(status_quo.legal[0][0] if status_quo.legal else 0, lengths[0])
    return Yield(
        lengths,
        fishing,
        harvest,
        weight / weight.max(),
        spawners / max(spawners[0, 0], 1e-12),
        (current, limit),
    )


def influences(comparison: Comparison, index: int) -> tuple[float, list[Influence]]:
    """The chance of meeting the objective under one scenario (0 is the status quo), as
    each input moves alone.
    """
    inputs = comparison.inputs
    held = comparison.plan.entered | {"recruits": inputs["recruits"]}
    base = changed(comparison.plan, draws=min(comparison.plan.draws, _QUICK_DRAWS), entered=held)
    scenario = (base.status_quo, *base.proposals)[index]

    def chance(regulation: Regulation = scenario, **changes: Any) -> float | str:
        return attempt(lambda: comparison.with_plan(changed(base, **changes)).outcome(regulation).chance)

    spans = {name: inputs[f"{name}_se"] / inputs[name] for name in ("abundance", "natural_mortality")}
    spans |= {"recruits": 0.25, "harvest": 0.25, "asymptote": 0.05, "keep_share": 0.5}
    trials: dict[str, list[tuple[float, float | str]]] = {}
    for name, span in spans.items():
        ends = np.clip([inputs[name] * (1 - span), inputs[name] * (1 + span)], *RANGES[name]).tolist()
        fixed = {"natural_mortality": inputs["natural_mortality"]} if name != "natural_mortality" else {}
        trials[name] = [(value, chance(entered=held | fixed | {name: value})) for value in ends]
    for name, ends in (
        (
            "release_mortality",
            [scenario.release_mortality / 2, min(max(scenario.release_mortality * 3, 0.1), 1)],
        ),
        ("noncompliance", [scenario.noncompliance, min(scenario.noncompliance + 0.2, 1)]),
        ("effort_change", [max(scenario.effort_change - 0.25, -1), min(scenario.effort_change + 0.25, 3)]),
    ):
        trials[name] = [(value, chance(changed(scenario, **{name: value}))) for value in ends]
    found = [
        Influence(name, low, high, a, b)
        for name, ((low, a), (high, b)) in trials.items()
        if not isinstance(a, str) and not isinstance(b, str)
    ]
    centre = comparison.with_plan(base).outcome(scenario).chance
    return centre, sorted(found, key=lambda i: -abs(i.chance_at_high - i.chance_at_low))


def hindcast(comparison: Comparison) -> dict[int, tuple[float, float]]:
    """All fish and mature fish, with the model run from the series' first year.

    It takes each year's own harvest and recruits, and no length limits.
    """
    series, inputs = comparison.evidence.series, comparison.inputs
    abundance = series.of("abundance")
    year = min(abundance, default=0)
    if year not in abundance:
        return {}
    fish = abundance[year].value * comparison.age_shares(series.ages.get(year))[0][None, :]
    natural, found = np.array([inputs["natural_mortality"]]), {year: fish[0]}
    while (row := series.years.get(year)) and row.recruits and row.harvest is not None:
        rate = projection.calibrate(
            comparison.stock, Fishery(), fish, natural, row.harvest * inputs["harvest_share"]
        )
        fish = projection.project(
            comparison.stock, Fishery(), Future(fish, natural, rate, np.array([[max(row.recruits.value, 0)]]))
        ).fish[1]
        year += 1
        found[year] = fish[0]
    return {
        year: (float(x.sum()), float(x @ comparison.stock.mature))
        for year, x in found.items()
        if len(found) > 2
    }
