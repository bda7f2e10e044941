"""The records. Change them through `sylvian_platform.services`, and find them through `access`."""

from sylvian_platform.models.accounts import SignInLink, User
from sylvian_platform.models.activity import Action, Activity, Follower, Notice
from sylvian_platform.models.analyses import Analysis, Step
from sylvian_platform.models.checksums import Checksums
from sylvian_platform.models.comments import Comment, Star
from sylvian_platform.models.coregistration import SavedAdjustment, Scene
from sylvian_platform.models.decisions import Decision
from sylvian_platform.models.disk import DiskUse
from sylvian_platform.models.exports import Export
from sylvian_platform.models.installation import Installation
from sylvian_platform.models.invitations import Invitation
from sylvian_platform.models.jobs import Job, State
from sylvian_platform.models.locked_recipes import LockedRecipe
from sylvian_platform.models.presets import Preset
from sylvian_platform.models.productions import RejectedStretch, Screening
from sylvian_platform.models.quality import Assessment
from sylvian_platform.models.readings import Preview, Reread
from sylvian_platform.models.recordings import Recording, RecordingFile
from sylvian_platform.models.shares import ShareLink
from sylvian_platform.models.studies import Demo, Membership, Role, Study
from sylvian_platform.models.subjects import Session, Subject, TrashedSubject
from sylvian_platform.models.tokens import ApiToken, Scope
from sylvian_platform.models.uploads import Batch, Upload, Verdict
from sylvian_platform.models.workers import WorkerProcess

__all__ = [
    "Action",
    "Activity",
    "Analysis",
    "ApiToken",
    "Assessment",
    "Batch",
    "Checksums",
    "Comment",
    "Decision",
    "Demo",
    "DiskUse",
    "Export",
    "Follower",
    "Installation",
    "Invitation",
    "Job",
    "LockedRecipe",
    "Membership",
    "Notice",
    "Preset",
    "Preview",
    "Recording",
    "RecordingFile",
    "RejectedStretch",
    "Reread",
    "Role",
    "SavedAdjustment",
    "Scene",
    "Scope",
    "Screening",
    "Session",
    "ShareLink",
    "SignInLink",
    "Star",
    "State",
    "Step",
    "Study",
    "Subject",
    "TrashedSubject",
    "Upload",
    "User",
    "Verdict",
    "WorkerProcess",
]
