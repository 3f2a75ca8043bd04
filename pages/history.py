"""Who changed the study, when and how; two versions side by side; and the way back to an earlier one."""

from functools import partial

from fishstock_ui.exhibits.blocks import Note, lead
from fishstock_ui.exhibits.stock import history
from fishstock_ui.widgets import approval, layout, state, versions
from fishstock_ui.widgets.display import show, tabs

layout.title("history")
tab = state.tab()
if tab.id is None:
    show([Note(history.why_none(tab.study, is_example=tab.example is not None), "info")])
    layout.links("what_if" if tab.example else "start")
    raise layout.PageDone

saved = tab.store.history(tab.id)
approved = {given.version for given in approval.approvals().all()}
show([lead(history.last_change(saved))])
tabs(
    {
        "Every change": partial(versions.change_list, saved, approved),
        "Compare and restore": partial(versions.comparison, tab.id, saved, approved),
        "Approval": approval.section,
    }
)
