import datetime
from functools import partial

import streamlit as st

from fishstock_core.errors import InputError
from fishstock_core.study.model import changed
from fishstock_core.study.store import ChangedElsewhere, Store
from fishstock_ui import bundle
from fishstock_ui.widgets import layout, state, uploads
from fishstock_ui.widgets.display import say

store = Store()


def go(page: str, opener: "partial[None] | None" = None) -> None:
    try:
        (opener or state.start)()
    except InputError as error:
        state.notify(str(error), "error")
    else:
        st.switch_page(layout.page(page))


def manage(action: str, study_id: str) -> None:
    try:
        if action == "delete":
            store.delete(study_id)
        else:
            study, revision = store.load(study_id)
            if action == "duplicate":
                store.save(store.new_id(), changed(study, name=f"{study.name[:280]} (copy)"), None)
            elif name := st.session_state[f"name {study_id}"].strip():
                store.save(study_id, changed(study, name=name), revision)
        if state.tab().id == study_id and action != "duplicate":
            (state.start if action == "delete" else partial(state.open_saved, study_id))()
    except InputError as error:
        state.notify(str(error), "error")
    except (OSError, ChangedElsewhere):
        state.notify(
            "That could not be done: the study is being changed in another tab, or the "
            "disk is full or read-only.",
            "error",
        )


st.title("Fishstock", anchor=False)
say(
    "How many fish, how sure are we, and what would a proposal do? Stock assessment by mark-recapture, "
    "from the files your crews typed."
)
with st.container(horizontal=True, vertical_alignment="center"):
    if st.button("New study from field files", type="primary"):
        go("upload")
    if st.button("New study from counts"):
        go("counts")
    with st.popover("Open a saved study"):
        uploads.drop_zone("A .fishstock file", "saved study", uploads.open_study)
    if not state.study().is_empty:
        layout.link("summary", "Go to the open study")

say("Published assessments, ready to open", "heading")
examples = list(bundle.EXAMPLES.items())
for start in range(0, len(examples), 3):
    for column, (name, example) in zip(st.columns(3), examples[start : start + 3]):
        with column.container(border=True, gap="xsmall", height="stretch"):
            if st.button(example["title"], key=name, width="stretch"):
                go("summary", partial(state.open_example, name))
            say(example["shows"], "small")

if state.is_shared():
    say(
        "This server is shared, so it lists no one's studies. Bookmark your study's "
        "address to come back to it.",
        "small",
    )
elif recent := store.recent():
    say("Your recent studies", "heading")
    for saved in recent:
        label, buttons = st.columns([3, 2], vertical_alignment="center")
        with label:
            say(f"{saved.name} · {datetime.datetime.fromtimestamp(saved.modified):%Y-%m-%d %H:%M}")
        with buttons.container(horizontal=True, gap="xsmall"):
            if st.button("Open", key=f"open {saved.id}"):
                go("summary", partial(state.open_saved, saved.id))
            with st.popover("Rename", key=f"rename {saved.id}"):
                st.text_input(
                    "New name",
                    saved.name,
                    max_chars=200,
                    key=f"name {saved.id}",
                    on_change=manage,
                    args=("rename", saved.id),
                )
            st.button("Duplicate", key=f"duplicate {saved.id}", on_click=manage, args=("duplicate", saved.id))
            with st.popover("Delete", key=f"deleting {saved.id}"):
                st.button(
                    "Delete for good",
                    key=f"delete {saved.id}",
                    on_click=manage,
                    args=("delete", saved.id),
                    type="primary",
                )
