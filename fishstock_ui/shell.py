"""What surrounds every page: the sign-in, the menu, the open study, and the unit of length."""

import streamlit as st

from fishstock_ui.widgets import display, layout, missing, saving, sign_in, state, style
from fishstock_ui.widgets.binding import page as binding
from fishstock_ui.widgets.describe import offers
from fishstock_ui.widgets.survey import estimate_controls, kept_headline, tagging_minimum


def _settle_changes() -> None:
    """The latest change is settled first. A corrected reading comes before the models, as it may be all."""
    if state.study().moved_headlines:
        kept_headline.accept()
    elif state.assessment().surveys.contents.moved:
        offers.accept_or_describe()
    else:
        estimate_controls.accept_or_keep_models()


st.set_page_config("Fishstock", layout="wide", initial_sidebar_state=240)
style.apply()
sign_in.admit_or_stop()
display.reset_keys()
display.BUTTONS_UNDER["reading_unconfirmed"] = offers.accept_or_describe
display.BUTTONS_UNDER["methods_changed"] = _settle_changes
display.BUTTONS_UNDER["small_fish_untagged"] = tagging_minimum.offer
binding.begin()
with st.sidebar:
    sign_in.sidebar()
status, units = st.sidebar.container(), st.sidebar.container()
with units:
    layout.unit_switch()
notices = st.container()
closed: list[str] = []
with notices, layout.guarded(), st.spinner("Assessing the study…"):
    kept_headline.keep_up()
    closed = missing.closed_pages()
page = st.navigation(layout.pages(closed), expanded=True)
# These pages are about the files, so their lengths stay as they were typed.
st.session_state[state.AS_TYPED] = page.url_path in ("upload", "describe")
with layout.guarded():
    page.run()
# Drawn last, so that they reflect any change that the page made.
with st.sidebar:
    binding.finish()
with notices:
    saving.notices()
with status:
    saving.sidebar()
with units:
    display.say(state.ruler().note or "Lengths here are in mm.", "small")
