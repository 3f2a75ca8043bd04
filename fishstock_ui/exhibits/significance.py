"""The result of a statistical test, as cells of a table."""

from typing import Any

from fishstock_core.methods.contingency import ChiSquare

TEST_COLUMNS = [("Chi-square", "2"), ("df", "count"), ("p", "p"), ("Answer", "text")]


def test_cells(test: ChiSquare | None, alpha: float) -> tuple[Any, ...]:
    return (
        (test.statistic, test.df, test.p, yes_or_no(test.p, alpha))
        if test
        else (None, None, None, "Cannot be tested")
    )


def yes_or_no(p: float, alpha: float) -> str:
    return "Yes" if p < alpha else "No sign"
