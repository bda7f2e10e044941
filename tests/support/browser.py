"""Chromium, watched for console errors and for requests to any other host."""

import re
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

PATIENCE = 120_000  # ms; it only ends a hang
ARGUMENTS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--disable-gpu-rasterization",  # an emulated graphics card is slow at drawing pages
    "--disable-gpu-compositing",
    "--enable-unsafe-swiftshader",  # WebGL on a machine with no graphics card
]
_LOCAL = re.compile(r"(file|data|blob):|http://(localhost|127\.0\.0\.1):")


@contextmanager
def watched_page(chromium_path, **options):
    """A page whose `faults` must be empty at the end. `options` go to its context."""
    faults = []

    def refuse(route):
        faults.append(f"Outside request: {route.request.url}")
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path, args=ARGUMENTS)
        context = browser.new_context(
            viewport={"width": 1400, "height": 900},
            reduced_motion="reduce",  # with no graphics card, a spinner keeps a core busy
            **options,
        )
        context.route(lambda url: not _LOCAL.match(url), refuse)
        context.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)
        page = context.new_page()
        page.faults = faults
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        yield page
        browser.close()
    assert not faults
