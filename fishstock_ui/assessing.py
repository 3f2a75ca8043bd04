"""What `fishstock assess` does, once its options are read."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from fishstock_core.assessment import Assessment, Options, assess_study
from fishstock_core.errors import InputError
from fishstock_core.memo import Memo
from fishstock_core.output.audits import audit_dict
from fishstock_core.stock.keeping_headlines import opened_and_checked
from fishstock_core.study.loading import load, load_recipe, readable, with_proposals_from
from fishstock_core.study.model import changed
from fishstock_core.study.safe_write import disk_refusal, write_atomically
from fishstock_core.study.species import Species
from fishstock_core.survey.entered_losses import checked_losses
from fishstock_ui import bundle
from fishstock_ui.export import KINDS, export
from fishstock_ui.export.audit_files import audit_files
from fishstock_ui.export.plain_text import terminal_safe, to_text

# The kinds of question that a flag of the same name can answer.
_QUESTIONS_WITH_A_FLAG = ("date-order", "length-unit", "length-column", "species")
_DESCRIBE = "describe the file in the dashboard, or with --recipe."
_REPORT_ENDINGS = ("docx", "xlsx", "html")


def planned_outputs(
    reports: list[Path], paths_by_kind: Mapping[str, Path | None], inputs: list[Path]
) -> dict[Path, str]:
    """The kind of export to write at each path. The names are checked here, before any work is done.

    A report's kind is its ending. `paths_by_kind` are the other documents, with None for those not wanted.
    """
    wanted: list[tuple[Path, str, tuple[str, ...]]] = [
        (path, _ending(path), _REPORT_ENDINGS) for path in reports
    ]
    wanted += [(path, kind, KINDS[kind][1:]) for kind, path in paths_by_kind.items() if path]
    outputs: dict[Path, str] = {}
    for path, kind, endings in wanted:
        if _ending(path) not in endings:
            raise InputError(
                f"{path}: the name must end in {' or '.join('.' + ending for ending in endings)}."
            )
        if kind != "study" and _is_among(path, inputs):
            raise InputError(
                f"{path} is one of the input files.", remedy="Choose another name for the report."
            )
        if _is_among(path, [other for other, other_kind in outputs.items() if other_kind != kind]):
            raise InputError(f"{path} is named for two documents.", remedy="Give each its own name.")
        outputs[path] = kind
    return outputs


def assessed(
    files: list[Path],
    example: str | None,
    recipe: Path | None,
    proposals: Path | None,
    options: Options,
    as_json: bool,
) -> tuple[Assessment, bool]:
    """The assessment of the files or of the example, and whether it is of a saved study.

    Open questions are refused, with how to answer them. With `as_json` they are printed as JSON too.
    """
    if bool(files) == bool(example):
        raise InputError(
            "There must be one thing to assess.",
            remedy="Give either files or --example NAME. See fishstock assess --help.",
        )
    if example and recipe:
        raise InputError("An example has its own recipe.", remedy="Give --recipe with files.")
    memo = Memo()
    if example:
        study, folder_years = bundle.open_example(example), None
    else:
        study, folder_years = load(
            files, memo.grids, load_recipe(recipe), partial(opened_and_checked, memo=memo)
        )
    study = with_proposals_from(study, proposals)
    try:
        assessment = assess_study(study, memo, folder_years, options)
    except InputError as error:
        if not error.questions:
            if not all(source.stated for source in study.sources):
                raise InputError(error.message.extended(remedy=f"\nIf it was misread, {_DESCRIBE}")) from None
            raise
        if as_json:
            print(json.dumps({"questions": error.questions}, indent=1))
        raise InputError(error.message.extended(remedy=_how_to_answer(error.questions))) from None
    return assessment, folder_years is None


def options_from(
    settings: Mapping[str, Any],
    rules: Mapping[str, str | None],
    design: str | None,
    year: int | None,
    answers: list[str],
    losses: Mapping[str, str | None],
) -> Options:
    """The command's flags as options for the core. Each of the `answers` is typed as KEY=OPTION."""
    if malformed := next((text for text in answers if "=" not in text), None):
        raise InputError(
            "An answer has no '='.",
            remedy=f"Write '{malformed}' as --answer KEY=OPTION, as the question shows it.",
        )
    return Options(
        settings=settings,
        rules={name: readable(rule) for name, rule in rules.items() if rule},
        design=design,
        year=year,
        answers=dict(readable(text).split("=", 1) for text in answers),
        losses=checked_losses(
            {name: _rate_and_se(name, text) for name, text in losses.items() if text is not None}
        ),
    )


def audit_in(folder: Path, assessment: Assessment, taken: list[Path]) -> dict[Path, bytes]:
    """The audit's files by their paths in the folder. None may replace a file that is `taken`."""
    contents = {folder / name: content for name, content in audit_files(assessment).items()}
    if clash := next((path for path in contents if _is_among(path, taken)), None):
        raise InputError(f"The audit would replace {clash}.", remedy="Choose another folder for it.")
    return contents


def _rate_and_se(name: str, text: str) -> tuple[float, float]:
    """A rate and its SE from such as "0.15", "0.15,0.03" or "15%,3%"."""
    rate, comma, se = text.partition(",")
    try:
        return _share(rate), _share(se) if comma else 0.0
    except ValueError:
        raise InputError(
            f"--{name.replace('_', '-')} cannot be read from '{readable(text)}'.",
            remedy="Write a rate and its SE as 0.15,0.03, or a rate alone as 0.15.",
        ) from None


def _share(text: str) -> float:
    number = text.strip()
    return float(number[:-1]) / 100 if number.endswith("%") else float(number)


def write_and_print(
    assessment: Assessment,
    outputs: Mapping[Path, str],
    audit: Mapping[Path, bytes],
    as_json: bool,
    is_saved_study: bool,
) -> None:
    """Write each output and any `audit`, then print the summary or the JSON, which then has the audit too.

    Every file is made before any is written, so that a refusal leaves none behind.
    """
    for_documents = _named_for_its_stock(assessment) if outputs and not is_saved_study else assessment
    contents = {
        path: export(
            assessment if kind in ("study", "recipe") else for_documents, kind, partial(_show_progress, path)
        )
        for path, kind in outputs.items()
    }
    if contents:
        _show_progress(None, 1)
    for path, data in {**contents, **audit}.items():
        try:
            if path in audit:
                path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, data, private=False)
        except OSError as error:
            refusal = disk_refusal(error).within(f"{path} could not be written")
            raise InputError(refusal.extended(remedy="Or choose another place.")) from None
    if as_json:
        audit_keys = {"audit": audit_dict(assessment.surveys)} if audit else {}
        print(json.dumps(assessment.to_dict() | audit_keys, indent=1))
    else:
        print(to_text(assessment))


def _ending(path: Path) -> str:
    """Such as "docx"."""
    return path.suffix[1:].lower()


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    """Whether the path leads to the same file as one of the others."""
    return any(path.resolve() == other.resolve() for other in others)


def _how_to_answer(questions: Sequence[Mapping[str, Any]]) -> str:
    """The line under the questions, which names the flags that would answer them."""
    kinds = dict.fromkeys(question["key"].rpartition(".")[2] for question in questions)
    flags = "".join(f", or with --{kind}" for kind in kinds if kind in _QUESTIONS_WITH_A_FLAG)
    return f"\nAnswer with --answer KEY=OPTION, as shown above{flags}.\nIf no answer is right, {_DESCRIBE}"


def _named_for_its_stock(assessment: Assessment) -> Assessment:
    """The assessment with the species and the water that its files name, where they name only one.

    The dashboard asks the user for these. The command cannot.
    """
    study, captures = assessment.surveys.saved, assessment.surveys.captures
    if species_name := _only_name_in(captures, "species"):
        presets = [species for species in bundle.SPECIES.values() if species.is_named_in(species_name)]
        study = changed(study, species=presets[0] if len(presets) == 1 else Species(name=species_name[:100]))
    study = changed(study, water=_only_name_in(captures, "water")[:200])
    if not study.stock:
        return assessment
    if study.water:
        study = changed(study, name=study.stock)
    return Assessment(study, assessment.surveys.memo)


def _only_name_in(captures: pd.DataFrame | None, column: str) -> str:
    """The name that fills this column, blanks aside; "" if there is none or more than one."""
    if captures is None:
        return ""
    names = [name for name in captures[column].unique() if name]
    return names[0] if len(names) == 1 else ""


def _show_progress(path: Path | None, share: float) -> None:
    """On a terminal, show the share of this file that has been made. None clears the line."""
    if sys.stderr and sys.stderr.isatty():
        text = f"Making {terminal_safe(path.name[:50])}: {share:.0%}" if path else ""
        print(f"\r{text:<70}\r", end="", file=sys.stderr, flush=True)
