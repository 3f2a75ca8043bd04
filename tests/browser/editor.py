"""A person at the What-if page, who keeps a list of the edits made. The stock is made up."""

from playwright.sync_api import expect

from fishstock_core.store.studies import Store
from fishstock_core.study.model import Objective, Regulation
from tests.browser.driver import main, settle
from tests.support import study_with

# No figure of the proposal can equal a current one, so it never follows an edit to the current rules.
CHOICES = {
    "Bag limit now": (5, 6, 7, 8),
    "Fish kept a year": (900, 700, 1100),
    "At least (fish)": (2000, 1500, 2500),
    "maximum now": (24, 23, 25, None),
    "Daily bag limit": (2, 1, 3, 4),
    "Name": ("Two fish", "Fewer fish", "Third try"),
    "slot": ((12, 15), (16, 20), (8, 10), (13, 17)),
    "Change in effort": (-10,),
    "In possession": (12, 10, 14, None),
}
START = {name: choices[0] for name, choices in CHOICES.items()}
ON_THE_PAGE = ("Bag limit now", "Fish kept a year", "At least (fish)")
IN_THE_EDITOR = ("Daily bag limit", "Name")
SLOT = ("Release from (in)", "Release up to (in)")
MORE_RULES, SEASONS = "More rules", "Seasons, gear and other rules"
QUIET_MS, SHOWN_WITHIN_MS = 120, 15_000


def study_of(values):
    proposal = Regulation(
        name=values["Name"],
        bag_limit=values["Daily bag limit"],
        max_length=22,
        slot_low=values["slot"][0],
        slot_high=values["slot"][1],
        effort_change=values["Change in effort"] / 100,
        possession_limit=values["In possession"],
    )
    return study_with(mark_recapture=[{"marked": 999, "examined": 999, "recaptured": 99}]).with_what_if(
        status_quo=Regulation(bag_limit=values["Bag limit now"], max_length=values["maximum now"]),
        proposals=(proposal,),
        objectives=(Objective(number=values["At least (fish)"]),),
        entered={"harvest": values["Fish kept a year"]},
    )


def typed(value):
    return "" if value is None else str(value)


class Editor:
    """`done` holds the values that the study should have had after each edit, and `saves` counts versions."""

    def __init__(self, page, server, study_id=None):
        self.page, self.server, self.store = page, server, Store(folder=server.home)
        self.id = study_id or self.store.add(study_of(START))
        self.done, self.undone, self.saves = [START], [], 1
        self.popover = page.get_by_test_id("stPopoverBody")
        self.card_editor = page.locator(".st-key-editor")
        page.goto(f"{server.url}/what-if?study={self.id}")
        self.wait()

    @property
    def values(self):
        return self.done[-1]

    @property
    def saved(self):
        return self.store.load(self.id).study

    def note(self, name, value):
        self.done, self.undone = [*self.done, self.values | {name: value}], []
        self.saves += 1

    def wait(self):
        settle(self.page, QUIET_MS)

    def button(self, label):
        return self.page.get_by_role("button", name=label).first

    def box(self, label, within=None):
        return (within or main(self.page)).get_by_label(label, exact=True)

    def slider(self, label):
        return self.popover.get_by_role("slider", name=label)

    def menu(self, title):
        self.page.get_by_test_id("stSidebarNav").get_by_role("link", name=title, exact=True).click()
        expect(self.page.locator("h1")).to_have_text(title)

    def away_and_back(self):
        self.menu("Summary")
        self.menu("What-if")

    def open_editor(self):
        if not self.card_editor.count():
            self.button("Edit").click()
            expect(self.box("Name")).to_be_visible()
            self.wait()

    def open_popover(self, title, tab=None):
        if title == SEASONS:
            self.open_editor()
        self.button(title).click()
        self.popover.get_by_role("tab", name=tab or "Seasons", exact=True).click()

    def close_popover(self):
        self.page.keyboard.press("Escape")
        expect(self.popover).to_have_count(0)

    def double_click(self, title, gap_ms):
        place = self.button(title).bounding_box()
        middle = place["x"] + place["width"] / 2, place["y"] + place["height"] / 2
        self.page.mouse.click(*middle)
        self.page.wait_for_timeout(gap_ms)
        self.page.mouse.click(*middle)

    def restart(self):
        """Restart the server, and go on as soon as the page lets one."""
        self.server.stop()
        expect(self.box("Bag limit now")).to_be_disabled()
        self.server.start()
        expect(self.box("Bag limit now")).to_be_enabled()

    def shows(self, box, value):
        expect(box).to_have_value(typed(value), timeout=SHOWN_WITHIN_MS)

    def check(self):
        """The saved study has the edits and no others, and the controls in view show it."""
        for _ in range(1200):
            if self.store.latest(self.id) >= self.saves:
                break
            self.page.wait_for_timeout(25)
        self.wait()
        assert self.saved.what_if == study_of(self.values).what_if, self.store.history(self.id)[-1]
        assert self.store.latest(self.id) == self.saves
        wanted = {label: self.values[label] for label in ON_THE_PAGE}
        if self.card_editor.count():
            wanted |= {label: self.values[label] for label in IN_THE_EDITOR}
            wanted |= dict(zip(SLOT, self.values["slot"])) | {"Maximum (in)": 22}
        for label, value in wanted.items():
            self.shows(self.box(label), value)
        expect(self.page.get_by_text("Saved automatically")).to_be_visible(timeout=SHOWN_WITHIN_MS)
        assert not self.page.locator(".fs-error, [data-testid=stException]").all_inner_texts()
