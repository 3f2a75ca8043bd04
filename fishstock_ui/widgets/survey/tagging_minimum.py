"""The button that leaves out the fish too small to have been tagged."""

from fishstock_core.messages import Length, Phrase
from fishstock_ui.widgets import controls, state
from fishstock_ui.widgets.display import unique_key


def offer() -> None:
    """Draw a button that sets the minimum length that the surveys propose; the longest, if they differ."""
    proposed = [survey.tagging_minimum for survey in state.assessment().surveys.seasonal.values()]
    if length := max(filter(None, proposed), default=None):
        controls.button(
            Phrase("Set the minimum length to ", Length(length)),
            lambda: state.study().with_settings(min_length=length),
            key=unique_key("tagging minimum"),
        )
