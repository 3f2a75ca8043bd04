"""What a person may do on the What-if page. Each move takes an `Editor` and a source of chance."""

from playwright.sync_api import expect

from tests.browser.editor import CHOICES, IN_THE_EDITOR, MORE_RULES, ON_THE_PAGE, SEASONS, SLOT, typed


def _another(editor, chance, name):
    return chance.choice([value for value in CHOICES[name] if value != editor.values[name]])


def _finish(editor, chance, form=None):
    """Leave a box or a form in one of the ways that must keep what was typed."""
    page, in_popover = editor.page, form is editor.popover
    way = chance.choice(["Enter", "Escape", "click away", "menu", "Apply" if form else "Tab"])
    if way == "Apply":
        form.get_by_role("button", name="Apply").click()
    elif way == "click away":
        page.locator("h1").click(position={"x": 5, "y": 5})
    elif way == "menu":
        editor.away_and_back()
    else:
        page.keyboard.press(way)
    if in_popover and way in ("Enter", "Apply"):
        editor.close_popover()
    expect(editor.popover).to_have_count(0)


def type_a_value(editor, chance):
    label = chance.choice([*ON_THE_PAGE, *IN_THE_EDITOR])
    if label in IN_THE_EDITOR:
        editor.open_editor()
    editor.note(label, value := _another(editor, chance, label))
    editor.box(label).fill(typed(value))
    _finish(editor, chance)


def move_the_slot(editor, chance):
    editor.open_editor()
    editor.note("slot", ends := _another(editor, chance, "slot"))
    for label, end in zip(SLOT, ends):
        editor.box(label).fill(typed(end))
    _finish(editor, chance, editor.card_editor)


def type_in_a_popover(editor, chance):
    name, label, title, tab = chance.choice(
        [
            ("maximum now", "Maximum (in)", MORE_RULES, None),
            ("In possession", "In possession", SEASONS, "Bags"),
        ]
    )
    editor.open_popover(title, tab)
    editor.shows(box := editor.box(label, editor.popover), editor.values[name])
    editor.note(name, value := _another(editor, chance, name))
    box.fill(typed(value))
    _finish(editor, chance, editor.popover)


def slide(editor, chance):
    name = "Change in effort"
    editor.open_popover(SEASONS, "Gear, effort")
    editor.shows(editor.slider(name), editor.values[name])
    key, step = chance.choice([("ArrowLeft", -1), ("ArrowRight", 1)])
    editor.note(name, editor.values[name] + step)
    editor.slider(name).press(key)
    if chance.random() < 0.5:
        editor.popover.get_by_role("button", name="Apply").click()
    editor.close_popover()


def double_click(editor, chance):
    title = chance.choice([MORE_RULES, SEASONS, "Creel and more", "Other objectives"])
    if title == SEASONS:
        editor.open_editor()
    editor.button(title).scroll_into_view_if_needed()
    if chance.random() < 0.7:
        editor.button(title).click()
        expect(editor.popover.locator("input").first).to_be_attached()
    editor.double_click(title, chance.randint(0, 100))
    editor.page.wait_for_timeout(chance.choice([0, 50, 300]))
    editor.page.keyboard.press("Escape")
    # Streamlit echoes each click back, so a popover can open again after an Esc that came between the two.
    editor.wait()
    editor.close_popover()


def open_or_close_the_editor(editor, chance):
    if editor.card_editor.count():
        editor.button("Done").click()
        expect(editor.card_editor).to_have_count(0)
    else:
        editor.open_editor()


def switch_page(editor, chance):
    editor.away_and_back()


def undo_or_redo(editor, chance):
    if editor.undone and chance.random() < 0.4:
        verb, source, target = "Redo:", editor.undone, editor.done
    elif editor.done[1:]:
        verb, source, target = "Undo:", editor.done, editor.undone
    else:
        return type_a_value(editor, chance)
    editor.button(verb).click()
    target.append(source.pop())
    editor.saves += 1


def reload(editor, chance):
    editor.page.reload()


def restart(editor, chance):
    """Restart the server, and at once make another move."""
    editor.restart()
    chance.choice([type_a_value, type_a_value, move_the_slot, undo_or_redo, switch_page])(editor, chance)


# How often each comes up. With eight moves to a seed, about one seed in five has a restart.
WEIGHTS = {
    type_a_value: 7,
    move_the_slot: 4,
    type_in_a_popover: 5,
    slide: 2,
    double_click: 7,
    open_or_close_the_editor: 1,
    switch_page: 2,
    undo_or_redo: 5,
    reload: 2,
    restart: 1,
}
