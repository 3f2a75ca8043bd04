"""The first page: start a study, or open an example or a saved one."""

from functools import partial

import streamlit as st

from fishstock_ui import shipped
from fishstock_ui.export import markup
from fishstock_ui.widgets import layout, sign_in, state, study_list
from fishstock_ui.widgets.display import say
from fishstock_ui.widgets.files import uploads

st.title("Fishstock", anchor=False)
say(
    "How many fish, how sure are we, and what would a proposal do? Stock assessment by mark-recapture, "
    "from the files your crews typed."
)
with st.container(horizontal=True, vertical_alignment="center"):
    if st.button("New study from field files", type="primary"):
        layout.go("upload", state.start)
    if st.button("New study from counts"):
        layout.go("counts", state.start)
    if st.button("New study from a harvest record"):
        layout.go("harvest", state.start)
    with st.popover("Open a saved study"):
        uploads.drop_zone("A .fishstock file", "saved study", uploads.open_study)
    if not state.study().is_empty:
        layout.link("summary", "Go to the open study")

if sign_in.is_on():
    study_list.draw()

say("Published assessments, ready to open", "heading")
examples = list(shipped.EXAMPLES.items())
with st.container(key="examples"):
    columns = [column for _ in range(0, len(examples), 3) for column in st.columns(3)]
for column, (name, example) in zip(columns, examples):
    with column.container(border=True, gap="xsmall", height="stretch"):
        if st.button(example["title"], key=name, width="stretch"):
            layout.go("summary", partial(state.open_example, name))
        st.html(markup.caption(example["headline"]) + markup.small_bars(example["bars"], example["picture"]))
        say(example["shows"], "small")

if not sign_in.lists_saved_work():
    say(
        "This server is shared, so it lists no one's studies. Bookmark your study's "
        "address to come back to it.",
        "small",
    )
elif not sign_in.is_on():
    study_list.draw()
