"""The report's appendix: what was read, what the user changed, what the software warned of, and the audit."""

import fishstock_core
from fishstock_core.assessment import Assessment
from fishstock_core.messages import Length, Phrase, listed, sentences
from fishstock_core.output.audits import audits_of
from fishstock_core.records.inputs import Rules
from fishstock_core.study.model import Choices, Settings
from fishstock_core.survey.interface import SeasonSurvey
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Bullets, Exhibit, Note, Text, from_origin
from fishstock_ui.exhibits.documents.outline import Section, not_empty
from fishstock_ui.exhibits.documents.report_results import reported_seasons
from fishstock_ui.exhibits.survey import field_records, sheets
from fishstock_ui.exhibits.survey.audit import views as audit_views

# A survey with more findings than this gets a count of each kind before their list.
_FEW_FINDINGS = 10
_PINNED_TO = {"agency": "the agency's procedure", "model": "the models"}
_WITHOUT_AREAS = {"week": "areas are replaced by weeks", "none": "areas are ignored"}
# The wording of each field of `Rules` when it is not the default. Its value goes in the braces.
_RULE_CHANGES = {
    "count_untagged_as_marked": "untagged fish of the first event count as marked",
    "count_lost_tags": "recaptures with no tag number are left out",
    "count_first_event_morts": "fish that died in the first event count as marked",
    "doubtful": "doubtful recaptures count as {}",
    "repeat_length": "a fish handled twice takes its mean length",
    "no_tag_words": "these words mean no tag: {}",
    "batch_marks": "these words in the tag column are batch marks: {}",
    "species": "only the species {} is read",
    "length_unit": "lengths are in {}",
    "length_column": "length is read from the column {}",
    "date_order": "dates are {}",
    "event_starts": "events start on {}",
    "each_day_is_an_event": "each day is an event",
}


def appendix_sections(assessment: Assessment, results: list[Section]) -> list[Section]:
    """The sections under "Appendix". Its warnings are gathered from the report's `results`."""
    surveys = assessment.surveys
    files = sheets.readings(surveys) + field_records.finding_list(surveys.sheet_findings)
    no_corrections: Exhibit = [Text("No record was corrected or excluded by the user.")]
    by_title = {"Files": from_origin(files, surveys.origin)}
    for name in surveys.records:
        by_title[f"Field records: {name}" if name else "Field records"] = _field_records(assessment, name)
    by_title |= {
        "Corrections": field_records.corrections(assessment.study) or no_corrections,
        "Overrides": _overrides(assessment),
        "Warnings": _warnings(assessment, results),
        "Audit of the model": _audit(assessment),
        "Software": _software(assessment.study.settings),
    }
    return not_empty(Section(title, blocks, level=2) for title, blocks in by_title.items())


def _field_records(assessment: Assessment, name: str) -> Exhibit:
    """The tally of the named survey's records, and what was found in reading them."""
    surveys = assessment.surveys
    records = surveys.records[name]
    exhibit = list(field_records.tally(records, surveys.all.get(name)))
    if len(records.findings) > _FEW_FINDINGS:
        exhibit += field_records.finding_counts(records.findings)
    return from_origin(exhibit + field_records.finding_list(records.findings), surveys.origin_of(name))


def _overrides(assessment: Assessment) -> Exhibit:
    """A list of each choice that departs from the defaults, after the name of its survey."""
    surveys, overrides = assessment.surveys, []
    if pinned_to := _PINNED_TO.get(surveys.switches.pinned_estimate or ""):
        overrides.append(f"Closed estimates are pinned to {pinned_to}.")
    if surveys.switches.earlier_models:
        overrides.append("Any model that gives an estimate in use is that of version 1.1.0.")
    for name, choices in assessment.study.surveys.items():
        departures = _method_chosen(surveys.seasonal.get(name), choices)
        departures += _rules_changed(choices.rules) + _areas_changed(choices)
        if choices.growth_correction is not None and surveys.switches.corrects_automatically:
            departures.append(
                f"growth is {'always' if choices.growth_correction else 'never'} corrected for."
            )
        if choices.areas_from in _WITHOUT_AREAS:
            departures.append(f"{_WITHOUT_AREAS[choices.areas_from]}.")
        overrides += [Phrase(words.named(name), ": ", departure) for departure in departures]
    return [Bullets(overrides) if overrides else Text("Every default rule and recommendation was accepted.")]


def _method_chosen(survey: SeasonSurvey | None, choices: Choices) -> list[str]:
    """The estimate that the analyst chose in place of the recommended one, and why, if there is one."""
    if not (survey and survey.overridden and choices.override):
        return []
    chosen, recommended = (
        Phrase(solution.method, f" ({words.show(solution.total.value)})")
        for solution in (survey.solution, survey.recommended)
    )
    reason = choices.override.reason or "none given."
    return [Phrase(chosen, " was chosen in place of ", recommended, ". Reason: ", reason)]


def _rules_changed(rules: Rules) -> list[str]:
    changes, defaults = [], Rules()
    for rule, wording in _RULE_CHANGES.items():
        value = getattr(rules, rule)
        if value != getattr(defaults, rule):
            stated = ", ".join(map(str, value)) if isinstance(value, tuple) else value
            changes.append(f"{wording.format(stated)}.")
    return changes


def _areas_changed(choices: Choices) -> list[str]:
    """The areas that were merged, and any cuts that make areas of a measure such as the river kilometer."""
    changes = [f"area {area} is merged into {merged}." for area, merged in choices.area_merges.items()]
    if choices.area_cuts and choices.areas_from not in ("area", *_WITHOUT_AREAS):
        cuts = listed(f"{cut:g}" for cut in choices.area_cuts)
        changes.append(f"areas are cut by {choices.areas_from.replace('_', ' ')} at {cuts}.")
    return changes


def _warnings(assessment: Assessment, results: list[Section]) -> Exhibit:
    """A list of the study's problems, and of each caution in the results after its section's title."""
    warnings = assessment.problems + [
        Phrase(section.title, ": ", block.text)
        for section in results
        for block in section.blocks
        if isinstance(block, Note) and block.level in ("warning", "serious")
    ]
    return [Bullets(list(dict.fromkeys(warnings))) if warnings else Text("No warning was raised.")]


def _audit(assessment: Assessment) -> Exhibit:
    """Every survey in brief. In full, the latest within a season and the first that is followed over time."""
    reported = [*reported_seasons(assessment).values(), *assessment.surveys.open_populations.values()]
    audits = [audited for audited in audits_of(assessment.surveys) if audited.survey in reported]
    seasons = [audited for audited in audits if isinstance(audited.survey, SeasonSurvey)]
    latest = sorted(seasons, key=lambda audited: max(audited.survey.by_year(), default=0))[-1:]
    return audit_views.appendix(audits, latest + audits[len(seasons) :][:1])


def _software(settings: Settings) -> Exhibit:
    """The version and settings that it takes to repeat the results."""
    minimum = Phrase("Minimum length ", Length(settings.min_length), ".") if settings.min_length else ""
    resampling = f"Random seed {settings.seed}; {settings.draws:,} bootstrap resamples."
    return [Text(sentences(f"Fishstock {fishstock_core.__version__}.", minimum, resampling))]
