"""Takes a page through its states for accessibility.py, and keeps what axe-core finds."""

import re
from collections import Counter, defaultdict
from typing import Any

from tests.support.accessibility import Fault, faults_of

NARROW = 600  # pixels
PATIENCE = 1_800_000  # ms, for the hundreds of figures of a report
AT_REST = """!document.querySelector("[aria-busy=true], .htmx-request") && (
    !document.querySelector(".result-figure") || document.documentElement.dataset.figures == "drawn"
)"""
UNFOLD = "for (const fold of document.querySelectorAll('details')) fold.open = true"
FETCHES_A_DIALOG = ":is([hx-target='#dialog-slot'], [hx-target='#yaml']):enabled"
# What scripts build: the controls to click, and then what appears.
REVEALED = [
    ("#comments-opener", "#comment-form"),
    (".board-card", ".board-large"),
    ('h3[data-tag="Studies"]', ".opblock-post .opblock-summary-control", ".responses-table"),
    (".opblock-post .try-out__btn", ".btn.execute", ".live-responses-table"),
    (".btn.authorize", ".modal-ux"),
]


class Audit:
    def __init__(self, page: Any, only: str) -> None:
        self.page, self.only = page, re.compile(only)
        self.faults: dict[Fault, set[str]] = defaultdict(set)
        self.counts: Counter[str] = Counter()
        self.routes: set[str] = set()
        self._seen: dict[str, set[str]] = defaultdict(set)

    def open(self, address: str, name: str) -> None:
        self.page.goto(address, timeout=PATIENCE, wait_until="networkidle")
        self._rest()
        self.page.evaluate(UNFOLD)
        self._rest()
        self._check(name, "pages")
        for *clicks, outcome in REVEALED:
            if self.page.locator(clicks[0]).count() and self.is_new(clicks[0], "<once"):
                for control in clicks:
                    self.page.locator(control).first.dispatch_event("click")
                self.page.locator(outcome).first.wait_for()
                self._check(f"{name} {clicks[-1]}", "dialogs and menus")
                self.page.keyboard.press("Escape")
        for layer in self.page.locator("dialog[id], [popover][id]").all():
            anchor = f"#{layer.get_attribute('id')}"
            if self.is_new(anchor, layer.evaluate("each => each.outerHTML")):
                layer.evaluate("each => each.popover ? each.showPopover() : each.showModal()")
                self._check(f"{name} {anchor}", "dialogs and menus")
                layer.evaluate("each => each.popover ? each.hidePopover() : each.close()")
        for button in self.page.locator(FETCHES_A_DIALOG).all():
            address = button.get_attribute("hx-get") or button.get_attribute("hx-post")
            if self.is_new(re.sub(r"\d+", "", address), "<dialog"):
                button.dispatch_event("click")
                self.page.locator("dialog[open]").wait_for()
                self._check(f"{name} {button.text_content().strip()}", "dialogs and menus")
                self.page.locator("dialog[open]").evaluate("each => each.close()")

    def is_new(self, kind: str, html: str) -> bool:
        parts = set(re.findall(r'<\w+|class="[^"]*"|aria-\w+', html)) - self._seen[kind]
        self._seen[kind] |= parts
        return bool(parts)

    def _rest(self) -> None:
        self.page.wait_for_function(f"() => {AT_REST}", polling=200, timeout=PATIENCE)

    def _check(self, name: str, kind: str) -> None:
        """The dark theme is on a narrow screen, unless that would draw figures again."""
        found, size = set(faults_of(self.page, "light")), self.page.viewport_size
        if not self.page.locator(".result-figure").count():
            self.page.set_viewport_size(size | {"width": NARROW})
        found.update(faults_of(self.page, "dark"))
        self.page.set_viewport_size(size)
        for fault in found:
            self.faults[fault].add(name)
        self.counts[kind] += 1
        print(f"{name}: {dict(Counter(fault.rule for fault in found)) or 'no fault'}", flush=True)
