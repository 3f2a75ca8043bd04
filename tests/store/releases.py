"""A made-up study, and a made-up later release that gives it another estimate."""

from dataclasses import replace

from fishstock_core.stock import headlines
from tests.support import study_with


def counted(recaptured=9):
    """Chapman's estimate is 100 × 100 / (recaptured + 1) − 1: 999 fish, or 499 with 19 recaptured."""
    return study_with(mark_recapture=[{"marked": 99, "examined": 99, "recaptured": recaptured}])


def release(monkeypatch, factor=1.2):
    """From now on every headline is `factor` times what it was: 999 fish become 1,199."""
    latest = headlines._latest

    def scaled(surveys):
        leading = latest(surveys)
        return leading and replace(leading, estimate=leading.estimate.scaled(factor))

    monkeypatch.setattr(headlines, "_latest", scaled)


def office(folder):
    """Turn sign-in on, with a person in each role."""
    folder.mkdir(exist_ok=True)
    (folder / "office.toml").write_text(
        '[sign_in]\nredirect_uri = "http://127.0.0.1:8501/oauth2callback"\n'
        f'cookie_secret = "{"0123456789abcdef" * 4}"\nclient_id = "made-up"\nclient_secret = "made-up"\n'
        'server_metadata_url = "http://127.0.0.1:9400/.well-known/openid-configuration"\n'
        '[people]\nreaders = ["reader@example.org"]\neditors = ["editor@example.org"]\n'
        'reviewers = ["reviewer@example.org"]\n'
    )
