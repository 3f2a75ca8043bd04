"""A study's main answers on one page, what to do next, and how it compares with a published report."""

from functools import partial
from typing import Any

from fishstock_core.advice.status import Status
from fishstock_core.assessment import Assessment
from fishstock_core.errors import NoResult, catch_refusal, result_or_none
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Phrase, length_title, listed
from fishstock_core.stock import named_results
from fishstock_core.stock.headlines import Headline
from fishstock_core.stock.salmon import spawns_once
from fishstock_core.study.model import Printed, Settings
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Bullets, Exhibit, Note, Table, Value, cautions, lead
from fishstock_ui.exhibits.documents.findings import findings as findings
from fishstock_ui.exhibits.stock import harvest_record, survey_list
from fishstock_ui.exhibits.survey import abundance, field_records

# The form of a printed number, by its decimal places.
_FORMS = {0: "count", 1: "1", 2: "2", 3: "3"}
# What to do, and the name of the page for it. The name is empty if it is done on the summary itself.
Step = tuple[str, str]


def how_many(headline: Headline, settings: Settings, opening: str = "There were", water: str = "") -> str:
    """The abundance in a sentence that starts with `opening`. The `water` is named before a year."""
    when = abundance.in_year(headline.year)
    if headline.event:
        when = f" at {field_records.event_name(headline.event).lower()}"
    elif water and headline.year:
        when = f" in {water}{when}"
    fish = words.fish_of(headline.shortest, headline.from_age)
    return abundance.sentence(headline.estimate, settings, fish, when, opening=opening)


def status(assessment: Assessment) -> Exhibit:
    """The abundance and its precision. A study with no one figure gets its surveys, or its harvest."""
    settings = assessment.study.settings
    if headline := assessment.headline:
        return [
            lead(how_many(headline, settings)),
            *abundance.metrics(headline.estimate, settings, headline.method, headline.survey),
        ]
    if harvest_record.is_the_result(assessment):
        return harvest_record.answer(assessment)
    if assessment.surveys.seasonal:
        return survey_list.table(assessment)
    return survey_list.open_populations(assessment)


def has_precision(estimate: Estimate) -> bool:
    """True if it is more than a bound, and has a standard error."""
    return not estimate.is_bound and estimate.cv > 0


def precision(assessment: Assessment) -> str:
    """The abundance's method, standard error and precision, in one line. Empty if it has no precision."""
    headline = assessment.headline
    if headline is None or not has_precision(headline.estimate):
        return ""
    estimate = headline.estimate
    reached, verdict = abundance.precision(estimate, assessment.study.settings, "target")
    return Phrase(
        headline.method,
        f": {words.show(estimate.value)}, with a standard error of {words.show(estimate.se)}. ",
        f"Its precision is {reached}, which {verdict}.",
    )


def overview(assessment: Assessment) -> Exhibit:
    """The problems, the abundance, the graver cautions, the other findings, and then the notes."""
    answer, other_findings = status(assessment), findings(assessment)
    if not answer and other_findings:
        answer = [lead(other_findings.pop(0))]
    return [
        *(Note(problem, "error") for problem in assessment.problems),
        *answer,
        *cautions(caution for caution in assessment.cautions if caution.severity != "note"),
        *([Bullets(other_findings)] if other_findings else []),
        *cautions(caution for caution in assessment.cautions if caution.severity == "note"),
    ]


def next_step(assessment: Assessment, standing: Status | None) -> Step:
    """The most useful thing for the user to do now, and where."""
    study, headline = assessment.study, assessment.headline
    if _has_problem(assessment):
        return "settle the problem below", "upload" if study.sources else "counts"
    if harvest_record.is_the_result(assessment):
        if not study.what_if.proposals:
            return "add the rules and the proposals", "what_if"
    elif headline is None:
        if not _has_data(assessment):
            return "add a survey's field files", "upload"
    elif headline.estimate.is_bound:
        return "plan a survey large enough for an estimate", "planning"
    elif spawns_once(assessment.surveys) and study.salmon.goal_low is None:
        return "enter the escapement goal", "salmon"
    elif standing and (step := _step_towards_advice(assessment, standing)):
        return step
    return "make the Board pack", "report"


def _has_problem(assessment: Assessment) -> bool:
    """True if a part is refused or in serious doubt. A lower bound is not a problem that can be settled."""
    return bool(assessment.problems) or any(
        caution.severity == "serious" and caution.kind != "lower_bound" for caution in assessment.cautions
    )


def _has_data(assessment: Assessment) -> bool:
    study, surveys = assessment.study, assessment.surveys
    return bool(surveys.all or surveys.samples or study.rows("recoveries") or study.what_if.proposals)


def _step_towards_advice(assessment: Assessment, standing: Status) -> Step | None:
    """What must still be entered before proposals can be compared, if anything."""
    comparison, lacking = standing.comparison, []
    if standing.sizes is None:
        lacking.append("the current rules")
    if "harvest" not in comparison.inputs.values and standing.sizes != ():
        lacking.append("the harvest")
    if not standing.standings:
        lacking.append("the objective")
    if lacking:
        return f"enter {listed(lacking)} below", ""
    if comparison.today.conflict:
        return "say how much of the harvest is from the assessed fish", "what_if"
    if not assessment.study.what_if.proposals:
        return "add the proposals before the Board", "what_if"
    return None


def against_report(assessment: Assessment) -> Exhibit:
    """A table of each number printed in the study's published report, beside Fishstock's."""
    rows = [_beside_printed(assessment, printed) for printed in assessment.study.printed]
    if not rows:
        return []
    columns = [
        ("Result", "text"),
        ("Printed", "count"),
        ("SE", "count"),
        ("Fishstock", "count"),
        ("SE", "count"),
        ("Remarks", "text"),
    ]
    note = (
        "The remarks describe the example as it ships. They, and the errata behind them, are model-checked "
        "and not confirmed by the report's authors."
    )
    return [Table("The published report beside Fishstock", columns, rows, note, assessment.surveys.origin)]


def _beside_printed(assessment: Assessment, printed: Printed) -> tuple[Any, ...]:
    """One row: the label, the printed number and its SE, Fishstock's and its SE, and a remark."""
    computed = catch_refusal(partial(named_results.result, assessment.surveys, printed.result))
    label, form = printed.label, _FORMS.get(printed.decimals, "4")
    if printed.result in named_results.LENGTHS:
        # A study's author may have typed the unit into the label.
        label, form = length_title(label.removesuffix(" (mm)")), "mm1" if printed.decimals else "mm"
    numbers = [printed.value, printed.se, *words.with_se(result_or_none(computed))]
    return label, *(Value(number, form) for number in numbers), _remark(printed, computed)


def _remark(printed: Printed, computed: Estimate | NoResult) -> str:
    """Whether the two agree: within 1.5 for a whole number, and otherwise to the last place printed."""
    if isinstance(computed, NoResult):
        return computed.reason
    if printed.note:
        return printed.note
    tolerance = 10.0**-printed.decimals * (1.5 if printed.decimals == 0 else 0.51)
    if not computed.is_bound and abs(computed.value - printed.value) <= tolerance:
        return "Agrees"
    return "Differs, because the study has been changed"
