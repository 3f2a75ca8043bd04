"""An audit's figures: the ladder, the chance of capture, and the counts beside the model's."""

import math
from collections.abc import Sequence

from fishstock_core.messages import Phrase, capitalised, length_title, sentences
from fishstock_core.output.audits import Audited
from fishstock_core.survey.audit import CaptureProfile, FittedCount
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import GREY, Exhibit, Figure, Mark, Panel, Trace
from fishstock_ui.exhibits.survey.audit.findings import is_share

_MOST_PANELS, _MOST_BARS = 6, 16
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
    for by in dict.fromkeys(profile.by for profile in audit.capture):
        profiles = [profile for profile in audit.capture if profile.by == by]
        limits = f"{'Bands' if by == 'length' else 'Bars'} are 95% intervals."
        note = sentences(
            limits if any(profile.low is not None for profile in profiles) else "", _left_out(profiles)
        )
        panels = [_capture_panel(profile) for profile in profiles[:_MOST_PANELS]]
        title = f"The model's chance of capture by {by}"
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
    panels = [_count_panel(title, cells) for title, cells in list(by_table.items())[:_MOST_PANELS]]
    title = "Counts observed, and those that the model expects"
    return [Figure(f"fitted counts/{survey.name}", title, panels, _left_out(list(by_table)), across=2)]


def _left_out(panels: Sequence[object]) -> str:
    if len(panels) <= _MOST_PANELS:
        return ""
    return f"The first {_MOST_PANELS} of {len(panels)} are drawn; the workbook has them all."


def _capture_panel(profile: CaptureProfile) -> Panel:
    levels, chance, low, high = profile.levels, profile.chance, profile.low, profile.high
    if profile.by != "length":
        points = Trace("points", list(levels), chance, low=low, high=high)
        return Panel([points], capitalised(profile.by), "Chance of capture", profile.series, y_form="percent")
    traces = [Trace("line", levels, chance)]
    if low is not None:
        traces.append(Trace("band", levels, low=low, high=high, opacity=0.18))
    return Panel(
        traces, length_title("Length"), "Chance of capture", profile.series, x_form="length", y_form="percent"
    )


def _count_panel(title: str, cells: Sequence[FittedCount]) -> Panel:
    """Bars by label. Where there are too many to name, each cell is a point against the line of equality."""
    observed, expected = [cell.observed for cell in cells], [cell.expected for cell in cells]
    if len(cells) <= _MOST_BARS:
        labels = [cell.label for cell in cells]
        bars = [Trace("bars", labels, observed, "Observed"), Trace("bars", labels, expected, "Expected")]
        return Panel(bars, "", "Fish", title)
    largest = max(filter(math.isfinite, observed + expected))
    traces = [
        Trace("line", [0, largest], [0, largest], style_index=GREY),
        Trace("points", expected, observed, style_index=0),
    ]
    return Panel(traces, "Fish expected", "Fish observed", Phrase(title, f", in {len(cells):,} cells"))
