"""The dashboard driven without a browser."""

import html
import re

from streamlit.testing.v1 import AppTest

from fishstock_ui.widgets.layout import UNEXPECTED, script
from fishstock_ui.widgets.state import Tab
from tests.support import ROOT


def start(study=None):
    app = AppTest.from_file(str(ROOT / "fishstock_ui" / "shell.py"), default_timeout=120)
    if study is not None:
        app.session_state["tab"] = Tab(study)
    return app.run()


def go(app, page):
    return app.switch_page(f"../{script(page).relative_to(ROOT).as_posix()}").run()


def open_tab(app, title):
    """Set before each run that should see it, since the test driver does not keep a tab open."""
    app.session_state["view"] = title
    return app


def text(app):
    assert not app.exception
    fragments = [block.proto.body for block in app.get("html") if not block.proto.body.startswith("<style")]
    shown = html.unescape(re.sub("<[^>]+>", " ", " ".join(fragments)))
    assert UNEXPECTED not in shown
    return shown


def each_view(app, page):
    """The text of every tab of a page."""
    yield text(go(app, page))
    for title in [tab.label for tab in app.tabs][1:]:
        yield text(open_tab(app, title).run())


def by_key(widgets, key):
    """The control with this key. Its widget takes a suffix whenever it is given another value."""
    return next(widget for widget in widgets if widget.key.partition(" #")[0] == key)


def controls(app):
    return [*app.number_input, *app.slider, *app.selectbox, *app.checkbox]


def nudge(control):
    """Move a control one step. False if it has nowhere to go."""
    if control.type == "checkbox":
        control.set_value(not control.value)
    elif control.type == "selectbox":
        # The test driver can choose only among options that are shown as they are.
        if len(control.options) < 2 or control.value not in control.options:
            return False
        control.select_index((control.index + 1) % len(control.options))
    elif control.value is None:
        return False
    else:
        step = (
            control.step
            if control.max is None or control.value + control.step <= control.max
            else -control.step
        )
        control.set_value(control.value + type(control.value)(step))
    return True
