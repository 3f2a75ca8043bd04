"""Hands a browser's messages to Streamlit one at a time. No other module uses Streamlit's internals.

Left to itself, Streamlit abandons a message as soon as the next arrives, callbacks and all: a value typed
just before a click on the menu is lost. And a new session, as after a restart, has no callbacks for its
first message.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from typing import Any
from weakref import WeakValueDictionary

from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.WidgetStates_pb2 import WidgetState
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx

# Starts the key of the widget in which a page says what it shows.
STAMP = "page stamp "
_POLL_SECONDS = 0.005
_request_rerun: Callable[[AppSession, ClientState | None], None] = AppSession.request_rerun
_request_stop: Callable[[AppSession], None] = AppSession.request_script_stop
_INBOXES: WeakValueDictionary[str, "Inbox"] = WeakValueDictionary()


class Inbox:
    """One session's messages. `values` are those of the widgets in the message in hand, by key.

    The next message waits until the script says that this one `is_taken`, or the run ends.
    """

    def __init__(self, session: AppSession) -> None:
        self.session = session
        self.waiting: deque[ClientState] = deque()
        self.values: dict[str, Any] = {}
        self.is_taken = True
        self.is_new = True

    def receive(self, message: ClientState) -> None:
        was_empty = not self.waiting
        if self.is_new and any(_key(widget).startswith(STAMP) for widget in message.widget_states.widgets):
            # The page outlived its session. It is drawn once more as it was, so that a click finds a button.
            self.waiting.append(_without_clicks(message))
        self.is_new = False
        self.waiting.append(message)
        if was_empty:
            self._deliver()

    def _deliver(self) -> None:
        if self.is_taken or self.session._scriptrunner is None:
            message = self.waiting.popleft()
            self.values = {_key(widget): _value(widget) for widget in message.widget_states.widgets}
            self.is_taken = False
            _request_rerun(self.session, message)
        if self.waiting:
            asyncio.get_running_loop().call_later(_POLL_SECONDS, self._deliver)


def install() -> None:
    """Give every session an inbox. Call this before the server starts."""

    def receive(session: Any, client_state: ClientState | None) -> None:
        if client_state is None:
            return _request_rerun(session, None)
        if session.id not in _INBOXES:
            # The session holds the only strong reference, so the two go together.
            session.inbox = _INBOXES[session.id] = Inbox(session)
        session.inbox.receive(client_state)

    def stop(session: AppSession) -> None:
        # A tab that is closed or reloaded just after an edit must not take the edit with it.
        inbox = _INBOXES.get(session.id)
        if inbox is None or inbox.is_taken:
            _request_stop(session)

    AppSession.request_rerun = receive  # type: ignore[assignment, method-assign]
    AppSession.request_script_stop = stop  # type: ignore[assignment, method-assign]


def current() -> Inbox | None:
    """The inbox of the running script's session. There is none where no browser drives it."""
    context = get_script_run_ctx()
    return _INBOXES.get(context.session_id) if context else None


def _key(widget: WidgetState) -> str:
    """The key that the script gave a widget, which ends its id."""
    return widget.id.split("-", 2)[-1]


def _value(widget: WidgetState) -> Any:
    kind = widget.WhichOneof("value")
    if kind is None:
        return None
    value = getattr(widget, kind)
    return list(value.data) if kind.endswith("_array_value") else value


def _without_clicks(message: ClientState) -> ClientState:
    quiet = ClientState()
    quiet.CopyFrom(message)
    quiet.widget_states.ClearField("widgets")
    quiet.widget_states.widgets.extend(
        widget for widget in message.widget_states.widgets if not widget.trigger_value
    )
    return quiet
