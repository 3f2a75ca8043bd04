"""A two-event estimate beside its alternatives, by stratum, and by Darroch's method."""

import math
from dataclasses import dataclass

from fishstock_core.errors import InputError, NoResult, catch_refusal, none_if_refused, result_or_none
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Phrase, joined, sentences
from fishstock_core.methods.two_event.darroch import Darroch
from fishstock_core.study.model import Settings
from fishstock_core.survey.designs.two_event.alternatives import Alternative
from fishstock_core.survey.designs.two_event.survey import TwoEvent
from fishstock_core.survey.fish.sampled_fish import Fish, Mixing
from fishstock_core.survey.fish.strata import Part, Solution, darroch_stratum
from fishstock_ui.exhibits import equations, words
from fishstock_ui.exhibits.blocks import Exhibit, Note, Table, Text, cautions
from fishstock_ui.exhibits.survey.abundance import forest


@dataclass(frozen=True)
class _Compared:
    """One row of the comparison. `standing` says why its estimate is or is not the one in use."""

    method: str
    total: Estimate | None
    standing: str
    rejected: bool = False


def comparison(survey: TwoEvent) -> Exhibit:
    """The estimate in use beside every alternative, as a chart and a table."""
    in_use, *others = compared = _compared(survey)
    settings = survey.settings
    table = Table(
        "The estimate and its alternatives",
        [("Method", "text"), *words.estimate_columns("Estimate", settings), ("Standing", "text")],
        [(row.method, *words.estimate_cells(row.total, settings), row.standing) for row in compared],
        bold=[0],
    )
    total = survey.solution.total
    if total.is_bound:
        return [table]
    legend = {in_use.standing: [(in_use.method, total)], "Rejected": [], "Alternative": []}
    for row in others:
        if row.total is not None and not row.total.is_bound:
            legend["Rejected" if row.rejected else "Alternative"].append((row.method, row.total))
    return [forest(f"alternatives/{survey.name}", "Estimates compared", legend, settings, total.value), table]


def _compared(survey: TwoEvent) -> list[_Compared]:
    """The estimate in use, the model's and the agency's if they differ from it, and then the rest."""
    in_use, agency = survey.solution, survey.agency
    rows = [_Compared(in_use.method, in_use.total, _standing_in_use(survey))]
    main_solutions = [in_use]
    if not survey.uses_model and (by_model := result_or_none(survey.by_model)):
        rows.append(_Compared(by_model.method, by_model.total, _standing_of_model(survey)))
        main_solutions.append(by_model)
    if in_use.strata is not agency.strata:
        method = agency.method + " (by the tests)" if agency.method == in_use.method else agency.method
        rows.append(_Compared(method, agency.total, _standing_of_agency(survey)))
        main_solutions.append(agency)
    for alternative in survey.alternatives:
        if not _repeats(alternative, main_solutions):
            rows.append(_alternative_row(alternative, main_solutions))
    return rows


def _repeats(alternative: Alternative, solutions: list[Solution]) -> bool:
    """True if one of these solutions has the alternative's method and its total."""
    candidate = result_or_none(alternative.result)
    return candidate is not None and any(
        candidate.method == solution.method and math.isclose(candidate.total.value, solution.total.value)
        for solution in solutions
    )


def _alternative_row(alternative: Alternative, main_solutions: list[Solution]) -> _Compared:
    """Its name is told apart from any main solution's, as two rows of one name would merge in the chart."""
    name, solution = alternative.name, alternative.result
    if name in {main.method for main in main_solutions}:
        name += " (other strata)"
    if isinstance(solution, NoResult):
        return _Compared(name, None, solution.reason)
    total = solution.total
    if alternative.objection:
        return _Compared(name, total, Phrase("Rejected: ", alternative.objection), rejected=True)
    if total.warnings:
        return _Compared(name, total, sentences("Doubtful.", total.cautions[0].text))
    return _Compared(name, total, "Not rejected by the tests")


def _standing_in_use(survey: TwoEvent) -> str:
    if survey.overridden:
        return "Chosen by the user"
    if survey.switches.pinned_estimate and survey.verdict:
        return "Pinned"
    return "Recommended"


def _standing_of_model(survey: TwoEvent) -> str:
    if survey.origin == "reconstructed":
        return "No evidence: reconstructed records"
    if not survey.standing.is_evidence:
        return "No evidence: too few recaptures"
    if survey.verdict and survey.verdict.confirmed:
        return "Confirms the agency's procedure"
    return "Does not confirm the agency's procedure"


def _standing_of_agency(survey: TwoEvent) -> str:
    if survey.verdict and survey.standing.is_evidence and not survey.verdict.confirmed:
        return "The agency's procedure, not confirmed by the model"
    return "The agency's procedure"


def strata(survey: TwoEvent) -> Exhibit:
    """Counts and abundance in each stratum and in all, and what pooling them would have given."""
    solution, settings = survey.procedure, survey.settings
    rows = [
        _stratum_row(stratum.part.label, stratum.part.fish, solution.shown_for(stratum), settings)
        for stratum in solution.strata
    ]
    if len(rows) > 1:
        rows.append(_stratum_row("Total", survey.fish, solution.total, settings))
    columns = [
        ("Stratum", "text"),
        ("Marked", "count"),
        ("Examined", "count"),
        ("Recaptured", "count"),
        *words.estimate_columns("Estimate", settings),
        ("CV", "%1"),
    ]
    title = "Counts and abundance"
    if solution is not survey.solution:
        title += " by the agency's procedure"
    table = Table(title, columns, rows, _strata_note(survey), bold=[len(rows) - 1])
    return [table, *_marks_counted(survey), *_if_pooled(survey)]


def _marks_counted(survey: TwoEvent) -> Exhibit:
    if survey.lost_marks is None:
        return []
    marked = survey.fish.counts.marked
    stayed = survey.lost_marks.share_stayed * marked
    return [
        Text(
            f"Marked is the number released. After fallback or handling deaths, the {marked:,} count as "
            f"{stayed:,.0f}. The total's SE and interval include any error given for those rates.",
            "small",
        )
    ]


def _stratum_row(label: str, fish: Fish, abundance: Estimate, settings: Settings) -> list[str | float | None]:
    counts = fish.counts
    cv = None if abundance.is_bound else abundance.cv
    abundance_cells = words.estimate_cells(abundance, settings)
    return [label, counts.marked, counts.examined, counts.recaptured, *abundance_cells, cv]


def _strata_note(survey: TwoEvent) -> str:
    notes = ["Examined includes the recaptured. The interval never falls below the number of fish seen."]
    mixing = survey.fish.mixing
    if "area" in survey.procedure.split_by and mixing and mixing.moved:
        notes.append(
            f"{words.show(mixing.moved)} recaptured fish changed area. Here each counts as marked where it "
            "was recaptured; the tables of the area tests count it where it was marked."
        )
    if survey.still_marked:
        notes.append("The estimates allow for lost tags.")
    if survey.procedure.shared_cv and len(survey.procedure.strata) > 1:
        notes.append("Only the total includes the error of the corrections, which the strata share.")
    return sentences(*notes)


def _if_pooled(survey: TwoEvent) -> Exhibit:
    """How far the pooled estimate is from the stratified one, where the two can be compared."""
    stratified = survey.procedure
    if len(stratified.strata) < 2 or stratified.total.is_bound or survey.marks_left < 1:
        return []
    pooled = none_if_refused(lambda: survey.pooled(survey.choices.estimator))
    if pooled is None:
        return []
    bias = pooled.value / stratified.total.value - 1
    direction = "lower" if bias < 0 else "higher"
    return [
        Text(f"Without stratifying, the estimate would have been {words.percent(abs(bias))} {direction}.")
    ]


def darroch(survey: TwoEvent) -> Exhibit:
    """Darroch's estimate with every area apart, and again with areas merged if that one is unsound."""
    mixing, merged = survey.fish.mixing, survey.darroch_pooling
    if mixing is None or not survey.movement_known or min(mixing.recaptures.shape) < 2:
        raise InputError(
            "The Darroch estimate needs two or more areas or periods in each event, and where the "
            "recaptured fish were marked."
        )
    exhibit = _darroch_on(mixing, survey.fish, "every area apart")
    if merged is None:
        return exhibit
    if min(merged.recaptures.shape) < 2:
        all_merged = (
            "Proposed pooling: merge all the areas. No finer pooling is sound, and with one "
            "area Darroch's estimate is the pooled one."
        )
        return [*exhibit, Text(all_merged)]
    proposal = Phrase(
        "Proposed pooling: ",
        joined("; ", merged.marked_in),
        " at marking, and ",
        joined("; ", merged.examined_in),
        " at recapture.",
    )
    return [*exhibit, Text(proposal), *_darroch_on(merged, survey.fish, "the proposed pooling")]


def _darroch_on(areas: Mixing, fish: Fish, pooling: str) -> Exhibit:
    """Darroch's estimate on these areas, or why there is none. `pooling` names them, after "with"."""
    stratum = catch_refusal(lambda: darroch_stratum(Part(fish), areas))
    if isinstance(stratum, NoResult):
        return [Note(stratum.reason)]
    estimate = stratum.darroch
    assert estimate is not None
    total, fit = estimate.total, estimate.fit
    text = (
        f"With {pooling}, the Darroch estimate is {words.show(total.value)} fish (SE {words.show(total.se)})."
    )
    if fit:
        text += (
            f" Its test of fit gives chi-square {fit.statistic:.2f} on {fit.df} df ({words.p_value(fit.p)})."
        )
    else:
        text += " A square table fits exactly, so it has no test of fit."
    by_area = _darroch_by_area(areas, estimate, f"Darroch estimate by area, with {pooling}")
    return [Text(text), *cautions(total.cautions), by_area]


def _darroch_by_area(areas: Mixing, estimate: Darroch, title: str) -> Table:
    """The fish handled and present in each area, for each event whose areas could be estimated."""
    events = (
        ("First", areas.marked_in, areas.marked, estimate.at_marking),
        ("Second", areas.examined_in, areas.examined, estimate.at_recapture),
    )
    rows = []
    for event, names, handled_by_area, present_by_area in events:
        for area, handled, present in zip(names, handled_by_area, present_by_area or ()):
            rows.append((event, area, handled, present, handled / present))
    columns = [
        ("Event", "text"),
        ("Area", "text"),
        ("Fish handled", "count"),
        ("Fish present", "count"),
        ("Capture probability", "%1"),
    ]
    return Table(title, columns, rows)


def equations_used(survey: TwoEvent) -> Exhibit:
    """The equations of each method that this survey's estimates rest on."""
    solution = survey.procedure
    exhibit: Exhibit = []
    if any(stratum.darroch is None for stratum in solution.strata):
        exhibit += equations.CHAPMAN if survey.choices.estimator == "chapman" else equations.BAILEY
    if solution.uses_darroch:
        exhibit += equations.DARROCH
    if len(solution.strata) > 1:
        exhibit += equations.STRATA
    if survey.verdict:
        exhibit += equations.CAPTURE_MODEL
    if survey.still_marked:
        exhibit += equations.DOUBLE_TAGS
    if survey.lost_marks:
        exhibit += equations.LOST_MARKS
    return exhibit
