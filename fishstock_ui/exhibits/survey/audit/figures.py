"""An audit's figures: the ladder, the chance of capture, and the counts beside the model's."""

import math
from collections.abc import Sequence

from fishstock_core.messages import capitalised, length_title, sentences
from fishstock_core.output.audits import Audited
from fishstock_core.survey.audit import CaptureProfile, FittedCount
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import GREY, Exhibit, Figure, Mark, Panel, Trace
from fishstock_ui.exhibits.survey.audit.findings import is_share

_MOST_PANELS, _MOST_BARS, _LETTERS_ACROSS = 6, 16, 60
# An upper limit further than this many times the largest estimate would squeeze the others out of sight.
_FURTHEST_LIMIT = 4


def ladder(audited: Audited) -> Exhibit:
    """Each rung that has a value, with its interval. Nothing unless there are two to compare."""
    _, survey, audit = audited
    rungs = [rung for rung in audit.ladder if not rung.estimate.is_bound]
    if len(rungs) < 2:
        return []
    values = [rung.estimate.value for rung in rungs]
    bars = words.error_bars([rung.estimate for rung in rungs], survey.settings)
    edge = _FURTHEST_LIMIT * max(values)
    note = f"Bars are {words.level(survey.settings)} intervals."
    if any(high > edge for high in bars["high"]):
        bars["high"] = [min(high, edge) for high in bars["high"]]
        note += f" They are cut off at {words.about(edge)}."
    in_force = audit.ladder[-1].estimate
    marks = [] if in_force.is_bound else [Mark(x=in_force.value)]
    panel = Panel(
        [Trace("across", values, [rung.step for rung in rungs], **bars)],
        audit.quantity,
        "",
        marks=marks,
        x_form="percent" if is_share(audit) else "number",
    )
    note = sentences(note, "The dashed line is the estimate in use." if marks else "")
    return [Figure(f"ladder/{survey.name}", "From the simplest estimate to the one in use", [panel], note)]


def capture(audited: Audited) -> Exhibit:
    """A figure for each thing that capture varies by, with a panel for each series."""
    _, survey, audit = audited
    exhibit: Exhibit = []
    for by, measure in dict.fromkeys((profile.by, profile.measure) for profile in audit.capture):
        profiles = [profile for profile in audit.capture if (profile.by, profile.measure) == (by, measure)]
        limits = f"{'Bands' if by == 'length' else 'Whiskers'} are 95% intervals."
        note = sentences(
            limits if any(profile.low is not None for profile in profiles) else "", _left_out(profiles)
        )
        panels = [_capture_panel(profile) for profile in profiles[:_MOST_PANELS]]
        title = f"{measure}, by {by}"
        exhibit.append(Figure(f"capture by {by}/{survey.name}", title, panels, note, across=2, same_y=True))
    return exhibit


def counts(audited: Audited) -> Exhibit:
    """A panel for each way of counting the fish."""
    _, survey, audit = audited
    by_table: dict[str, list[FittedCount]] = {}
    for count in audit.counts:
        by_table.setdefault(count.table, []).append(count)
    if not by_table:
        return []
    as_bars = all(map(_can_be_named, by_table.values()))
    draw = _bars if as_bars else _points
    panels = [draw(title, cells) for title, cells in list(by_table.items())[:_MOST_PANELS]]
    title = "Counts observed, and those that the model expects"
    line = (
        "" if as_bars else "Each point is one count. On the line, the model expects just what was observed."
    )
    note = sentences(line, _left_out(list(by_table)))
    return [Figure(f"fitted counts/{survey.name}", title, panels, note, across=2)]


def _left_out(panels: Sequence[object]) -> str:
    if len(panels) <= _MOST_PANELS:
        return ""
    return f"The first {_MOST_PANELS} of {len(panels)} are drawn; the workbook has them all."


def _capture_panel(profile: CaptureProfile) -> Panel:
    levels, chance, low, high = profile.levels, profile.chance, profile.low, profile.high
    if profile.by != "length":
        # Two or three points would stand at the very edges of the panel.
        trace = Trace("points" if len(levels) > 3 else "bars", list(levels), chance, low=low, high=high)
        return Panel([trace], capitalised(profile.by), profile.measure, profile.series, y_form="percent")
    traces = [Trace("line", levels, chance)]
    if low is not None:
        traces.append(Trace("band", levels, low=low, high=high, opacity=0.18))
    return Panel(
        traces, length_title("Length"), profile.measure, profile.series, x_form="length", y_form="percent"
    )


def _can_be_named(cells: Sequence[FittedCount]) -> bool:
    return len(cells) <= _MOST_BARS and sum(len(cell.label) for cell in cells) <= _LETTERS_ACROSS


def _bars(title: str, cells: Sequence[FittedCount]) -> Panel:
    labels = [cell.label for cell in cells]
    traces = [
        Trace("bars", labels, [cell.observed for cell in cells], "Observed"),
        Trace("bars", labels, [cell.expected for cell in cells], "Expected"),
    ]
    return Panel(traces, "", "Fish", title)


def _points(title: str, cells: Sequence[FittedCount]) -> Panel:
    """Each count is a point, beside the line on which observed equals expected."""
    observed, expected = [cell.observed for cell in cells], [cell.expected for cell in cells]
    largest = max(filter(math.isfinite, observed + expected))
    traces = [
        Trace("line", [0, largest], [0, largest], style_index=GREY),
        Trace("points", expected, observed),
    ]
    return Panel(traces, "Fish expected", "Fish observed", title)
