import pytest


@pytest.fixture(autouse=True)
def seconds_to_recover(request, lab):
    """For benchmarks/faults.py. The log is shown when a test fails."""
    lab.fault_ended = lab.recovered = 0.0
    known = len(lab.log())
    yield
    print(lab.log()[known:])
    if lab.recovered > lab.fault_ended > 0:
        request.node.user_properties.append(("seconds", lab.recovered - lab.fault_ended))
