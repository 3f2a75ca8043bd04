"""The parts of an open population's audit that are the same whichever model was fitted."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from fishstock_core.estimate import Array, Estimate, proportion
from fishstock_core.methods.contingency import ChiSquare
from fishstock_core.methods.open.goodness_of_fit import OpenFit
from fishstock_core.methods.open.open_counts import OpenCounts
from fishstock_core.survey.audit import CaptureProfile, FittedCount, FitTest, ReducedData
from fishstock_core.survey.designs.open.likelihood_fits import OpenFits
from fishstock_core.survey.designs.open.period_tallies import FollowedFish
from fishstock_core.survey.fish.sampled_fish import labels_in

M_ARRAY = "Next captures of the fish released (the m-array)"
OBSERVED = "Observed, of fish known to be alive"
_OBSERVED_NOTE = (
    "A plot marked “Observed” is not a term of the model. It gives the share caught among the fish that were "
    "seen both before and after an occasion, by their area, gear or length when first caught."
)
_COMPONENTS = {
    1: "Whether new and old tags come back alike",
    2: "Whether missed and caught fish come back alike",
}
_LEAST_EXPECTED = 2
_MOST_LEVELS, _LENGTH_CLASSES = 20, 5


def m_array_fit(
    names: Sequence[str], released: Array, observed: Array, expected: Array, parameters: float, fit: OpenFit
) -> tuple[tuple[FittedCount, ...], tuple[FitTest, ...]]:
    """The m-array beside the model's, and the tests of fit. Both arrays are [release, next capture].

    The first test is Pearson's on these cells and the fish never seen again. The rest are those of `fit`.
    """
    counts, statistic = [], 0.0
    for release in np.flatnonzero(released[:-1]).tolist():
        cells = list(
            _cells_of_release(names[release:], observed[release, release:], expected[release, release:])
        )
        counts += cells
        never_expected = released[release] - expected[release].sum()
        statistic += (expected[release].sum() - observed[release].sum()) ** 2 / max(never_expected, 1)
        statistic += sum((cell.observed - cell.expected) ** 2 / max(cell.expected, 1) for cell in cells)
    tests = {name: fit.total(component) for component, name in _COMPONENTS.items()}
    if (df := round(len(counts) - parameters)) > 0:
        tests = {"The m-array against the model's": ChiSquare(float(statistic), df), **tests}
    return tuple(counts), tuple(
        FitTest(name, test.statistic, test.df, test.p) for name, test in tests.items() if test
    )


def _cells_of_release(names: Sequence[str], observed: Array, expected: Array) -> Iterator[FittedCount]:
    """One row of the m-array, from its release on. Late cells that expect too few fish are pooled."""
    for later in range(1, len(names)):
        label = f"{names[0]} to {names[later]}"
        if later < len(names) - 1 and expected[later + 1 :].sum() < _LEAST_EXPECTED:
            yield FittedCount(
                M_ARRAY, f"{label} or later", float(observed[later:].sum()), float(expected[later:].sum())
            )
            return
        yield FittedCount(M_ARRAY, label, float(observed[later]), float(expected[later]))


def profile_by(grouping: str | None) -> Literal["area", "sex", "group"]:
    """What a `CaptureProfile` of these groups is by."""
    if grouping == "area":
        return "area"
    return "sex" if grouping == "sex" else "group"


def chances_and_limits(rates: Sequence[Estimate]) -> Array:
    """The three rows of a `CaptureProfile`: the values, and their lower and upper limits."""
    return np.array([(rate.value, *rate.interval()) for rate in rates]).T


def observed_capture(fits: OpenFits, modelled: Sequence[str | None]) -> tuple[CaptureProfile, ...]:
    """Capture by length, area and gear, unless `modelled`, among the fish known to be alive."""
    if not isinstance(fits.source, FollowedFish):
        return ()
    fish = fits.source.captures.groupby("fish").agg(
        first=("period", "min"),
        last=("period", "max"),
        captures=("period", "size"),
        alike=("count", "first"),
        length=("length", "first"),
        area=("area", "first"),
        gear=("gear", "first"),
    )
    fish = fish.assign(
        chances=(fish["last"] - fish["first"] - 1) * fish.alike, caught=(fish.captures - 2) * fish.alike
    )
    fish = fish[fish.chances > 0]
    profiles = []
    if "length" not in modelled and fish.length.nunique() >= _LENGTH_CLASSES:
        classes = fish.groupby(pd.qcut(fish.length, _LENGTH_CLASSES, duplicates="drop"), observed=True)
        rates = [_share_caught(of_class) for _, of_class in classes]
        profiles.append(
            CaptureProfile("length", OBSERVED, classes.length.mean().to_numpy(), *chances_and_limits(rates))
        )
    for by in ("area", "gear"):
        labels = labels_in(fish[by].to_numpy(dtype=object))
        if by not in modelled and 1 < len(labels) <= _MOST_LEVELS:
            rates = [_share_caught(fish[fish[by] == label]) for label in labels]
            profiles.append(CaptureProfile(by, OBSERVED, tuple(labels), *chances_and_limits(rates)))
    return tuple(profiles)


def _share_caught(fish: pd.DataFrame) -> Estimate:
    return proportion(fish.caught.sum(), fish.chances.sum())


def observed_notes(profiles: Sequence[CaptureProfile]) -> list[str]:
    return [_OBSERVED_NOTE] if any(profile.series == OBSERVED for profile in profiles) else []


def for_mark(fits: OpenFits, grouping: str | None, data_type: str) -> ReducedData:
    """The capture histories by period, and by group if there is a `grouping`. `data_type` is MARK's."""
    intervals = ", ".join(f"{interval:.3g}" for interval in fits.periods.intervals)
    if isinstance(fits.source, FollowedFish):
        table = _histories(fits.source, grouping)
        use = (
            f"Choose {data_type}, with time intervals of {intervals}. A negative number is of fish that "
            "died at their last capture, or went back with no tag. Recaptures that had lost their tags are "
            "left out."
        )
    else:
        table = _histories_of_m_array(fits.source)
        use = (
            f"Choose Live Recaptures (CJS), with time intervals of {intervals}. Only the m-array is known, "
            "so each release is a history that ends at its next capture. That gives the same survival and "
            "capture, but no abundance and no test of fit."
        )
    rows = tuple(map(tuple, table.to_numpy(dtype=object)))
    return ReducedData("MARK", "Capture histories", use, tuple(table.columns), rows)


def _histories(fish: FollowedFish, grouping: str | None) -> pd.DataFrame:
    seen, last_captures = fish.histories
    groups, group = fish.groups(grouping)
    table = pd.DataFrame(
        {
            "History": np.where(seen, "1", "0").view(f"U{fish.periods}")[:, 0],
            "Fish": last_captures["count"].to_numpy(),
            "Group": np.array(groups, dtype=object)[group[last_captures.index]],
            "sign": np.where(last_captures.died | ~last_captures.marked, -1, 1),
        }
    )
    table = table.groupby(["Group", "History", "sign"], as_index=False).Fish.sum()
    table = table.assign(Fish=table.Fish * table.sign)[table.Fish > 0]
    return table[["History", "Fish", "Group"] if len(groups) > 1 else ["History", "Fish"]]


def _histories_of_m_array(counts: OpenCounts) -> pd.DataFrame:
    m_array, never = counts.m_array[0], counts.not_seen_again[0]

    def history(*caught_on: int) -> str:
        return "".join("1" if occasion in caught_on else "0" for occasion in range(len(never)))

    rows = [
        (history(release, later), -int(m_array[release, later])) for release, later in np.argwhere(m_array)
    ]
    rows += [(history(int(release)), int(never[release])) for release in np.flatnonzero(never[:-1])]
    return pd.DataFrame(rows, columns=["History", "Fish"])
