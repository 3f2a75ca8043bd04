"""Keep the open study's headline, and let an editor accept one that a release has moved."""

from functools import partial

from fishstock_core.store.headline_watch import HeadlineWatch
from fishstock_core.store.people import Role
from fishstock_core.study.model import changed
from fishstock_ui.widgets import controls, state
from fishstock_ui.widgets.display import unique_key


def keep_up() -> None:
    """Call before the page is drawn, so that it shows any caution that this raises."""
    tab = state.tab()
    watch = tab.memo.get("headline watch", tab.id, partial(HeadlineWatch, tab, tab.memo))
    before = tab.study
    watch.keep_up(state.assessment().surveys)
    if tab.study is not before:
        watch.keep_up(state.assessment().surveys)


def accept() -> None:
    """Draw the button that ends the caution."""
    if state.store().role >= Role.EDITOR:
        controls.button(
            "Accept the new estimate",
            lambda: changed(state.study(), moved_headlines=()),
            unique_key("accept headline"),
        )
