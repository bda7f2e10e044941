"""axe-core on the commonest pages. benchmarks/accessibility.py has them all, in both themes."""

from itertools import cycle

import pytest

from tests.support.accessibility import THEMES, assert_accessible
from tests.support.browser import watched_page
from tests.support.pages import url

pytestmark = pytest.mark.slow

OF_A_STUDY = ("study", "data", "subjects", "members", "analyses", "analysis-new", "activity")


def test_common_pages_have_no_serious_fault(live_server, analysis, owner, client_of, chromium_path):
    addresses = ["/", "/account", url("analysis", analysis)]
    addresses += [url(name, analysis.study) for name in OF_A_STUDY]
    addresses.append(url("recording", analysis.recordings.first()))
    cookies = [{"name": n, "value": c.value} for n, c in client_of(owner).cookies.items()]
    with watched_page(chromium_path) as page:
        page.goto(live_server.url + url("sign-in"))
        assert_accessible(page, *THEMES)
        page.evaluate("document.querySelector('main').innerHTML += '<p style=color:#222>Dim</p>'")
        with pytest.raises(AssertionError, match="color-contrast"):
            assert_accessible(page, "dark")

        page.context.add_cookies([each | {"url": live_server.url} for each in cookies])
        for address, theme in zip(addresses, cycle(THEMES)):
            assert page.goto(live_server.url + address).ok
            assert_accessible(page, theme)
