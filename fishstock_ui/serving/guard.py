"""Middleware that holds the door for what Streamlit does outside a page's script.

That is downloads, uploads, and the callbacks, fragments and dialogs of a tab that is already open.
"""

import json
from collections.abc import Callable
from urllib.parse import quote, unquote, urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import config
from streamlit.auth_util import get_cookie_with_chunks
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.web.server.starlette.starlette_app_utils import decode_signed_value
from streamlit.web.server.starlette.starlette_server_config import USER_COOKIE_NAME

from fishstock_core.store.office import CALLBACK, SignIn
from fishstock_ui.serving import accounts, door

_PRIVATE = ("/media/", "/_stcore/upload_file/", "/_stcore/metrics")
_RETURN_COOKIE = "fishstock_return"
_SECONDS_TO_SIGN_IN = 1800
_SECONDS_FAILURE_SHOWN = 30
_NO_PROVIDER = (
    "Fishstock could not reach the service that signs you in. Go back and try again. If that fails, ask "
    "whoever runs Fishstock to check server_metadata_url in office.toml."
)


class Guard:
    def __init__(self, app: ASGIApp, sign_in: SignIn) -> None:
        self.app, self.sign_in = app, sign_in

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            await self._answer(HTTPConnection(scope), receive, send)
        elif scope["type"] == "websocket":
            self._accept_office_host()
            await self.app(scope, _screened(receive, self._claims(HTTPConnection(scope))), send)
        else:
            await self.app(scope, receive, send)

    async def _answer(self, request: HTTPConnection, receive: Receive, send: Send) -> None:
        path, app = request.scope["path"], self.app
        if self.sign_in.home.scheme == "https":
            send = _amending(send, _make_cookies_secure)
        if any(part in path for part in _PRIVATE):
            send = _amending(send, lambda headers: headers.update({"Cache-Control": "no-store"}))
            if door.admission_of(self._claims(request)) is not door.Admission.LET_IN:
                app = PlainTextResponse("Sign in to Fishstock first.", 403)
        elif path.endswith("/auth/login"):
            send = _explaining_failure(_amending(send, lambda headers: self._note_page(request, headers)))
        elif path.endswith(CALLBACK) and {"code", "error"} & set(request.query_params):
            # With neither, this is the return from signing out.
            send = _amending(send, lambda headers: _return_to_page(request, headers))
        elif path.endswith("/auth/logout") and (claims := self._claims(request)):
            accounts.end(claims)
        await app(request.scope, receive, send)

    def _claims(self, request: HTTPConnection) -> accounts.Claims:
        """What Streamlit's signed cookie says of the person; nothing if it is absent or not ours."""

        def verified(name: str) -> bytes | None:
            return decode_signed_value(self.sign_in.cookie_secret, name, request.cookies.get(name, ""))

        return dict(json.loads(get_cookie_with_chunks(verified, USER_COOKIE_NAME) or "{}"))

    def _accept_office_host(self) -> None:
        """Done for each tab, as Streamlit forgets it whenever a file of its settings changes."""
        hosts = config.get_option("server.allowedHosts")
        if hosts and self.sign_in.home.hostname not in hosts:
            config.set_option("server.allowedHosts", [*hosts, self.sign_in.home.hostname])

    def _note_page(self, request: HTTPConnection, headers: MutableHeaders) -> None:
        """Remember the page on which Sign in was pressed."""
        page = urlsplit(request.headers.get("referer", ""))
        address = ""
        if page.hostname == self.sign_in.home.hostname:
            address = page._replace(scheme="", netloc="").geturl()
        _set_cookie(headers, _RETURN_COOKIE, quote(address, safe=""), _SECONDS_TO_SIGN_IN)


def _return_to_page(request: HTTPConnection, headers: MutableHeaders) -> None:
    """Streamlit sends everyone to the first page, and is silent if the provider refused."""
    address = unquote(request.cookies.get(_RETURN_COOKIE, ""))
    # A browser reads "//host" and "/\host" as another site.
    is_ours = address.startswith("/") and not address.startswith(("//", "/\\"))
    if is_ours and address.isascii() and address.isprintable() and "location" in headers:
        headers["location"] = address
    has_signed_in = any(
        cookie.startswith(f"{USER_COOKIE_NAME}=") and "Max-Age=0" not in cookie
        for cookie in headers.getlist("set-cookie")
    )
    _set_cookie(headers, _RETURN_COOKIE, "", 0)
    _set_cookie(headers, door.FAILED_COOKIE, "1", 0 if has_signed_in else _SECONDS_FAILURE_SHOWN)


def _set_cookie(headers: MutableHeaders, name: str, value: str, seconds: int) -> None:
    carrier = Response()
    carrier.set_cookie(name, value, seconds, httponly=True)
    headers.append("set-cookie", carrier.headers["set-cookie"])


def _make_cookies_secure(headers: MutableHeaders) -> None:
    cookies = headers.getlist("set-cookie")
    del headers["set-cookie"]
    for cookie in cookies:
        headers.append("set-cookie", cookie if "; secure" in cookie.lower() else f"{cookie}; Secure")


def _amending(send: Send, amend: Callable[[MutableHeaders], None]) -> Send:
    """`send`, with the response's headers amended on their way out."""

    async def amended(message: Message) -> None:
        if message["type"] == "http.response.start":
            amend(MutableHeaders(scope=message))
        await send(message)

    return amended


def _explaining_failure(send: Send) -> Send:
    """`send`, with a way out in place of Streamlit's bare "Authentication error"."""
    has_failed = False

    async def explained(message: Message) -> None:
        nonlocal has_failed
        if message["type"] == "http.response.start" and message["status"] >= 400:
            has_failed = True
            answer = PlainTextResponse(_NO_PROVIDER)
            await send({**message, "status": 502, "headers": answer.raw_headers})
            await send({"type": "http.response.body", "body": answer.body})
        elif not has_failed:
            await send(message)

    return explained


def _screened(receive: Receive, claims: accounts.Claims) -> Receive:
    """A tab's messages. While its person is not let in, each action only redraws the page, which says why."""
    redraw = BackMsg()
    redraw.rerun_script.SetInParent()

    async def screened() -> Message:
        message = await receive()
        if not message.get("bytes"):
            return message
        action = BackMsg.FromString(message["bytes"])
        kind = action.WhichOneof("type")
        if kind == "app_heartbeat":
            return message
        if kind == "rerun_script":
            for name in ("query_string", "page_script_hash", "page_name"):
                setattr(redraw.rerun_script, name, getattr(action.rerun_script, name))
        if door.admission_of(claims) is door.Admission.LET_IN:
            return message
        harmless = BackMsg()
        harmless.CopyFrom(redraw)
        if kind == "rerun_script":
            harmless.rerun_script.context_info.CopyFrom(action.rerun_script.context_info)
            harmless.rerun_script.widget_states.widgets.extend(
                widget
                for widget in action.rerun_script.widget_states.widgets
                if widget.id.endswith((f"-{door.SIGN_IN}", f"-{door.SIGN_OUT}"))
            )
        return {**message, "bytes": harmless.SerializeToString()}

    return screened
