"""Ten signed-in people edit an office's 50 stocks at once: `python -m benchmarks.office`. It needs Linux.

Each signs in at a provider on loopback, and then sends what a browser would. Ten browsers would take the
server's cores, so a wait runs from an edit to the end of the page's script, without the drawing.
"""

import argparse
import re
import statistics
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier
from typing import NamedTuple

import httpx
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.tables import write_table
from fishstock_core.store.draft import Draft
from fishstock_core.store.studies import Store
from fishstock_core.study.model import Study, changed
from fishstock_ui.bundle import open_example
from tests.browser.driver import Server
from tests.office import provider, turn_on

_PATIENCE_SECONDS = 120
_VERSIONS = 1000


class Task(NamedTuple):
    """The `values` that one person types in turn into the box with this `label`."""

    study_id: str
    page: str
    label: str
    values: Sequence[int]


class BrowserTab:
    """What a browser's tab sends and receives, without the drawing."""

    def __init__(self, client: httpx.Client, page: str = "", query: str = "") -> None:
        origin = str(client.base_url).rstrip("/")
        client.get("/_stcore/health")
        self.socket = connect(
            f"{origin.replace('http', 'ws', 1)}/_stcore/stream",
            origin=origin,
            subprotocols=["streamlit", client.cookies["_streamlit_xsrf"]],
            additional_headers={"Cookie": "; ".join(map("=".join, client.cookies.items()))},
            proxy=None,
            max_size=None,
            ping_interval=None,
        )
        self.page, self.query, self.redirect = page, query, ""
        self.widgets: dict[str, str] = {}
        self.run()

    def run(self, label: str | None = None, **value: object) -> float:
        """Give the widget of this label a value, and return the seconds until the page has run."""
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.query
        if label:
            request.rerun_script.widget_states.widgets.add(id=self.widgets[label], **value)
        begun = time.perf_counter()
        self.socket.send(request.SerializeToString())
        while True:
            answer = ForwardMsg.FromString(self.socket.recv(_PATIENCE_SECONDS))
            self.redirect = answer.auth_redirect.url or self.redirect
            for widget in (answer.delta.new_element.number_input, answer.delta.new_element.button):
                self.widgets[widget.label] = widget.id
            if answer.HasField("script_finished") and answer.script_finished == answer.FINISHED_SUCCESSFULLY:
                return time.perf_counter() - begun


def signed_in(url: str, address: str) -> httpx.Client:
    client = httpx.Client(base_url=url, follow_redirects=True, trust_env=False, timeout=_PATIENCE_SECONDS)
    tab = BrowserTab(client)
    with tab.socket:
        tab.run("Sign in", trigger_value=True)
    client.post(client.get(tab.redirect).url, data={"sub": address})
    return client


def work(client: httpx.Client, tasks: Sequence[Task], together: Barrier) -> list[tuple[str, float]]:
    """Each wait, with its page. All begin the edits of their first stock at the same moment."""
    waits = []
    for task in tasks:
        tab = BrowserTab(client, task.page, f"study={task.study_id}")
        if task is tasks[0]:
            together.wait(_PATIENCE_SECONDS)
        with tab.socket:
            waits += [(task.page, tab.run(task.label, double_value=value)) for value in task.values]
    return waits


def tasks_for(store: Store, people: int, stocks: int) -> list[list[Task]]:
    """Two people share each stock of grayling, on What-if. Then each has stocks of salmon to themselves."""
    grayling, salmon = open_example("fielding-lake-1990"), open_example("chena-chinook-1991")
    shared = [store.add(changed(grayling, name=f"Lake {number}")) for number in range(people // 2)]
    single = [store.add(changed(salmon, name=f"River {number}")) for number in range(stocks - len(shared))]
    boxes = (("Bag limit now", (7, 8)), ("At least (mature fish)", (2100, 2200)))
    return [
        [
            Task(shared[person // 2], "what-if", *boxes[person % 2]),
            *(Task(river, "salmon", "Escapement goal", (2500, 2600)) for river in single[person::people]),
        ]
        for person in range(people)
    ]


def value_in(study: Study, label: str) -> float | None:
    if label == "Escapement goal":
        return study.salmon.goal_low
    if label == "Bag limit now":
        return study.what_if.status_quo.bag_limit
    return study.what_if.objectives[0].number


def edits_lost(store: Store, address: str, task: Task) -> int:
    """The values that are in no version by this person. The last must also be in the latest version."""
    numbers = [version.number for version in store.history(task.study_id) if version.author == address]
    saved = {value_in(store.load(task.study_id, number).study, task.label) for number in numbers}
    if value_in(store.load(task.study_id).study, task.label) != task.values[-1]:
        saved.discard(task.values[-1])
    return len(set(task.values) - saved)


def office_rows(people: int, stocks: int) -> list[list[str]]:
    addresses = [f"person{number}@example.org" for number in range(people)]
    with tempfile.TemporaryDirectory() as home, provider() as provider_url:
        server, store = Server(home), Store("keeper@example.org", Path(home))
        turn_on(server, provider_url, {"editors": ["*@example.org"]})
        tasks = tasks_for(store, people, stocks)
        with server, ThreadPoolExecutor(people) as pool:
            clients = [signed_in(server.url, address) for address in addresses]
            by_person = pool.map(work, clients, tasks, [Barrier(people)] * people)
            waits = [wait for waits_of_person in by_person for wait in waits_of_person]
            status = Path(f"/proc/{server.process.pid}/status").read_text()
        lost = sum(
            edits_lost(store, address, task) for address, done in zip(addresses, tasks) for task in done
        )
    peak_mb = int(re.findall(r"VmHWM:\s+(\d+)", status)[0]) / 1024
    on_what_if = [seconds for page, seconds in waits if page == "what-if"]
    every_wait = [seconds for _, seconds in waits]
    return [
        [
            f"Edits lost, of {len(waits)} by {people} people on {stocks} stocks",
            "0",
            f"{lost}{_missed(lost > 0)}",
        ],
        ["Median wait after an edit", "", f"{statistics.median(every_wait):.2f} s"],
        ["The same on What-if, two people to a stock", "", f"{statistics.median(on_what_if):.2f} s"],
        ["Longest wait", "", f"{max(every_wait):.1f} s"],
        ["The server's peak memory", "", f"{peak_mb:,.0f} MB"],
    ]


def save_row(versions: int) -> list[str]:
    """The median of 25 saves of a study of field files, with so many versions behind them."""
    with tempfile.TemporaryDirectory() as home:
        store = Store(folder=Path(home))
        draft = Draft.opened(store, store.add(open_example("delta-grayling-2008")))
        times = []
        for number in range(versions + 24):
            renamed = changed(draft.study, name=f"Version {number}")
            begun = time.perf_counter()
            draft.change("rename the study", lambda study=renamed: study)
            times.append(1000 * (time.perf_counter() - begun))
        assert draft.is_saved and store.latest(draft.id) == versions + 25
    median = statistics.median(times[-25:])
    return [
        f"A save with {versions:,} versions behind it",
        "100 ms",
        f"{median:.0f} ms{_missed(median > 100)}",
    ]


def _missed(is_missed: bool) -> str:
    return " (missed)" if is_missed else ""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="Four people on eight stocks; writes no docs.")
    if parser.parse_args().small:
        print(*office_rows(4, 8), save_row(50), sep="\n")
    else:
        rows = [*office_rows(10, 50), save_row(_VERSIONS)]
        write_table("speed.md", "office", ("Work", "Target", "Measured"), rows)
