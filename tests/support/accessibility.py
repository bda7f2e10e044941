"""axe-core with all its default rules, on the whole of a page that is open in Chromium."""

from dataclasses import dataclass

from axe_playwright_python.base import AXE_SCRIPT

SERIOUS = ("serious", "critical")
THEMES = ("light", "dark")

# `resultTypes` only spares axe from describing every element that passes.
_RUN = """async (theme) => {
    // Figures follow the root's theme, and are pictures to axe. Drawing them again would be slow.
    const root = document.querySelector("body:has(.result-figure)") ?? document.documentElement;
    const before = root.dataset.bsTheme;
    if (theme) root.dataset.bsTheme = theme;
    await document.fonts.ready;
    await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume))); // laid out
    // Colours that are on their way from one theme to the other belong to neither.
    for (const each of document.getAnimations()) if (each instanceof CSSTransition) each.finish();
    const { violations } = await axe.run(document, { resultTypes: ["violations"] });
    if (before) root.dataset.bsTheme = before;
    else delete root.dataset.bsTheme;
    return violations.flatMap(({ id, nodes }) => nodes.map((node) => (
        [id, node.impact, node.target.join(" "), node.html.slice(0, 200), node.failureSummary]
    )));
}"""


@dataclass(frozen=True)
class Fault:
    rule: str
    impact: str
    selector: str
    html: str
    remedy: str

    def __str__(self):
        remedy = " ".join(self.remedy.split())
        return f"{self.impact} {self.rule} at {self.selector}\n    {self.html}\n    {remedy}"


def faults_of(page, theme=None):
    """Those of every impact, in the page's own theme or in `theme`. The page must be at rest."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return [Fault(*each) for each in page.evaluate(_RUN, theme)]


def assert_accessible(page, *themes):
    """No serious or critical fault, in the page's own theme or in each of `themes`."""
    found = [fault for theme in themes or [None] for fault in faults_of(page, theme)]
    serious = [str(fault) for fault in found if fault.impact in SERIOUS]
    assert not serious, "\n".join([page.url, *serious])
