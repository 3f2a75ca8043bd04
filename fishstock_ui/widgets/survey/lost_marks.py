"""Controls for the marked fish that dropped back or died after release."""

from functools import partial

import streamlit as st

from fishstock_core.errors import InputError
from fishstock_core.study.model import Study, loss_rate
from fishstock_core.survey.interface import SeasonSurvey
from fishstock_ui.widgets import controls, state

# For each rate: its label, the label of its SE, and its help.
_RATES = {
    "fallback": (
        "Tagged fish that dropped back (%)",
        "SE of fallback (%)",
        "Those that left for good after tagging, as radio tags show. They lower the marks.",
    ),
    "handling_deaths": (
        "Tagged fish that died (%)",
        "SE of deaths (%)",
        "Those that died of handling after release, and are not recorded as dead. They lower the marks.",
    ),
}


def draw(survey: SeasonSurvey) -> None:
    """Draw a box for each rate and for its SE, in percent."""
    columns = iter(st.columns(4))
    for name, (rate_label, se_label, explanation) in _RATES.items():
        loss = getattr(survey.choices, name)
        for part, label in (("rate", rate_label), ("se", se_label)):
            share = getattr(loss, part) if loss else 0
            with next(columns):
                controls.bound(
                    st.number_input,
                    label,
                    f"{name} {part} {survey.name}",
                    round(100 * share, 6) if share else None,
                    partial(_with_percent, survey.name, name, part),
                    undo=f"change {name.replace('_', ' ')}",
                    value=None,
                    step=1.0,
                    format="%g",
                    placeholder="None entered",
                    help=explanation if part == "rate" else None,
                    disabled=part == "se" and loss is None,
                )


def _with_percent(survey_name: str, name: str, part: str, percent: float | None) -> Study:
    """The study with the "rate" or the "se" of one kind of loss as typed. No rate clears its SE too."""
    limit = 100 if part == "rate" else 50
    if not 0 <= (percent or 0) < limit:
        raise InputError(f"{percent:g}% cannot be used.", remedy=f"Enter a percent from 0 to under {limit}.")
    current = getattr(state.study().choices(survey_name), name)
    figures = {"rate": 0.0, "se": 0.0} | (current.model_dump() if current else {})
    figures[part] = (percent or 0) / 100
    loss = loss_rate(figures["rate"], figures["se"] if figures["rate"] else 0.0)
    return state.study().with_choices(survey_name, **{name: loss})
