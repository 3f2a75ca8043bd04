"""Keep the open study's headline, and let an editor accept one that a release has moved."""

from functools import partial

from fishstock_core.stock.keeping_headlines import headline_to_keep, with_move_noted
from fishstock_core.store.headline_watch import HeadlineWatch
from fishstock_core.store.people import Role
from fishstock_core.study.kept_headline import KeptHeadline
from fishstock_core.study.model import Study, changed
from fishstock_core.survey.surveys import Surveys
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


def restored(earlier: Study, kept: KeptHeadline | None) -> Study:
    """An earlier version, under the open study's caution, and under its own if its headline has moved."""
    study = changed(earlier, moved_headlines=state.study().moved_headlines)
    return with_move_noted(study, kept, headline_to_keep(Surveys(study, state.tab().memo)))


def accept() -> None:
    """Draw the button that ends the caution."""
    if state.store().role >= Role.EDITOR:
        controls.button(
            "Accept the new estimate",
            lambda: changed(state.study(), moved_headlines=()),
            unique_key("accept headline"),
        )
