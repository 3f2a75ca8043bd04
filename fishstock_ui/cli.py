"""The `fishstock` command."""

import contextlib
import errno
import os
import socket
import sys
import threading
import time
import webbrowser
from enum import StrEnum
from pathlib import Path
from typing import Annotated, NoReturn

import typer

import fishstock_core
from fishstock_core.errors import InputError
from fishstock_ui import shipped

DEFAULT_PORT = 8501
_PORTS_TRIED = 50
command = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
LengthUnit = StrEnum("LengthUnit", {"mm": "mm", "cm": "cm", "inches": "in"})
DateOrder = StrEnum("DateOrder", {"month": "month-first", "day": "day-first"})
Pinned = StrEnum("Pinned", ["automatic", "agency", "model"])
Models = StrEnum("Models", {"current": "current", "earlier": "1.1"})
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
    from fishstock_ui.serving.door import sign_in_at_start

    sign_in = sign_in_at_start()
    if sign_in and not port:
        # The provider sends people back to one address, so no other port would do.
        port = sign_in.local_port or DEFAULT_PORT
    candidates = [port] if port else range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TRIED)
    free_port = next(filter(_is_free, candidates), None)
    if free_port is None:
        raise InputError(f"Port {port or DEFAULT_PORT} is in use.", remedy="Choose another with --port.")
    if not no_browser:
        address = sign_in.home.geturl() if sign_in else f"http://127.0.0.1:{free_port}"
        threading.Thread(target=_open_when_up, args=(free_port, address), daemon=True).start()
    from streamlit.web import cli as streamlit

    streamlit.main(
        ["run", str(shipped.ROOT / "app.py"), f"--server.port={free_port}", "--server.headless=true"],
        prog_name="streamlit",
    )


@command.command()
def assess(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE...", help="Field files, count tables, or one saved study."),
    ] = None,
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"One of: {', '.join(shipped.EXAMPLES)}.")
    ] = None,
    min_length: Annotated[float | None, typer.Option(metavar="MM", help="Leave out shorter fish.")] = None,
    at_or_above: Annotated[
        float | None, typer.Option(metavar="MM", help="Also estimate the fish of this length and over.")
    ] = None,
    estimate: Annotated[
        Pinned | None, typer.Option(help="Pin the agency's estimate, or that of the models.")
    ] = None,
    models: Annotated[
        Models | None, typer.Option(help="Accept today's models, or pin those of version 1.1.0.")
    ] = None,
    fallback: Annotated[
        str | None,
        typer.Option(metavar="RATE[,SE]", help="The share of tagged fish that dropped back: 0.15,0.03."),
    ] = None,
    handling_deaths: Annotated[
        str | None,
        typer.Option(metavar="RATE[,SE]", help="The share of tagged fish that died after release."),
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
    comments: Annotated[
        Path | None, typer.Option(metavar="X.docx", help="Write staff comments on each proposal.")
    ] = None,
    slides: Annotated[Path | None, typer.Option(metavar="X.pptx", help="Write slides for the Board.")] = None,
    pack: Annotated[
        Path | None, typer.Option(metavar="X.zip", help="Write every document into one zip.")
    ] = None,
    audit: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Write the models' audit, reduced data and a script there."),
    ] = None,
    recipe: Annotated[
        Path | None, typer.Option(metavar="X.toml", help="Read the files as this recipe describes them.")
    ] = None,
    proposals: Annotated[
        Path | None, typer.Option(metavar="X.toml", help="Use these rules, proposals and objectives.")
    ] = None,
    write_recipe: Annotated[
        Path | None, typer.Option(metavar="X.toml", help="Write the recipe by which the files were read.")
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
    from fishstock_ui import assessing

    paths_by_kind = {
        "briefing": briefing,
        "comments": comments,
        "slides": slides,
        "pack": pack,
        "study": save,
        "recipe": write_recipe,
    }
    outputs = assessing.planned_outputs(report or [], paths_by_kind, files or [])
    options = assessing.options_from(
        settings={
            "min_length": min_length,
            "at_or_above": at_or_above,
            "estimate": _chosen(estimate),
            "models": _chosen(models),
        },
        rules={
            "length_unit": _chosen(length_unit),
            "length_column": length_column,
            "date_order": _chosen(date_order),
            "species": species,
        },
        design=_chosen(design),
        year=year,
        answers=answer or [],
        losses={"fallback": fallback, "handling_deaths": handling_deaths},
    )
    assessment, is_saved_study = assessing.assessed(files or [], example, recipe, proposals, options, as_json)
    audit_contents = assessing.audit_in(audit, assessment, [*(files or []), *outputs]) if audit else {}
    assessing.write_and_print(assessment, outputs, audit_contents, as_json, is_saved_study)


@command.command()
def backup(file: Annotated[Path, typer.Argument(metavar="X.zip", help="The backup to write.")]) -> None:
    """Back up every saved study and its history. The dashboard may be running."""
    from fishstock_core.messages import Count, Phrase
    from fishstock_core.store.backup import back_up
    from fishstock_core.study.data_folder import data_folder

    studies = back_up(data_folder(), file)
    print(f"Backed up {Phrase(Count(studies, 'study', 'studies'))} from {data_folder()} to {file}.")


@command.command()
def restore(file: Annotated[Path, typer.Argument(metavar="X.zip", help="The backup to read.")]) -> None:
    """Put a backup in the data folder. Stop the dashboard first."""
    from fishstock_core.messages import Count, Phrase
    from fishstock_core.store import backup
    from fishstock_core.study.data_folder import data_folder

    studies, aside = backup.restore(file, data_folder())
    print(f"Restored {Phrase(Count(studies, 'study', 'studies'))} to {data_folder()}.")
    if aside:
        print(f"What was there before is in {aside}.")


def main() -> None:
    """Run the command. A refusal goes to standard error, with exit status 2 and no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # an old Windows console cannot print every dash
    try:
        try:
            command(prog_name="fishstock")
        finally:
            # Here, and not as Python exits, so that a failure to print is met below.
            print(end="", flush=True)
    except InputError as error:
        _stop(error)
    except OSError as error:
        # Python flushes once more as it exits, and that must not fail again.
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno == errno.EPIPE:
            sys.exit(1)
        _stop(
            InputError(
                f"The command could not finish: {error.strerror}.", remedy="Check the disk that it writes to."
            )
        )


def _chosen(option: StrEnum | None) -> str | None:
    """The word given for an option that has fixed choices, or None if it was not given."""
    return option.value if option else None


def _stop(refusal: InputError) -> NoReturn:
    """Print the refusal to standard error, and exit with status 2."""
    from fishstock_ui.export.plain_text import terminal_safe

    with contextlib.suppress(OSError):
        print(terminal_safe(refusal.message.render()), file=sys.stderr, flush=True)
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


def _open_when_up(port: int, address: str) -> None:
    """Open a browser once the server answers. Streamlit opens none for an app started through st.App."""
    for _ in range(300):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                webbrowser.open(address)
                return
        time.sleep(0.2)
