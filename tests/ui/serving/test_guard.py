"""The middleware, around a stand-in for Streamlit. No socket is opened."""

import json

import pytest
from starlette.responses import PlainTextResponse, RedirectResponse
from starlette.testclient import TestClient
from starlette.websockets import WebSocket
from streamlit import config
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.web.server.starlette.starlette_app_utils import create_signed_value

from fishstock_core.store.office import read_office
from fishstock_core.study.data_folder import data_folder
from fishstock_ui.serving.door import FAILED_COOKIE
from fishstock_ui.serving.guard import Guard
from tests.office import COOKIE_SECRET, EDITOR, claims_of, write_office

HOME = "https://fish.example.org"
REDIRECT = f"{HOME}/oauth2callback"


async def stand_in(scope, receive, send):
    """Redirects every request to the first page, and echoes one message of a tab."""
    if scope["type"] == "websocket":
        tab = WebSocket(scope, receive, send)
        await tab.accept()
        return await tab.send_bytes(await tab.receive_bytes())
    response = RedirectResponse("/", 302)
    if b"unreachable" in scope["query_string"]:
        response = PlainTextResponse("Authentication error", 400)
    if b"code=good" in scope["query_string"]:
        response.set_cookie("_streamlit_user", "signed", 100)
    return await response(scope, receive, send)


@pytest.fixture
def client():
    write_office(data_folder(), redirect_uri=REDIRECT)
    hosts = config.get_option("server.allowedHosts")
    yield TestClient(Guard(stand_in, read_office(data_folder()).sign_in), HOME, follow_redirects=False)
    config.set_option("server.allowedHosts", hosts)


def cookie_of(claims, secret=COOKIE_SECRET):
    signed = create_signed_value(secret, "_streamlit_user", json.dumps(claims)).decode()
    return {"cookie": f"_streamlit_user={signed}"}


@pytest.mark.parametrize("path", ["/media/a1.docx", "/_stcore/upload_file/a/b", "/_stcore/metrics"])
def test_downloads_and_uploads_are_for_those_let_in(client, path):
    editor = cookie_of(claims_of(EDITOR))
    answer = client.get(path, headers=editor)
    assert (answer.status_code, answer.headers["cache-control"]) == (302, "no-store")
    for refused in (
        {},
        cookie_of(claims_of("kim@example.org")),
        cookie_of(claims_of(EDITOR, iat=0)),
        cookie_of(claims_of(EDITOR), "last year's secret"),
    ):
        assert client.get(path, headers=refused).status_code == 403
    client.get("/auth/logout", headers=editor)
    assert client.get(path, headers=editor).status_code == 403


@pytest.mark.parametrize(
    ("page", "landing"),
    [
        (f"{HOME}/what-if?study=1a&view=Two%20fish", "/what-if?study=1a&view=Two%20fish"),
        ("https://elsewhere.example.org/what-if", "/"),
        (f"{HOME}/\\elsewhere.example.org", "/"),
        ("", "/"),
    ],
)
def test_a_person_lands_on_the_page_that_they_asked_for_if_it_is_ours(client, page, landing):
    client.get("/auth/login", headers={"referer": page})
    answer = client.get("/oauth2callback?state=1&code=good")
    assert answer.headers["location"] == landing
    assert all("Secure" in cookie for cookie in answer.headers.get_list("set-cookie"))
    assert FAILED_COOKIE not in client.cookies


def test_a_sign_in_that_fails_is_explained(client):
    client.get("/oauth2callback")
    assert FAILED_COOKIE not in client.cookies
    client.get("/oauth2callback?error=access_denied")
    assert FAILED_COOKIE in client.cookies
    assert "server_metadata_url" in client.get("/auth/login?unreachable").text


def test_the_action_of_a_person_who_was_taken_off_the_list_only_redraws_the_page(client):
    def as_received(people):
        with client.websocket_connect("/_stcore/stream", headers=cookie_of(claims_of(EDITOR))) as tab:
            write_office(data_folder(), people, redirect_uri=REDIRECT)
            tab.send_bytes(action.SerializeToString())
            return BackMsg.FromString(tab.receive_bytes())

    action = BackMsg()
    action.rerun_script.query_string, action.rerun_script.fragment_id = "study=1a", "dialog"
    action.rerun_script.widget_states.widgets.add(id="$$ID-1-bag limit", int_value=4)
    assert as_received({"editors": [EDITOR]}) == action
    redraw = as_received({}).rerun_script
    assert (redraw.query_string, redraw.fragment_id, len(redraw.widget_states.widgets)) == ("study=1a", "", 0)


def test_the_host_of_the_redirect_is_accepted_beside_the_others(client):
    config.set_option("server.allowedHosts", ["127.0.0.1"])
    with client.websocket_connect("/_stcore/stream") as tab:
        tab.send_bytes(b"")
    assert config.get_option("server.allowedHosts") == ["127.0.0.1", "fish.example.org"]
