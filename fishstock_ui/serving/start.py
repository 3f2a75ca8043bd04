"""Set the server up for the sign-in of office.toml, whichever command starts it."""

import sys
from dataclasses import asdict
from typing import Any

from fishstock_core.store import in_use
from fishstock_core.store.office import OfficeFault
from fishstock_core.study.data_folder import data_folder
from fishstock_ui.serving import door


def app_options() -> dict[str, Any]:
    """The options of `st.App`. A faulty office.toml ends the process, with its cause and exit status 2."""
    try:
        sign_in = door.sign_in_at_start()
    except OfficeFault as fault:
        print(fault, file=sys.stderr, flush=True)
        sys.exit(2)
    in_use.hold(data_folder())
    if sign_in is None:
        return {}
    # The guard leans on Streamlit's inner modules, which a single user need not load.
    from starlette.middleware import Middleware

    from fishstock_ui.serving.guard import Guard

    return {"secrets": {"auth": asdict(sign_in)}, "middleware": [Middleware(Guard, sign_in)]}
