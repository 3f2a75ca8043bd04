"""The technical report, put together from the pages' own exhibits."""

from dataclasses import replace
from functools import partial

from fishstock_core.assessment import Assessment
from fishstock_core.messages import joined, sentences
from fishstock_core.study.model import Documents, Study
from fishstock_ui.exhibits.blocks import (
    Exhibit,
    Text,
    cautions,
    figures_in,
    from_origin,
    origin_note,
    paragraphs_in,
    skip_refused,
    tables_in,
    with_numbers,
)
from fishstock_ui.exhibits.documents import summary
from fishstock_ui.exhibits.documents.outline import (
    Document,
    Section,
    no_results,
    not_empty,
    paragraphs,
    rendered_sections,
)
from fishstock_ui.exhibits.documents.report_appendix import appendix_sections
from fishstock_ui.exhibits.documents.report_methods import methods_section
from fishstock_ui.exhibits.documents.report_results import result_sections
from fishstock_ui.exhibits.rendering import references_of
from fishstock_ui.exhibits.survey import capture_map
from fishstock_ui.exhibits.units import Ruler


def full_report(assessment: Assessment, ruler: Ruler | None = None) -> Document:
    """The report, with lengths in the `ruler`'s unit. Its appendix quotes the records, so it stays in mm."""
    study, ruler = assessment.study, ruler or Ruler()
    results = result_sections(assessment)
    if not results:
        raise no_results(assessment)
    body = _body(assessment, results, ruler)
    appendix = [Section("Appendix", [], new_page=True), *appendix_sections(assessment, results)]
    sections = [
        *rendered_sections(body, ruler),
        *not_empty([_bibliography(body + appendix)]),
        *rendered_sections(appendix, Ruler()),
    ]
    return Document(
        study.name,
        "Stock assessment",
        [replace(section, blocks=with_numbers(section.blocks, study)) for section in sections],
        author=study.documents.author,
        byline=joined(" · ", (study.documents.author, study.documents.date)),
    )


def _body(assessment: Assessment, results: list[Section], ruler: Ruler) -> list[Section]:
    """From the abstract to the review, without the parts that the user left empty."""
    written = assessment.study.documents
    before_results = [
        Section("Abstract", _abstract(assessment, ruler)),
        Section("Introduction", _introduction(assessment.study)),
        Section("Study area", paragraphs(written.study_area) + _latest_map(assessment)),
        Section("Objectives", paragraphs(written.objectives)),
        Section("Methods", methods_section(assessment, results)),
    ]
    after_results = [
        Section("Discussion", paragraphs(written.discussion)),
        Section("Review", _review(written)),
    ]
    return [*not_empty(before_results), Section("Results", []), *results, *not_empty(after_results)]


def _abstract(assessment: Assessment, ruler: Ruler) -> Exhibit:
    """The abundance and the findings in one paragraph, and then every caution."""
    status = summary.status(assessment)
    exhibit = origin_note(assessment.surveys.origin)
    if paragraph := sentences(*paragraphs_in(status), *summary.findings(assessment)):
        exhibit.append(Text(paragraph))
    exhibit += tables_in(status) + cautions(assessment.cautions)
    if ruler.per_inch:
        exhibit.append(Text(f"{ruler.note} The appendix gives them as the crews wrote them.", "small"))
    return exhibit


def _introduction(study: Study) -> Exhibit:
    exhibit: Exhibit = []
    if study.stock:
        exhibit.append(Text(f"The stock assessed: {study.stock}."))
    if study.description:
        exhibit.append(Text(study.description))
    if study.citation:
        exhibit.append(Text(f"Source of the data: {study.citation}"))
    return exhibit


def _latest_map(assessment: Assessment) -> Exhibit:
    """Where the fish were caught, in the last survey whose records have positions."""
    surveys = assessment.surveys
    mapped = [name for name, records in surveys.records.items() if capture_map.has_positions(records)]
    if not mapped:
        return []
    name = mapped[-1]
    captures = partial(capture_map.captures, surveys.records[name], assessment.study.choices(name), name)
    return from_origin(figures_in(skip_refused(captures)), surveys.origin_of(name))


def _review(written: Documents) -> Exhibit:
    """The remarks that were typed in, and whose they are. Anyone may type them, so they sign nothing off."""
    whose = joined(", ", (written.reviewer, written.review_date))
    return paragraphs(written.review) + ([Text(f"Reviewed by: {whose}")] if whose else [])


def _bibliography(sections: list[Section]) -> Section:
    """The works that the sections' exhibits carry as references. They must not have been rendered yet."""
    cited = references_of([block for section in sections for block in section.blocks])
    return Section("References cited", [Text(reference.entry, "small") for reference in cited])
