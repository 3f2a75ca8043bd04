"""A made-up office: its office.toml, its people, and a provider of accounts on loopback."""

import json
import logging
import os
import threading
import time
from contextlib import contextmanager
from unittest.mock import patch

READER, EDITOR, REVIEWER = "rita@example.org", "ed@example.org", "vera@example.org"
PEOPLE = {"readers": [READER], "editors": [EDITOR], "reviewers": [REVIEWER]}
COOKIE_SECRET, CLIENT_SECRET = "made-up-cookie-secret-0123456789", "made-up-client-secret~42"
SIGN_IN = {
    "redirect_uri": "http://127.0.0.1:8501/oauth2callback",
    "cookie_secret": COOKIE_SECRET,
    "client_id": "fishstock",
    "client_secret": CLIENT_SECRET,
    "server_metadata_url": "https://accounts.example.org/.well-known/openid-configuration",
}


def office_text(people=PEOPLE, **sign_in):
    """A key given as None is left out."""
    return "".join(
        f"[{name}]\n"
        + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items() if value is not None)
        for name, table in {"sign_in": SIGN_IN | sign_in, "people": people}.items()
    )


def write_office(folder, people=PEOPLE, **sign_in):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "office.toml").write_text(office_text(people, **sign_in))


def claims_of(address, **more):
    """What Streamlit knows of a person who has just signed in."""
    now = time.time()
    return {"is_logged_in": True, "sub": address, "email": address, "iat": now, "nonce": str(now)} | more


@contextmanager
def provider():
    """Yields the address of oidc-provider-mock, which signs in whatever address is typed."""
    import oidc_provider_mock
    from werkzeug.serving import make_server

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, oidc_provider_mock.app(), threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        with patch.dict(os.environ, AUTHLIB_INSECURE_TRANSPORT="1"):
            yield f"http://127.0.0.1:{server.server_port}"
    finally:
        server.shutdown()


def turn_on(server, provider_url, people=PEOPLE):
    write_office(
        server.home,
        people,
        redirect_uri=f"{server.url}/oauth2callback",
        server_metadata_url=f"{provider_url}/.well-known/openid-configuration",
    )
