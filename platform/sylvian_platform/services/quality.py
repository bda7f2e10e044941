"""Having recordings assessed."""

from sylvian_platform.models import Recording


def queue_assessment(recording: Recording) -> None:
    """Have a worker assess the recording as it reads now, unless that is done or under way."""
    # PLACEHOLDER
