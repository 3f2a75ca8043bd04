"""Download a document in one click: it is made, with its progress shown, and then the browser saves it."""

from functools import partial
from typing import Literal

import streamlit as st

from fishstock_core.errors import NoResult, catch_refusal
from fishstock_ui.exhibits.documents.standing import Standing
from fishstock_ui.export import Progress, export, name_of
from fishstock_ui.widgets import approval, state
from fishstock_ui.widgets.display import problem

# Streamlit can make a file on a click, but then shows neither progress nor a refusal.
_PRESS_DOWNLOAD = """<script>(function press(tries) {
  const button = document.querySelector('.st-key-get-%s button:enabled');
  if (button) button.click(); else if (tries) setTimeout(press, 100, tries - 1);
})(50)</script>"""


def button(kind: str, label: str, look: Literal["primary", "secondary"] = "secondary") -> None:
    """Draw a button that makes the document of this `kind`, or downloads it if it has been made."""
    standing = approval.standing()
    # A document belongs to the study as it was when made; any change means making it again.
    assessment, ruler = state.assessment(), state.ruler()
    documents = state.tab().memo.get("documents", (assessment, ruler, standing), dict[str, bytes])
    slot = st.empty()
    pressed = kind not in documents and slot.button(
        label, f"make {kind}", type=look, icon=":material/download:"
    )
    if pressed:
        bar = slot.progress(0.0, "Working…", width=180)
        content = catch_refusal(
            partial(_content, kind, partial(bar.progress, text="Working…", width=180), standing)
        )
        if isinstance(content, NoResult):
            with slot.container():
                return problem(content.message.text)
        documents[kind] = content
    if kind in documents:
        with slot.container(gap=None, width="content"):
            st.download_button(
                label,
                documents[kind],
                name_of(assessment, kind),
                key=f"get {kind}",
                on_click="ignore",
                type=look,
                icon=":material/download:",
            )
            if pressed:
                st.html(_PRESS_DOWNLOAD % kind, unsafe_allow_javascript=True, width="content")
    return None


def _content(kind: str, progress: Progress, standing: Standing) -> bytes:
    """An approved document is the one that was kept, so none that is made later can claim approval."""
    if standing.approval and standing.is_approved:
        kept, version = approval.approvals(), standing.approval.version
        if kind in kept.names(version):
            return kept.document(version, kind)
    return export(state.assessment(), kind, progress, state.ruler(), standing)
