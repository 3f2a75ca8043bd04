"""An audit's tables. Each is of one survey; `across_surveys` joins those of several."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from fishstock_core.estimate import Estimate
from fishstock_core.messages import Phrase, capitalised, length_title, sentences, uncapitalised
from fishstock_core.output.audits import Audited, capture_rows
from fishstock_core.survey.audit import Audit, Coefficient, FitTest, ReducedData
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Table, Value
from fishstock_ui.exhibits.significance import yes_or_no
from fishstock_ui.exhibits.survey.audit.findings import change, is_share, tests_made

_MOST_COEFFICIENTS, _MOST_COUNTS = 24, 5
_PRIOR_TITLES = {"halved": "Half as wide", "stated": "As stated", "doubled": "Twice as wide"}


def ladder(audited: Audited) -> Table:
    audit = audited.audit
    rows: list[tuple[Any, ...]] = []
    earlier: Estimate | None = None
    for rung in audit.ladder:
        moved = change(earlier, rung.estimate) if earlier else None
        rows.append((rung.step, *_estimate_cells(audited, rung.estimate), moved))
        earlier = rung.estimate
    columns = [("Step", "text"), *_estimate_columns(audited), ("Change from the step above", "+%")]
    note = Phrase("Each estimate is of ", uncapitalised(audit.quantity), ", and the last is the one in use.")
    return Table("The estimate, one step at a time", columns, rows, note, bold=[len(rows) - 1])


def priors(audited: Audited) -> Table:
    check, rows = audited.audit.priors, []
    for width, estimate in check.by_width.items() if check else ():
        moved = change(check.stated, estimate) if check and estimate and width != "stated" else None
        title = _PRIOR_TITLES[width] + ("" if estimate else " (no fit)")
        rows.append((title, *_estimate_cells(audited, estimate), moved))
    columns = [("Priors", "text"), *_estimate_columns(audited), ("Change", "+%")]
    note = "The model is fitted again with the SD of its priors halved, and doubled."
    return Table("The model's estimate under other priors", columns, rows, note, bold=[1])


def fit(audited: Audited) -> Table:
    made = tests_made(audited.audit)

    def cells(test: FitTest) -> tuple[Any, ...]:
        if test not in made:
            return None, None, None, "Cannot be tested"
        df = Value(round(float(test.df), 1), "plain")
        return test.statistic, df, test.p, yes_or_no(test.p, audited.survey.settings.alpha)

    columns = [("Test", "text"), ("Chi-square", "2"), ("df", "plain"), ("p", "p"), ("Poor fit?", "text")]
    rows = [(test.name, *cells(test)) for test in audited.audit.fit_tests]
    return Table("Tests of the model's fit", columns, rows)


def counts(audited: Audited) -> Table:
    rows = [
        (
            *count,
            (count.observed - count.expected) / math.sqrt(count.expected) if count.expected > 0 else None,
        )
        for count in audited.audit.counts
    ]
    columns = [
        ("Count", "text"),
        ("Cell", "text"),
        ("Observed", "count"),
        ("Expected", "1"),
        ("Residual", "1"),
    ]
    note = "The residual is Pearson's: observed less expected, over the square root of expected."
    return Table("Observed and expected counts", columns, rows, note)


def furthest_counts(audited: Audited) -> Table:
    """The few counts with the largest residuals, or every count if there are hardly more."""
    table = counts(audited)
    if len(table.rows) <= 2 * _MOST_COUNTS:
        return table
    rows = sorted(table.rows, key=lambda row: -abs(row[-1] or 0))[:_MOST_COUNTS]
    title = f"The {_MOST_COUNTS} counts, of {len(table.rows):,}, that lie furthest from the model's"
    return replace(table, title=title, rows=rows)


def terms(audited: Audited) -> Table:
    return _terms(audited.audit.coefficients, "")


def main_terms(audited: Audited) -> Table:
    """Every term. In a large model, only each term's clearest level and the clearest of the rest."""
    coefficients = audited.audit.coefficients
    clearest_first = sorted(range(len(coefficients)), key=lambda row: -_ses_from_zero(coefficients[row]))
    best_of_term = {coefficients[row].term: row for row in reversed(clearest_first)}
    by_claim = list(dict.fromkeys([*best_of_term.values(), *clearest_first]))
    kept = sorted(by_claim[: max(_MOST_COEFFICIENTS, len(best_of_term))])
    shortened = (
        f"Of {len(coefficients):,} coefficients, these {len(kept)} lie most SEs from zero, with at least one "
        "of every term. The workbook has them all."
    )
    return _terms([coefficients[row] for row in kept], shortened if len(kept) < len(coefficients) else "")


def capture(audited: Audited) -> Table:
    rows = []
    for profile in audited.audit.capture:
        for level, *chances in capture_rows(profile):
            place = (None, level) if profile.by == "length" else (level, None)
            rows.append((capitalised(profile.by), profile.series, *place, *chances))
    columns = [
        *(("By", "text"), ("Series", "text"), ("Level", "text"), (length_title("Length"), "mm")),
        *(("Chance", "%1"), ("Lower 95%", "%1"), ("Upper 95%", "%1")),
    ]
    return Table("The chance of capture", columns, rows)


def reduced(data: ReducedData) -> Table:
    """The data for another program, as they stand."""
    is_text = [isinstance(cell, str) for cell in data.rows[0]] if data.rows else [True] * len(data.columns)
    columns = [
        (title, "text" if text else "plain") for title, text in zip(data.columns, is_text, strict=True)
    ]
    return Table(data.title, columns, data.rows)


def overview(audits: Sequence[Audited]) -> Table:
    """A row for each survey."""
    rows, quantities_differ = [], len({audited.audit.quantity for audited in audits}) > 1
    for title, _, audit in audits:
        ends = (audit.ladder[0].estimate, audit.ladder[-1].estimate) if audit.ladder else (None, None)
        by_width = audit.priors.by_width.values() if audit.priors else (None, None, None)
        lowest_p = next((test.p for test in tests_made(audit)), None)
        quantity = audit.quantity if quantities_differ else None
        rows.append(
            (title, quantity, *(_value(audit, estimate) for estimate in (*ends, *by_width)), lowest_p)
        )
    estimates = (
        "Simplest estimate",
        "Estimate in use",
        "Priors half as wide",
        "Priors as stated",
        "Priors twice as wide",
    )
    columns = [
        ("Survey", "text"),
        ("Estimate of", "text"),
        *((title, "count") for title in estimates),
        ("Lowest p of fit", "p"),
    ]
    note = "The three columns of priors are the model's estimates, whether or not it is the one in use."
    return Table("The audit of each survey, in brief", columns, rows, note).without_empty_columns()


def across_surveys(audits: Sequence[Audited], table_of: Callable[[Audited], Table]) -> Table:
    """The surveys' tables as one, with a first column that names the survey."""
    tables = [(audited.title, table_of(audited)) for audited in audits]
    rows = [(title, *row) for title, table in tables for row in table.rows]
    first = tables[0][1]
    note = first.note if all(table.note == first.note for _, table in tables) else ""
    return replace(first, columns=[("Survey", "text"), *first.columns], rows=rows, note=note, bold=())


def _form(audit: Audit) -> str:
    return "%1" if is_share(audit) else "count"


def _estimate_columns(audited: Audited) -> list[tuple[str, str]]:
    return words.estimate_columns("Estimate", audited.survey.settings)


def _estimate_cells(audited: Audited, estimate: Estimate | None) -> list[Value]:
    """Each cell has its own form, so that a rate can share a column with another survey's fish."""
    cells = words.estimate_cells(estimate, audited.survey.settings)
    return [Value(number, _form(audited.audit)) for number in cells]


def _value(audit: Audit, estimate: Estimate | None) -> Value | str | None:
    if estimate is None:
        return None
    return "Bound only" if estimate.is_bound else Value(estimate.value, _form(audit))


def _ses_from_zero(coefficient: Coefficient) -> float:
    return abs(coefficient.estimate) / coefficient.se if coefficient.se > 0 else 0.0


def _terms(coefficients: Sequence[Coefficient], shortened: str) -> Table:
    rows = [
        (term, level or None, estimate, se, prior_sd if math.isfinite(prior_sd) else "No prior", learned_sd)
        for term, level, estimate, se, prior_sd, learned_sd in coefficients
    ]
    columns = [
        *(("Term", "text"), ("Level", "text"), ("Estimate", "3"), ("SE", "3")),
        *(("Prior SD", "2"), ("Learned SD", "2")),
    ]
    is_learned = any(coefficient.learned_sd is not None for coefficient in coefficients)
    learned = "The learned SD is what the fit made of the prior, given the data." if is_learned else ""
    note = sentences("Estimates are on the logit scale, unless the term names another.", learned, shortened)
    return Table("The model's terms", columns, rows, note)
