"""axe-core, with all its default rules, on every page in the light and the dark theme.

    python benchmarks/browsing.py LAB --make          # once: the five demos, analysed
    python benchmarks/accessibility.py LAB [--only PATTERN]

Pages are found from the URL patterns, and opened filled, empty and with their forms refused. Each
has its folds open and all its figures drawn, and then each of its menus and dialogs is opened.
The demos give the result views, share links and reports. A route is checked again only when it
shows a kind of element that it has not shown before. It exits with 1 on a serious or critical
fault, and on a route or a page's template that it has not seen. `--only` takes the pages whose
names match.
"""

import argparse
import os
import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Any

import pytest
from django.core.wsgi import get_wsgi_application
from django.test.signals import template_rendered
from django.test.utils import setup_test_environment
from django.urls import Resolver404, resolve
from waitress import create_server

from sylvian_platform.startup import start_django

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks.accessibility_audit import Audit
from tests.support.accessibility import SERIOUS
from tests.support.browser import watched_page
from tests.support.fixtures import no_children

# They answer with a redirect, a file or JSON.
NOT_PAGES = {
    *("healthz", "notice", "analysis-components", "analysis-productions"),
    *("sign-in-link", "sign-in-link-confirm", "sign-in-openid", "openid_connect_callback"),
    "mfa_download_recovery_codes",
}


@contextmanager
def serving(staged: dict[str, Any]) -> Iterator[str]:
    """The site with no workers, so that nothing moves. An answer in `staged` is given once."""
    site = get_wsgi_application()

    def application(environ: dict[str, Any], start: Any) -> Any:
        if (answer := staged.pop(environ["PATH_INFO"], None)) is None:
            return site(environ, start)
        start("200 OK", [*answer.items()])
        return [answer.content]

    server = create_server(application, host="127.0.0.1", port=0)
    Thread(target=server.run, daemon=True).start()
    yield f"http://127.0.0.1:{server.effective_port}"


def check_pages(audit: Audit, answers: Iterator[Any]) -> None:
    from benchmarks.accessibility_pages import is_page

    staged: dict[str, Any] = {}
    with serving(staged) as site:
        for answer in answers:
            path, query = answer.request["PATH_INFO"], answer.request.get("QUERY_STRING", "")
            name = f"{answer.request.get('REQUEST_METHOD', 'GET')} {path} {answer.status_code}"
            assert answer.status_code != 500, name
            with suppress(Resolver404):
                name += f" ({resolve(path).url_name})"
                audit.routes |= {resolve(path).route} if answer.status_code == 200 else set()
            if not is_page(answer) or not audit.only.search(name):
                continue
            html = answer.content.decode()
            if audit.is_new(re.sub(r"\d", "", path), html) or 'id="result"' in html:
                staged[path], cookies = answer, answer.client.cookies.items()
                audit.page.context.clear_cookies()
                audit.page.context.add_cookies(
                    [{"name": key, "value": each.value, "url": site} for key, each in cookies]
                )
                audit.open(f"{site}{path}?{query}", name)


def check_site(audit: Audit, folder: Path) -> list[str]:
    """What has not been seen."""
    from benchmarks import accessibility_pages as pages
    from sylvian.engine.results import load_result
    from sylvian_frontend.results.report import write_report
    from sylvian_platform.models import Analysis
    from tests.access.lab import Lab

    demos = list(Analysis.objects.filter(state="done"))
    assert len({each.pipeline for each in demos}) >= 5, "LAB lacks a demo's result."
    lab, rendered = Lab(folder), set()
    owner = lab.users["author"]
    owner.is_admin = True
    owner.save()
    for analysis in demos:
        analysis.study.memberships.get_or_create(user=owner, role="owner")
    template_rendered.connect(lambda template, **_: rendered.add(template.name), weak=False)
    answers = chain(
        *(pages.filled(lab), pages.unusual_data(lab), pages.empty(), pages.errors(lab)),
        *(pages.second_factor(), pages.joining(lab), pages.results(demos, owner)),
        pages.later(lab),
    )
    check_pages(audit, answers)
    for analysis in demos:
        if audit.only.search(name := f"report.html of {analysis.pipeline}"):
            write_report(load_result(analysis.result_folder), out=folder / "report.html")
            audit.open((folder / "report.html").as_uri(), name)
    routes = {name for name, _, pattern in pages.page_routes() if pattern not in audit.routes}
    return sorted(routes - NOT_PAGES) + sorted(pages.templates_of_pages() - rendered)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lab", type=Path)
    parser.add_argument("--only", default="")
    given = parser.parse_args()
    chromium = shutil.which(os.environ.get("SYLVIAN_CHROMIUM", "chromium-headless-shell"))
    with TemporaryDirectory() as name, pytest.MonkeyPatch.context() as patch:
        folder = Path(name)
        shutil.copytree(given.lab, folder / "data", ignore=shutil.ignore_patterns("cache"))
        for variable in [*filter(re.compile("SYLVIAN_|DATABASE_|REDIS_").match, os.environ)]:
            patch.delenv(variable)
        patch.setenv("SYLVIAN_DATA_DIR", str(folder / "data"))
        patch.setenv("SYLVIAN_IMPORT_FOLDERS", f"meg={folder / 'meg'}")
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright's loop runs no query
        start_django()
        setup_test_environment()
        patch.setattr("sylvian_platform.broker._send", lambda *_: None)
        no_children.__wrapped__(patch)
        with watched_page(chromium or shutil.which("chromium")) as page:
            audit = Audit(page, given.only)
            unseen = check_site(audit, folder)
            page.faults.clear()  # a page whose records were rolled back asks for them in vain
    for fault, names in sorted(audit.faults.items(), key=lambda item: item[0].rule):
        print(f"\n{fault}\n    on {min(names)}, of {len(names)}")
    impacts = Counter(fault.impact for fault in audit.faults)
    print(f"\nChecked in both themes: {dict(audit.counts)}. Faults: {dict(impacts) or 'none'}.")
    if unseen:
        print("Not seen:", *unseen)
    return int(bool(unseen) or any(impacts[impact] for impact in SERIOUS))


if __name__ == "__main__":
    sys.exit(main())
