// Streamlit drops what was typed when a person presses Esc, leaves a form or turns the page. Here, all keep it.
// The page's sanitiser removes a script that has a less-than sign.
(() => {
  if (window.keepsTypedValues) return;
  window.keepsTypedValues = true;
  const FORM = '[class*="st-key-together-"]';
  const APPLY = '[class*="st-key-apply-"] button';
  const SUBMIT = '[data-testid="stFormSubmitButton"]';
  const MENU = '[role="listbox"], [data-trigger="ComboBox"]';
  const TYPED = ':is([data-testid="stNumberInput"], [data-testid="stTextInput"], [data-testid="stTextArea"])';
  const PICKED = ':is([data-testid="stSlider"], [data-testid="stSelectbox"], [data-testid="stNumberInput"] button)';
  const PAGE_LINK = '[data-testid="stSidebarNavLink"], [data-testid="stPageLink-NavLink"]';
  const SLIDER_DELAY_MS = 250;
  const unapplied = () => [...document.querySelectorAll("[data-unapplied]")];
  const faulty = (form) => form.querySelector('[aria-invalid="true"]');
  const listen = (type, handle) => window.addEventListener(type, handle, true);
  const apply = (form) => form.querySelector(APPLY)?.click();
  let slidAt = 0;
  const untilSliderIsSent = () => Math.max(0, slidAt + SLIDER_DELAY_MS - Date.now());

  function touch(event) {
    event.target.closest?.(FORM)?.setAttribute("data-unapplied", "");
    if (event.target.closest?.('[data-testid="stSlider"]')) slidAt = Date.now();
  }

  // A box that is out of range stops the form, which then stays unapplied.
  function submitted(form) {
    if (form?.querySelector(APPLY).disabled !== false) return;
    form.removeAttribute("data-unapplied");
    setTimeout(() => faulty(form) && form.setAttribute("data-unapplied", ""));
  }

  function leave(event) {
    if (!event.target.closest || event.target.closest(MENU)) return;
    for (const form of unapplied().filter((form) => !form.contains(event.target))) {
      apply(form);
      if (event.type === "click" && faulty(form) && !form.hasAttribute("data-warned")) {
        form.setAttribute("data-warned", "");
        event.stopPropagation();
        event.preventDefault();
        faulty(form).focus();
      }
    }
  }

  function escape(event) {
    const box = event.target;
    const isTyping = box.matches?.(`${TYPED} :is(input, textarea)`);
    if (!event.isTrusted || box.matches?.('input[aria-expanded="true"]')) return;
    const forms = unapplied();
    if (!isTyping && !forms.length && !untilSliderIsSent()) return;
    event.stopImmediatePropagation();
    event.preventDefault();
    const inPopover = document.querySelector('[data-testid="stPopoverBody"]');
    box.blur?.();
    setTimeout(() => {
      forms.forEach(apply);
      if (inPopover && !forms.some(faulty)) {
        setTimeout(() => document.dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" })), 20);
      } else if (box.isConnected) {
        box.focus();
      }
    }, untilSliderIsSent());
  }

  // A value is sent a moment after its box is left, and not at all if the page is turned first.
  function turnPageLater(event) {
    const link = event.target.closest?.(PAGE_LINK);
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.stopPropagation();
    event.preventDefault();
    setTimeout(() => link.click(), untilSliderIsSent() + 20);
  }

  listen("input", (event) => {
    event.target.closest?.(FORM)?.removeAttribute("data-warned");
    touch(event);
  });
  listen("pointerdown", (event) => event.target.closest?.(PICKED) && touch(event));
  listen("focusin", leave);
  listen("click", (event) => {
    if (event.target.closest?.(SUBMIT)) submitted(event.target.closest(FORM));
    if (event.isTrusted) leave(event);
    if (event.isTrusted && !event.defaultPrevented) turnPageLater(event);
  });
  listen("keydown", (event) => {
    if (event.key === "Escape") escape(event);
    else if (event.key === "Enter" && event.target.matches?.(`${TYPED} input`)) submitted(event.target.closest(FORM));
    else if (/^(Arrow|Page|Home|End)/.test(event.key) && event.target.matches?.("input, [role=slider]")) touch(event);
  });
  listen("beforeunload", () => {
    document.activeElement?.blur();
    unapplied().forEach(apply);
  });
})();
