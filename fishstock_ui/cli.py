"""The `fishstock` command."""

import json
import os
import socket
import sys
import threading
import time
import webbrowser
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import fishstock_core
from fishstock_core.assessment import assess_study
from fishstock_core.errors import InputError
from fishstock_core.memo import Memo
from fishstock_core.study import archive
from fishstock_core.study.loading import load
from fishstock_core.study.safe_write import cause_of, write_atomically
from fishstock_ui import bundle
from fishstock_ui.export import FORMATS, export
from fishstock_ui.export.plain_text import terminal_safe, to_text

DEFAULT_PORT = 8501
_HAS_A_FLAG = ("date-order", "length-unit", "length-column", "species")
command = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
LengthUnit = StrEnum("LengthUnit", {"mm": "mm", "cm": "cm", "inches": "in"})
DateOrder = StrEnum("DateOrder", {"month": "month-first", "day": "day-first"})
Pinned = StrEnum("Pinned", ["automatic", "agency", "model"])
Design = StrEnum("Design", {"closed": "closed", "open": "open"})


@command.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help=f"Default: the first free one from {DEFAULT_PORT}.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version and stop.")] = False,
) -> None:
    """Fish stock assessment by mark-recapture. With no command, opens the dashboard."""
    if version:
        print(f"fishstock {fishstock_core.__version__}")
        raise typer.Exit
    if context.invoked_subcommand:
        return
    free = next(
        (p for p in ([port] if port else range(DEFAULT_PORT, DEFAULT_PORT + 50)) if _is_free(p)), None
    )
    if free is None:
        raise InputError(f"Port {port or DEFAULT_PORT} is in use. Choose another with --port.")
    if not no_browser:
        threading.Thread(target=_open_when_up, args=(free,), daemon=True).start()
    from streamlit.web import cli as streamlit

    streamlit.main(
        ["run", str(bundle.ROOT / "app.py"), f"--server.port={free}", "--server.headless=true"],
        prog_name="streamlit",
    )


@command.command()
def assess(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE...", help="Field files, count tables, or one saved study."),
    ] = None,
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"One of: {', '.join(bundle.EXAMPLES)}.")
    ] = None,
    min_length: Annotated[float | None, typer.Option(metavar="MM", help="Leave out shorter fish.")] = None,
    at_or_above: Annotated[
        float | None, typer.Option(metavar="MM", help="Also estimate the fish of this length and over.")
    ] = None,
    estimate: Annotated[
        Pinned | None, typer.Option(help="Pin the agency's estimate, or that of the models.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of the summary.")] = False,
    save: Annotated[Path | None, typer.Option(metavar="X.fishstock", help="Save the study.")] = None,
    report: Annotated[
        list[Path] | None,
        typer.Option(metavar="X.docx|X.xlsx|X.html", help="Write a report; may be repeated."),
    ] = None,
    briefing: Annotated[
        Path | None, typer.Option(metavar="X.docx", help="Write the two-page Board briefing.")
    ] = None,
    length_unit: Annotated[
        LengthUnit | None, typer.Option(help="The unit, where a length header names none.")
    ] = None,
    length_column: Annotated[
        str | None, typer.Option(metavar="HEADER", help="The column to read, where several hold lengths.")
    ] = None,
    date_order: Annotated[DateOrder | None, typer.Option(help="How to read 03/04/2024.")] = None,
    species: Annotated[
        str | None, typer.Option(metavar="NAME", help="The species to read, where a file has several.")
    ] = None,
    design: Annotated[
        Design | None, typer.Option(help="For three or more events, where dates do not tell.")
    ] = None,
    year: Annotated[
        int | None, typer.Option(metavar="YYYY", help="The year of a survey whose files give none.")
    ] = None,
    answer: Annotated[
        list[str] | None, typer.Option(metavar="KEY=OPTION", help="Answer a question; may be repeated.")
    ] = None,
) -> None:
    """Assess field files or a saved study, with the same code as the dashboard."""
    outputs: list[tuple[Path, str, tuple[str, ...]]] = [
        (path, path.suffix[1:].lower(), FORMATS) for path in report or ()
    ]
    outputs += [(briefing, "briefing", ("docx",))] if briefing else []
    outputs += [(save, "study", ("fishstock",))] if save else []
    for path, _, endings in outputs:
        if path.suffix[1:].lower() not in endings:
            raise InputError(
                f"{path}: the name must end in {' or '.join('.' + ending for ending in endings)}."
            )
        if path.suffix.lower() != archive.SUFFIX and any(
            path.resolve() == file.resolve() for file in files or ()
        ):
            raise InputError(f"{path} is one of the input files. Choose another name for the report.")
    if bool(files) == bool(example):
        raise InputError("Give either files or --example NAME. See fishstock assess --help.")
    if odd := next((text for text in answer or () if "=" not in text), None):
        raise InputError(f"Write '{odd}' as --answer KEY=OPTION, as the question shows it.")
    memo = Memo()
    study, folder_years = (bundle.open_example(example), None) if example else load(files or [], memo.grids)
    try:
        assessment = assess_study(
            study,
            memo,
            folder_years,
            {"min_length": min_length, "at_or_above": at_or_above, "estimate": estimate and estimate.value},
            design and design.value,
            year,
            dict(text.split("=", 1) for text in answer or ()),
            length_unit=length_unit and length_unit.value,
            length_column=length_column,
            date_order=date_order and date_order.value,
            species=species,
        )
    except InputError as error:
        if not error.questions:
            raise
        if as_json:
            print(json.dumps({"questions": error.questions}, indent=1))
        kinds = [question["key"].rpartition(".")[2] for question in error.questions]
        flags = "".join(f", or with --{kind}" for kind in dict.fromkeys(kinds) if kind in _HAS_A_FLAG)
        raise InputError(f"{error}\nAnswer with --answer KEY=OPTION, as shown above{flags}.") from None
    for path, kind, _ in outputs:
        data = archive.save_study(assessment.surveys.saved) if kind == "study" else export(assessment, kind)
        try:
            write_atomically(path, data, private=False)
        except OSError as error:
            raise InputError(
                f"{path} could not be written: {cause_of(error)}, or choose another place."
            ) from None
    print(json.dumps(assessment.to_dict(), indent=1) if as_json else to_text(assessment))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # an old Windows console cannot print every dash
    try:
        command(prog_name="fishstock")
    except InputError as error:
        print(terminal_safe(str(error)), file=sys.stderr)
        sys.exit(2)


def _is_free(port: int) -> bool:
    with socket.socket() as probe:
        if os.name == "posix":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", port))
        except OSError:
            return False
    return True


def _open_when_up(port: int) -> None:
    """Streamlit does not open a browser for an app started through st.App."""
    for _ in range(300):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                webbrowser.open(f"http://127.0.0.1:{port}")
                return
        time.sleep(0.2)
