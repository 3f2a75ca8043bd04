"""The technical report, put together from the pages' own exhibits."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import fishstock_core
from fishstock_core.assessment.assessment import Assessment
from fishstock_core.assessment.classes import KINDS, Single
from fishstock_core.assessment.life_history import life_history_of
from fishstock_core.assessment.movement import movements
from fishstock_core.assessment.salmon import spawns_once
from fishstock_core.assessment.stock_total import StockTotal
from fishstock_core.assessment.two_event import LENGTH_MODEL, TwoEvent
from fishstock_core.assessment.what_if import Comparison, what_if_of
from fishstock_core.assessment.years import series_of
from fishstock_core.errors import InputError, attempt
from fishstock_core.records.inputs import Rules
from fishstock_ui.exhibits import (
    abundance,
    ages,
    closed,
    composition,
    diagnostics,
    equations,
    life_history,
    movement,
    open_population,
    records,
    salmon,
    stock,
    summary,
    trends,
    trust,
    what_if,
    what_if_views,
    words,
)
from fishstock_ui.exhibits.blocks import (
    Bullets,
    Exhibit,
    Figure,
    Note,
    Table,
    Text,
    from_origin,
    origin_note,
    with_numbers,
)

_RULE_CHANGES = {
    "count_untagged_as_marked": "untagged fish of the first event count as marked",
    "count_lost_tags": "recaptures with no tag number are left out",
    "count_first_event_morts": "fish that died in the first event count as marked",
    "doubtful": "doubtful recaptures count as {}",
    "repeat_length": "a fish handled twice takes its mean length",
    "no_tag_words": "these words mean no tag: {}",
    "species": "only the species {} is read",
    "length_unit": "lengths are in {}",
    "length_column": "length is read from the column {}",
    "date_order": "dates are {}",
    "event_starts": "events start on {}",
    "each_day_is_an_event": "each day is an event",
}


@dataclass(frozen=True)
class Section:
    """Level 1 sections may be bare headings over the level 2 sections that follow."""

    title: str
    blocks: Exhibit
    level: int = 1
    new_page: bool = False


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    sections: list[Section]
    brief: bool = False


def full_report(assessment: Assessment) -> Document:
    study = assessment.study
    results = [section for section in _results(assessment) if section.blocks]
    if not results:
        raise InputError(
            " ".join(summary.problems(assessment))
            or "The study has no results yet. Add field files or count tables first."
        )
    abstract = " ".join(
        [b.text for b in summary.status(assessment) if isinstance(b, Text)] + summary.findings(assessment)
    )
    opening: Exhibit = [
        *origin_note(assessment.origin),
        *([Text(abstract)] if abstract else []),
        *(b for b in summary.status(assessment) if isinstance(b, Table)),
    ]
    about = [
        Text(text)
        for text in (study.description, study.citation and f"Source of the data: {study.citation}")
        if text
    ]
    body = [
        Section("Abstract", opening),
        Section("Introduction", list(about)),
        Section(
            "Methods",
            _methods(
                assessment,
                {
                    block.key.split("/")[0]
                    for section in results
                    for block in section.blocks
                    if isinstance(block, Figure)
                },
            ),
        ),
        Section("Results", []),
        *results,
    ]
    appendix = [
        Section("Appendix", [], new_page=True),
        *(section for section in _appendix(assessment, results) if section.blocks),
    ]
    text = repr(
        [
            replace(b, panels=()) if isinstance(b, Figure) else b
            for section in body + appendix
            for b in section.blocks
        ]
    )
    cited = [
        Text(entry, "small")
        for name, entry in equations.REFERENCES.items()
        if name in text or name.replace("'", "\\'") in text
    ]
    sections = [
        s
        for s in (*body, Section("References cited", list(cited)), *appendix)
        if s.blocks or s.title in ("Results", "Appendix")
    ]
    return Document(
        study.name,
        "Stock assessment by mark-recapture",
        [replace(s, blocks=with_numbers(s.blocks, study)) for s in sections],
    )


def available(*makers: Callable[[], Exhibit]) -> Exhibit:
    """The exhibits that this study's data allow."""
    return [block for make in makers if not isinstance(made := attempt(make), str) for block in made]


def movements_of(assessment: Assessment) -> dict[str, Any]:
    found = attempt(lambda: movements(assessment))
    return {} if isinstance(found, str) else found


def comparison_of(assessment: Assessment) -> Comparison | None:
    found = attempt(lambda: what_if_of(assessment)) if assessment.study.what_if.proposals else ""
    return None if isinstance(found, str) else found


def _experiment(assessment: Assessment, experiment: Single, of: str) -> Iterator[Section]:
    def section(title: str, *makers: Callable[[], Exhibit]) -> Section:
        return Section(title + of, from_origin(available(*makers), experiment.origin), 2)

    reasons = partial(abundance.reasons, experiment)
    if isinstance(experiment, TwoEvent):
        views: list[Callable[[TwoEvent], Exhibit]] = [
            diagnostics.verdict,
            diagnostics.size,
            diagnostics.areas,
            diagnostics.groups,
            diagnostics.growth,
            diagnostics.tags_and_movement,
        ]
        views[2:2] = [partial(diagnostics.breaks, retest=False)] if experiment.solution.breaks else []
        yield section("Tests of assumptions", *(partial(view, experiment) for view in views))
        versus = spawns_once(assessment) and not isinstance(
            attempt(partial(abundance.chapman_against_darroch, experiment)), str
        )
        views = [
            abundance.answer,
            abundance.strata,
            abundance.comparison,
            abundance.chapman_against_darroch if versus else abundance.bootstrap,
        ]
        yield section("Abundance", *(partial(view, experiment) for view in views), reasons)
        yield section(
            "How far the estimate can be trusted",
            partial(trust.answer, assessment, experiment),
            partial(trust.length_model, experiment),
            partial(trust.power, experiment),
        )
    else:
        yield section("Tests of assumptions", partial(closed.diagnostics, experiment))
        yield section(
            "Abundance", partial(abundance.answer, experiment), partial(closed.estimates, experiment), reasons
        )
    yield Section(
        "Composition" + of,
        available(*(partial(composition.of_experiment, assessment, experiment, kind) for kind in KINDS)),
        2,
    )
    if spawns_once(assessment):
        yield Section(
            "Escapement and egg production" + of,
            available(
                partial(salmon.escapement, assessment, experiment),
                partial(salmon.eggs, assessment, experiment),
            ),
            2,
        )


def _results(assessment: Assessment) -> Iterator[Section]:
    settings, total = assessment.study.settings, assessment.stock

    def section(title: str, *makers: Callable[[], Exhibit]) -> Section:
        return Section(title, available(*makers), 2)

    sample_areas = set()
    if isinstance(total, StockTotal):
        sample_areas = {area.name for part in total.subsections for area in part.areas if area.entered}
        views = [
            partial(view, total, settings, kind)
            for kind in ("age", "size")
            for view in (stock.stock_composition, stock.between_areas)
        ]
        yield section(
            "The whole stock",
            partial(stock.answer, total, settings),
            partial(stock.sections, total, settings, assessment.origin),
            *views,
            partial(stock.area_selectivity, assessment, total),
        )
    for name, experiment in assessment.singles.items():
        # An area whose abundance was entered is reported by that figure alone.
        if name not in sample_areas:
            of = f": {words.named(name)}" if len(assessment.experiments) > 1 else ""
            yield from _experiment(assessment, experiment, of)
    yield section("Aerial counts", partial(salmon.aerial, assessment))
    yield section(
        "Survival and recruitment", partial(trends.answer, assessment), partial(trends.over_years, assessment)
    )
    for population in assessment.open_populations.values():
        yield section(
            "Jolly-Seber estimates",
            *(
                partial(view, population)
                for view in (open_population.fit, open_population.estimates, open_population.m_array)
            ),
        )
    yield section("Tag shedding", partial(open_population.shedding, assessment))
    yield section(
        "Harvest and mortality", partial(trends.harvest, assessment), partial(trends.mortality, assessment)
    )
    yield section(
        "Age and size over the years",
        *(
            partial(view, assessment)
            for view in (ages.recruitment_groups, ages.year_classes, ages.sizes_by_year)
        ),
    )
    life = life_history_of(assessment)
    if not spawns_once(assessment):
        views = [
            partial(view, life)
            for view in (
                life_history.answer,
                life_history.growth,
                life_history.length_spread,
                life_history.maturity,
                life_history.sexes,
                life_history.weight,
            )
        ]
        blocks = available(*views)
        yield Section("Life history", blocks if any(isinstance(b, Table | Figure) for b in blocks) else [], 2)
    for river, own in movements_of(assessment).items():
        tables = [
            b
            for span in own.by_years_at_large
            for b in movement.proportions(river, own, span)
            if not isinstance(b, Figure) or span == min(own.by_years_at_large)
        ]
        figures = [b for area in own.areas[:12] for b in movement.from_area(river, own, area, settings)]
        yield Section(
            "Movement" + (f": {river}" if river else ""),
            [*movement.answer(river, own, settings), *tables, *figures, *movement.net(river, own)],
            2,
        )
    if comparison := comparison_of(assessment):
        steps = (
            what_if.conflict,
            what_if.answer,
            what_if.rules_table if comparison.needs_harvest_share else what_if.decision_table,
            what_if.fans,
            what_if_views.largest_harvest,
            what_if_views.hindcast,
            what_if.inputs_table,
        )
        yield section("Regulation proposals", *(partial(view, comparison) for view in steps))
    charts = [
        b
        for measure in trends.historic_measures(assessment)
        for b in trends.historic(assessment, measure)[:1]
    ]
    yield Section("Historic series", charts, 2)
    yield section("Comparison with the published report", partial(summary.against_report, assessment))


def _methods(assessment: Assessment, figures: set[str]) -> Exhibit:
    """Only what was run, told by the kinds of experiment and the figures in the results."""
    settings = assessment.study.settings
    blocks: Exhibit = [
        Text(
            f"Intervals are at the {words.level(settings)} level, and tests at a significance level of {settings.alpha:g}."
        )
    ]
    for experiment in assessment.singles.values():
        if isinstance(experiment, TwoEvent):
            name = "Kolmogorov-Smirnov (Conover 1980)" if settings.length_test == "ks" else "Anderson-Darling"
            blocks += (
                [
                    Text(
                        f"Size selectivity was tested by three {name} tests, and read by the cases of FDS 11-01, Appendix A2."
                    )
                ]
                if experiment.size
                else []
            )
            blocks += (
                [
                    Text(
                        "Equal capture between areas was tested by the three consistency tests of Seber (1982)."
                    )
                ]
                if experiment.areas
                else []
            )
            blocks += (
                [Text("Second-event lengths were corrected for growth by regression on the recaptured fish.")]
                if experiment.prepared.growth_line
                else []
            )
            blocks += abundance.method(experiment)
            blocks += (
                equations.LENGTH_MODEL
                if "selectivity" in figures and experiment.solution.estimator != LENGTH_MODEL
                else []
            )
        elif "closed" in figures:
            blocks += equations.CLOSED
    from_ages = (
        "trends" in figures
        and not assessment.open_populations
        and series_of(assessment).recruit_age is not None
    )
    for used, method in (
        ("chapman-darroch" in figures, equations.DARROCH),
        ("sections" in figures, equations.EXPANSION),
        (figures & set(KINDS), equations.COMPOSITION),
        ("eggs" in figures, equations.EGGS),
        (assessment.open_populations, equations.JOLLY_SEBER),
        (from_ages, equations.SURVIVAL_FROM_AGES),
        ("mortality" in figures, equations.BARANOV),
        ("growth-curve" in figures, equations.GROWTH),
        ("maturity" in figures, equations.MATURITY),
        ("movement" in figures, equations.MOVEMENT),
        ("what-if" in figures, equations.PROJECTION),
    ):
        blocks += method if used else []
    return [block for index, block in enumerate(blocks) if block not in blocks[:index]]


def _appendix(assessment: Assessment, results: list[Section]) -> Iterator[Section]:
    study = assessment.study
    for name, own in assessment.records.items():
        blocks = (
            records.tally(own, assessment.experiments.get(name))
            + records.finding_counts(own.findings if len(own.findings) > 10 else [])
            + records.finding_list(own.findings)
        )
        yield Section(
            "Field records" + (f": {name}" if name else ""),
            from_origin(blocks, assessment.origin_of(name)),
            2,
        )
    yield Section(
        "Corrections",
        records.corrections(study) or [Text("No record was corrected or excluded by the user.")],
        2,
    )
    decisions = []
    for name, choices in study.experiments.items():
        experiment = assessment.singles.get(name)
        if experiment and experiment.overridden and choices.override:
            chosen, automatic = (
                f"{s.method} ({words.show(s.total.value)})"
                for s in (experiment.solution, experiment.recommended)
            )
            decisions.append(
                f"{words.named(name)}: {chosen} was chosen in place of {automatic}. Reason: {choices.override.reason or 'none given.'}"
            )
        for rule, text in _RULE_CHANGES.items():
            if (value := getattr(choices.rules, rule)) != getattr(Rules(), rule):
                decisions.append(
                    f"{words.named(name)}: {text.format(', '.join(map(str, value)) if isinstance(value, tuple) else value)}."
                )
        decisions += [
            f"{words.named(name)}: area {area} is merged into {merged}."
            for area, merged in choices.area_merges.items()
        ]
        if choices.area_cuts and choices.areas_from not in ("area", "week", "none"):
            decisions.append(
                f"{words.named(name)}: areas are cut by {choices.areas_from.replace('_', ' ')} at {words.listed(f'{x:g}' for x in choices.area_cuts)}."
            )
        if choices.areas_from in ("week", "none"):
            decisions.append(
                f"{words.named(name)}: areas are {'replaced by weeks' if choices.areas_from == 'week' else 'ignored'}."
            )
    yield Section(
        "Overrides",
        [Bullets(decisions) if decisions else Text("Every default rule and recommendation was accepted.")],
        2,
    )
    raised = [
        *summary.problems(assessment),
        *(
            f"{s.title}: {b.text}"
            for s in results
            for b in s.blocks
            if isinstance(b, Note) and b.level == "warning"
        ),
    ]
    yield Section(
        "Warnings", [Bullets(list(dict.fromkeys(raised))) if raised else Text("No warning was raised.")], 2
    )
    limit = f"Minimum length {study.settings.min_length:g} mm. " if study.settings.min_length else ""
    yield Section(
        "Software",
        [
            Text(
                f"Fishstock {fishstock_core.__version__}. {limit}Random seed {study.settings.seed}; {study.settings.draws:,} bootstrap resamples."
            )
        ],
        2,
    )
