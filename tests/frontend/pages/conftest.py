import pytest

from sylvian_platform.services.analyses import queue_analysis
from tests.support.pages import add_recording


@pytest.fixture
def recordings(study):
    return [
        add_recording(study, subject, task)
        for subject in ("01", "02", "03")
        for task in ("covert", "viewing")
    ]


@pytest.fixture
def analysis(study, analyst, recordings):
    return queue_analysis(study, analyst, {"analysis": "lateralization"}, name="First look")


@pytest.fixture
def browser(client_of, analyst):
    return client_of(analyst)
