"""Starts the dashboard: `streamlit run app.py`.

The shell is kept away from `pages/`: a main script beside that folder puts Streamlit in its old automatic
mode, where a link straight to a page fails on a cold server.
"""

from pathlib import Path

import streamlit as st

import fishstock_ui
from fishstock_ui.serving.start import app_options
from fishstock_ui.widgets.binding import inbox

inbox.install()
app = st.App(Path(fishstock_ui.__file__).with_name("shell.py"), **app_options())
