"""What a biometrician needs in order to check a survey's model, in one form for every design."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from fishstock_core.estimate import Array, Estimate
from fishstock_core.messages import Caution, about

# The priors are tried at these multiples of their SDs.
HALF, TWICE = 0.5, 2.0
# They matter if the estimate moves by more than this share of itself, and by more than this many SEs.
MATERIAL_SHARE, _MATERIAL_SES = 0.1, 1.0


class Coefficient(NamedTuple):
    """One coefficient of a term, on the logit scale. Its `level` may be the user's own label, or empty.

    `prior_sd` is as stated, and infinite for no prior. `learned_sd` is what the fit made of it, if it may.
    """

    term: str
    level: str
    estimate: float
    se: float
    prior_sd: float = math.inf
    learned_sd: float | None = None


@dataclass(frozen=True, eq=False)
class CaptureProfile:
    """The fitted chance of capture at each of the `levels`, with its 95% limits where the fit gives them.

    The levels are lengths in mm if it is `by` length, and else labels. `series` is such as "Event 1".
    `measure` names any other rate that stands in for the chance of capture.
    """

    by: Literal["length", "area", "gear", "week", "sex", "group", "occasion", "year"]
    series: str
    levels: Array | tuple[str, ...]
    chance: Array
    low: Array | None = None
    high: Array | None = None
    measure: str = "Chance of capture"


class FittedCount(NamedTuple):
    """A count beside the model's. `table` names the way of counting, such as "Recaptures by area"."""

    table: str
    label: str
    observed: float
    expected: float


class FitTest(NamedTuple):
    """A chi-square test of the model's fit. `name` says what it compares."""

    name: str
    statistic: float
    df: float
    p: float


class Rung(NamedTuple):
    """One step from the simplest estimate to the headline, such as "Adding length"."""

    step: str
    estimate: Estimate


@dataclass(frozen=True)
class PriorCheck:
    """The estimate with the priors as `stated`, and with their SDs `halved` and `doubled`.

    Either of the last two is None if that fit failed.
    """

    stated: Estimate
    halved: Estimate | None
    doubled: Estimate | None

    @property
    def by_width(self) -> dict[str, Estimate | None]:
        """The three estimates by name, from the narrowest priors to the widest."""
        return {"halved": self.halved, "stated": self.stated, "doubled": self.doubled}

    @property
    def matters(self) -> bool:
        others = (self.halved, self.doubled)
        return any(is_material(self.stated, other.value) for other in others if other is not None)

    def cautions(self) -> Iterator[Caution]:
        if not self.matters:
            return
        values = [estimate.value for estimate in (self.halved, self.stated, self.doubled) if estimate]
        yield Caution(
            "priors_matter",
            f"The model gives from {about(min(values))} to {about(max(values))} fish, by how much capture "
            "is supposed to differ before the data are seen. So the data alone do not settle the estimate.",
            remedy="See the model's audit.",
        )


def is_material(stated: Estimate, other_value: float) -> bool:
    """Whether other priors have moved an estimate by enough to mention."""
    return abs(other_value - stated.value) > max(MATERIAL_SHARE * stated.value, _MATERIAL_SES * stated.se)


@dataclass(frozen=True)
class ReducedData:
    """A table of the data as the model takes them, for another `program`: "recapr" or "MARK".

    `use` says how to give it to that program. A table for MARK opens with the columns "History" and
    "Fish", where a negative number is of fish that were not put back. Other columns of text
    make its groups, and those of numbers are covariates. `r_lines` give recapr the table, which they know
    as `counts`. They are run as code, so they must hold none of the user's labels.
    """

    program: Literal["recapr", "MARK"]
    title: str
    use: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str | float, ...], ...]
    r_lines: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Audit:
    """The workings of one `model`, named as a reader would know it.

    The `ladder` and the `priors` follow one `quantity`, such as "Abundance" or "Abundance in 2019". The
    ladder ends with the estimate in force. `priors` is None for a model that has none.
    """

    model: str
    quantity: str
    coefficients: tuple[Coefficient, ...]
    capture: tuple[CaptureProfile, ...]
    counts: tuple[FittedCount, ...]
    fit_tests: tuple[FitTest, ...]
    ladder: tuple[Rung, ...]
    priors: PriorCheck | None
    data: tuple[ReducedData, ...]
    notes: tuple[str, ...] = ()
