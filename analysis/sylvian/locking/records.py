"""A lock, what a plan keeps of it, and what a result says of it."""

from datetime import datetime
from typing import Any, Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

FORMAT_VERSION = 1


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Lock(_Record):
    """The content of a lock file. Keep it as JSON text, since the order of its keys matters."""

    format_version: int = FORMAT_VERSION
    name: str
    note: str
    locked: str  # ISO 8601, as text so that the digest rests on no library's spelling of it
    sylvian: str  # the version
    files_before: int  # that the study had ever received, deleted ones too
    analyses_before: int
    recipe: dict[str, Any]  # with every default that does not depend on the data
    paper_cleaning: list[dict[str, Any]]  # what `cleaning: paper` stood for
    sha256: str  # of all the above

    @property
    def time(self) -> datetime:
        return datetime.fromisoformat(self.locked)


class History(_Record):
    """What a study knows, and a lock file cannot."""

    first_upload: AwareDatetime | None = None  # of the analysed data, or of a copy of it
    withdrawn: AwareDatetime | None = None
    other_locks: int = 0  # of this kind of analysis, withdrawn ones too
    files_deleted: int = 0  # since the lock


class Commitment(_Record):
    """What a plan is held to. It outlasts a review, so the verdict is drawn from it anew."""

    lock: Lock
    expected: dict[str, Any]  # the locked recipe, as it resolves on the data that was offered
    history: History | None = None
    attested: bool = False  # by the server that writes the result, and not just by a file


class Departure(_Record):
    key: str = Field(description="A dotted recipe key, or one that starts with `data.`.")
    title: str
    kind: Literal["value", "order", "removed", "added", "withheld"] = Field(
        description="For `order`, the values are the names that both have. A share link has "
        "`withheld` for what can name subjects, and counts in place of the values."
    )
    locked: Any
    used: Any


class LockVerdict(_Record):
    """`lock` in summary.json."""

    version: int = FORMAT_VERSION
    follows: bool
    differences: list[Departure]
    timing: Literal["before-any-data", "after-other-data", "after-the-data", "unattested"] = Field(
        description="When the lock was made, against uploads to the study."
    )
    name: str
    note: str
    locked: AwareDatetime
    sha256: str
    first_upload: AwareDatetime | None
    withdrawn: AwareDatetime | None = Field(description="If that was before the analysis began.")
    other_locks: int | None = Field(description="Of this kind of analysis, in the study.")
    sentence: str
    context: str = Field(description="The timing and all else that a reader should weigh.")
