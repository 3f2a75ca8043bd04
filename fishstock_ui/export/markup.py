"""Exhibit blocks as HTML, for the pages and the HTML report alike. All text is escaped here."""

from collections.abc import Iterable
from html import escape

from fishstock_ui.exhibits.blocks import NOTE_LABELS, Bullets, Card, Metrics, Note, Table, Text

# Greys are translucent so that one sheet serves light and dark themes.
CSS = """
.fs-lead {font-size:1.3rem; line-height:1.4; font-weight:600; margin:0; overflow-wrap:anywhere;
  text-wrap:pretty}
.fs-answer {font-size:1.13rem; line-height:1.35; font-weight:600; margin:0; overflow-wrap:anywhere}
.fs-label {font-weight:600; margin:0; white-space:nowrap}
.fs-card {line-height:1.25; overflow-wrap:anywhere} .fs-card p {margin:0}
.fs-card b {font-size:1.45rem; font-weight:600; margin-right:.3rem}
.fs-card .fs-label {white-space:normal; padding-right:1.8rem}
.fs-body, .fs-list {margin:0; line-height:1.5; max-width:62rem; overflow-wrap:anywhere}
.fs-list {padding-left:1.3rem} .fs-list li {margin:.2rem 0}
.fs-small {margin:0; font-size:.88rem; opacity:.8; overflow-wrap:anywhere}
h3.fs-heading {font-size:1.2rem; font-weight:600; margin:.6rem 0 0; padding:0}
.fs-caption {font-weight:600; margin:.4rem 0 .3rem; overflow-wrap:anywhere}
.fs-note {padding:.6rem .9rem; border-radius:.4rem; border-left:4px solid; overflow-wrap:anywhere}
.fs-info {background:rgba(43,140,206,.12); border-color:#2b8cce}
.fs-warning {background:rgba(230,159,0,.15); border-color:#e69f00}
.fs-error, .fs-serious {background:rgba(213,94,0,.15); border-color:#d55e00}
.fs-metrics {display:flex; flex-wrap:wrap; gap:.7rem}
.fs-metrics div {flex:1 1 12rem; padding:.45rem .85rem; border:1px solid rgba(128,128,128,.3);
  border-radius:.4rem}
.fs-metrics b {display:block; font-size:1.6rem; line-height:1.25; font-weight:600}
.fs-metrics span {display:block; font-size:.88rem; opacity:.8}
.fs-scroll {overflow:auto; margin-bottom:.3rem} .fs-tall {max-height:34rem}
.fs-table {border-collapse:collapse; font-size:.93rem; font-variant-numeric:tabular-nums; min-width:45%}
.fs-table th, .fs-table td {padding:.28rem .65rem; text-align:right; vertical-align:top;
  border-bottom:1px solid rgba(128,128,128,.22)}
.fs-table td {white-space:nowrap}
.fs-table th {vertical-align:bottom; font-weight:600; background:rgba(128,128,128,.1)}
.fs-table .fs-text {text-align:left}
.fs-table td.fs-long {white-space:normal; min-width:11rem; overflow-wrap:anywhere}
.fs-column {font-size:.88rem; margin-bottom:.6rem}
.fs-column div {padding:.1rem .6rem; height:1.7rem; white-space:nowrap; overflow:hidden;
  text-overflow:ellipsis; border-bottom:1px solid rgba(128,128,128,.22)}
.fs-column div:first-child {font-weight:600; background:rgba(128,128,128,.1)}
.fs-column p {margin:.2rem .6rem 0; font-size:.8rem; line-height:1.25; opacity:.8}
.fs-blank {margin:0; background:rgba(240,228,66,.35); width:fit-content}
.fs-code {margin:0; padding:.6rem .9rem; max-width:62rem; overflow:auto; font-size:.85rem;
  border-radius:.4rem; background:rgba(128,128,128,.1)}
.fs-bars {display:flex; align-items:flex-end; gap:3px; height:3.2rem; margin:.3rem 0 .1rem}
.fs-bars span {flex:1; max-width:3.5rem; min-height:1px; background:#2b8cce; opacity:.8}
.fs-checks {border-collapse:collapse; width:100%; line-height:1.3}
.fs-checks :is(th, td) {padding:.3rem .8rem .3rem 0; text-align:left;
  border-bottom:1px solid rgba(128,128,128,.22)}
.fs-checks th, .fs-verdict {white-space:nowrap}
.fs-verdict {padding:.1rem .6rem; border-radius:1rem; background:rgba(128,128,128,.16)}
.fs-clear {background:rgba(0,158,115,.2)} .fs-allowed {background:rgba(43,140,206,.2)}
.fs-caution {background:rgba(230,159,0,.32)}
.fs-table tr.fs-bold {font-weight:600}
"""
MOST_ROWS = 500
_TALL_ROWS = 40


def caption(text: str) -> str:
    return f'<p class="fs-caption">{escape(text)}</p>'


def card(shown: Card) -> str:
    title, subtitle, figure, meaning, detail = map(
        escape, (shown.title, shown.subtitle, shown.figure, shown.meaning, shown.detail)
    )
    return (
        f'<div class="fs-card"><p class="fs-label">{title}</p><p class="fs-small">{subtitle}</p>'
        f'<p><b>{figure}</b><span class="fs-small"> {meaning}</span></p>'
        f'<p class="fs-small">{detail}</p></div>'
    )


def small_bars(heights: list[int], title: str) -> str:
    """A small bar chart with no axes. The heights are percentages."""
    bars = "".join(f'<span style="height:{int(height)}%"></span>' for height in heights)
    picture = f'<div class="fs-bars" role="img" aria-label="{escape(title)}">{bars}</div>'
    return picture + fragment(Text(title, "small"))


def checklist(rows: Iterable[tuple[str, str, str, str]]) -> str:
    """Each row is a subject, a verdict, the reason, and one of clear, allowed, caution or untested."""
    signs = {"clear": "✓", "allowed": "✓", "caution": "!", "untested": "?"}
    body = "".join(
        f'<tr><th scope="row">{escape(subject)}</th><td><span class="fs-verdict fs-{kind}">'
        f'<b aria-hidden="true">{signs[kind]}</b> {escape(verdict)}</span></td><td>{escape(why)}</td></tr>'
        for subject, verdict, why, kind in rows
    )
    return f'<table class="fs-checks" aria-label="Checks of the assumptions">{body}</table>'


def sheet_column(header: str, cells: list[str], note: str) -> str:
    """One column of an uploaded sheet: its header, its first cells, and a note below."""
    rows = "".join(f'<div title="{escape(text)}">{escape(text)}</div>' for text in (header, *cells))
    return f'<div class="fs-column">{rows}<p title="{escape(note)}">{escape(note)}</p></div>'


def fragment(block: Text | Note | Bullets | Metrics | Table, number: str = "") -> str:
    """One block as HTML. `number`, such as "Table 3. ", goes before the caption of a table."""
    if isinstance(block, Text):
        tag = {"heading": "h3", "code": "pre"}.get(block.style, "p")
        return f'<{tag} class="fs-{block.style}">{escape(block.text)}</{tag}>'
    if isinstance(block, Note):
        role = "note" if block.level == "info" else "alert"
        label = "" if block.level == "info" else f"<b>{NOTE_LABELS[block.level]}.</b> "
        return f'<div class="fs-note fs-{block.level}" role="{role}">{label}{escape(block.text)}</div>'
    if isinstance(block, Bullets):
        tag = "ol" if block.numbered else "ul"
        bullets = "".join(f"<li>{escape(bullet)}</li>" for bullet in block.items)
        return f'<{tag} class="fs-list">{bullets}</{tag}>'
    if isinstance(block, Metrics):
        cards = "".join(
            f"<div><span>{escape(label)}</span><b>{escape(figure)}</b><span>{escape(meaning)}</span></div>"
            for label, figure, meaning in block.items
        )
        return f'<div class="fs-metrics">{cards}</div>'
    return _table(block, number)


def _table(table: Table, number: str) -> str:
    sides = ["fs-text" if form == "text" else "" for _, form in table.columns]
    head = "".join(
        f'<th scope="col" class="{side}">{escape(title)}</th>'
        for (title, _), side in zip(table.columns, sides)
    )
    body = "".join(
        f'<tr class="{"fs-bold" if index in table.bold else ""}">'
        + "".join(
            f'<td class="{side}{" fs-long" if len(text) > 30 else ""}">{escape(text)}</td>'
            for text, side in zip(row, sides)
        )
        + "</tr>"
        for index, row in enumerate(table.shown(MOST_ROWS))
    )
    footnote = table.footnote + _length_note(len(table.rows))
    note = fragment(Text(footnote, "small")) if footnote else ""
    grid = f'<table class="fs-table"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    classes = "fs-scroll fs-tall" if len(table.rows) > _TALL_ROWS else "fs-scroll"
    return f'{caption(number + table.caption)}<div class="{classes}" tabindex="0">{grid}</div>{note}'


def _length_note(rows: int) -> str:
    """What the footnote adds for a table that is cut short or must be scrolled."""
    if rows > MOST_ROWS:
        return f" The first {MOST_ROWS} of {rows:,} rows are shown; the CSV and Excel files have them all."
    return f" Scroll the table to see its {rows:,} rows." if rows > _TALL_ROWS else ""
