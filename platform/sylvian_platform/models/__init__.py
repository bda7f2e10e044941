"""The records. Change them through `sylvian_platform.services`, and find them through `access`."""

from sylvian_platform.models.accounts import ApiToken, SignInLink, User
from sylvian_platform.models.analyses import Analysis, Step
from sylvian_platform.models.exports import Export
from sylvian_platform.models.jobs import Job, State
from sylvian_platform.models.quality import Assessment
from sylvian_platform.models.readings import Preview, Reread
from sylvian_platform.models.recordings import Recording, RecordingFile
from sylvian_platform.models.studies import Demo, Membership, Role, Study
from sylvian_platform.models.subjects import Session, Subject, TrashedSubject
from sylvian_platform.models.uploads import Batch, Upload, Verdict

__all__ = [
    "Analysis",
    "ApiToken",
    "Assessment",
    "Batch",
    "Demo",
    "Export",
    "Job",
    "Membership",
    "Preview",
    "Recording",
    "RecordingFile",
    "Reread",
    "Role",
    "Session",
    "SignInLink",
    "State",
    "Step",
    "Study",
    "Subject",
    "TrashedSubject",
    "Upload",
    "User",
    "Verdict",
]
