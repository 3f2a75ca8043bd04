"""Marked fish that dropped back or died after release, at rates that the user entered.

If a share s of the n1 marked fish stayed, the second event sampled a stock that held s n1 marks, and every
estimate is s times what it was. It counts the fish that stayed, whether or not unmarked fish left too.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

from fishstock_core.estimate import Estimate
from fishstock_core.messages import Caution, listed, reason
from fishstock_core.study.model import Choices, LossRate
from fishstock_core.survey.fish.sampled_fish import Counts
from fishstock_core.survey.fish.strata import Solution, Stratum


@dataclass(frozen=True)
class LostMarks:
    """The share of marked fish that died of handling, and the share of the rest that dropped back."""

    fallback: LossRate | None
    handling_deaths: LossRate | None

    @property
    def _by_fate(self) -> dict[str, LossRate]:
        fates = {"dropped back": self.fallback, "died of handling": self.handling_deaths}
        return {fate: loss for fate, loss in fates.items() if loss}

    @property
    def share_stayed(self) -> float:
        return math.prod(1 - loss.rate for loss in self._by_fate.values())

    @property
    def cv(self) -> float:
        """The CV of the share that stayed, with the two rates taken as independent."""
        return math.hypot(*(loss.se / (1 - loss.rate) for loss in self._by_fate.values()))

    def applied(self, solution: Solution, counts: Counts) -> Solution:
        """The solution for the fish that stayed, and why. The caller adds the error of the rates."""
        why = reason(
            f"The {counts.marked:,} marks count as {self.share_stayed * counts.marked:,.0f}, for the fish "
            f"that {' or '.join(self._by_fate)}. That lowers the estimate by {1 - self.share_stayed:.1%}."
        )
        lowered = tuple(replace(stratum, estimate=self._lowered(stratum)) for stratum in solution.strata)
        if self.leaves_too_few(counts):
            # Rates that cannot be right leave only a lower bound.
            lowered = tuple(
                replace(stratum, estimate=replace(stratum.estimate, open_above=True)) for stratum in lowered
            )
        return replace(solution, strata=lowered, reasons=(why.text, *solution.reasons))

    def leaves_too_few(self, counts: Counts) -> bool:
        """Whether more marked fish were recaptured than the rates leave."""
        return counts.recaptured > self.share_stayed * counts.marked

    def _lowered(self, stratum: Stratum) -> Estimate:
        """A stratum's estimate, which cannot fall below the fish known to have stayed."""
        counts = stratum.part.fish.counts
        known = max(stratum.estimate.floor - (1 - self.share_stayed) * counts.marked, counts.examined)
        return stratum.estimate.scaled(self.share_stayed).held_within(known)

    def cautions(self, counts: Counts) -> list[Caution]:
        """What the total now means; and a doubt, if more marks came back than are said to have stayed."""
        rates = listed(f"{in_words(loss)} {fate}" for fate, loss in self._by_fate.items())
        stock = "the spawning run or stock" if self.fallback else "the stock"
        finding = (
            f"Of the marked fish, it is taken that {rates}. The estimate is of the fish that stayed: those "
            f"that {' or '.join(self._by_fate)} are not part of {stock}."
        )
        if not all(loss.se for loss in self._by_fate.values()):
            finding += " A rate with no SE is taken as exact, so the interval may be too narrow."
        doubts = [Caution("marks_lost", finding, "note")]
        if self.leaves_too_few(counts):
            finding = (
                f"The rates entered leave {self.share_stayed * counts.marked:,.0f} marked fish, yet "
                f"{counts.recaptured:,} were recaptured. The rates are too high, and the estimate too low."
            )
            doubts.append(Caution("marks_lost", finding, "serious", remedy="Check the rates."))
        return doubts

    def to_dict(self) -> dict[str, Any]:
        rates = {"fallback": self.fallback, "handling_deaths": self.handling_deaths}
        entered = {name: loss.model_dump() if loss else None for name, loss in rates.items()}
        return entered | {"share_stayed": self.share_stayed}


def lost_marks_of(choices: Choices) -> LostMarks | None:
    """The rates entered for a survey, or None if it has none."""
    if choices.fallback or choices.handling_deaths:
        return LostMarks(choices.fallback, choices.handling_deaths)
    return None


def in_words(loss: LossRate) -> str:
    """Such as "15% (SE 3%)"."""
    rate = f"{100 * loss.rate:.3g}%"
    return f"{rate} (SE {100 * loss.se:.3g}%)" if loss.se else rate
