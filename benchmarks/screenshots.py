"""The pictures of the tutorial and the README, taken by following the tutorial in Chromium.

    SYLVIAN_DATA_DIR=$(mktemp -d) ./run    # prints a sign-in link
    python benchmarks/screenshots.py LINK

It waits for the first demo, starts both checks unless that result has them, and makes a share link.
"""

import argparse
import io
import shutil
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.support.browser import watched_page

DOCS = Path(__file__).parents[1] / "docs"
WIDTH, HEIGHT = 1280, 950
LARGEST = 120_000  # bytes
LONG = 30 * 60_000  # ms, for an analysis
LEFT_OUT = ("Bands › alpha", "Region signal", "Regularization")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("link", help="a demo server's unused sign-in link")
    link = parser.parse_args().link
    chromium = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    with watched_page(chromium, color_scheme="light") as page:
        page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
        page.goto(link)
        page.get_by_role("link", name="Demo: covert speech").click()
        first = page.locator("a[id^=analysis-]").last.evaluate("link => link.href")
        study = page.url
        open_result(page, first)
        save(page, "result.png")
        page.goto(study)
        save(page, "images/study.png", height=720)
        show_robustness(page, first)
        show_power(page, first)
        show_sharing(page)


def show_robustness(page: Page, first: str) -> None:
    page.goto(first)
    check = earlier_check(page, "robustness")
    page.get_by_role("link", name="Check robustness").click()
    for title in LEFT_OUT:
        page.get_by_role("checkbox", name=title, exact=True).uncheck()
    page.get_by_role("heading", name="54 variants").wait_for()
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    save(page, "images/check.png")
    open_result(page, check or start(page))
    save_part(page, page.locator("#section-robustness"), "images/curve.png")


def show_power(page: Page, first: str) -> None:
    page.goto(first)
    if not (check := earlier_check(page, "detection")):
        page.get_by_role("link", name="Could I have seen it?").click()
        page.get_by_text("More settings").click()
        page.get_by_label("Repeats").fill("8")
    open_result(page, check or start(page))
    save_part(page, page.locator("#section-detection"), "images/power.png", 715)


def show_sharing(page: Page) -> None:
    page.get_by_role("link", name="Share", exact=True).click()
    page.get_by_role("button", name="Make a link").wait_for()
    save(page, "images/share.png", height=550)
    page.get_by_role("button", name="Make a link").click()
    link = page.get_by_role("link", name="See what they see").evaluate("link => link.href")
    page.context.clear_cookies()
    page.goto(link)
    wait_for_figure(page, page.locator("#result"))
    save(page, "images/shared.png", height=830)


def earlier_check(page: Page, key: str) -> str | None:
    links = page.locator(f"#{key}-links a").evaluate_all("all => all.map(link => link.href)")
    return links[0].partition("result/")[0] if links else None


def start(page: Page) -> str:
    page.get_by_role("button", name="Start the check").click()
    page.locator("[data-state]").first.wait_for()
    return page.url


def open_result(page: Page, analysis: str) -> None:
    page.goto(analysis)
    page.get_by_role("link", name="Explore the result").click(timeout=LONG)
    wait_for_figure(page, page.locator("#result"))


def wait_for_figure(page: Page, within: Locator) -> None:
    page.locator("#result[aria-busy=false]").wait_for()
    within.locator(".js-plotly-plot .xtick text").first.wait_for()
    page.wait_for_load_state("networkidle")
    page.mouse.move(0, 0)


def save_part(page: Page, part: Locator, name: str, height: int = 1200) -> None:
    page.set_viewport_size({"width": WIDTH, "height": height + 400})
    page.locator("#result[aria-busy=false]").wait_for()
    part.evaluate("part => part.scrollIntoView()")
    wait_for_figure(page, part)
    part.evaluate("part => part.scrollIntoView()")
    box = part.bounding_box()
    assert box
    save(page, name, box["x"], box["y"], box["width"], min(box["height"], height))
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})


def save(
    page: Page, name: str, x: float = 0, y: float = 0, width: float = WIDTH, height: float = HEIGHT
) -> None:
    taken = page.screenshot(clip={"x": x, "y": y, "width": width, "height": height})
    picture = Image.open(io.BytesIO(taken)).convert("RGB")
    path = DOCS / name
    path.parent.mkdir(exist_ok=True)
    # Maximum coverage keeps the few pixels of a coloured line, and k-means then the exact greys.
    palette = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    palette.save(path, optimize=True)
    print(f"{name}: {path.stat().st_size / 1000:.0f} kB")
    if path.stat().st_size > LARGEST:
        sys.exit(f"{name} is over {LARGEST // 1000} kB. Crop it further.")


if __name__ == "__main__":
    main()
