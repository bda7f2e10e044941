"""The label editor: a form of many rows, which is always drawn from what was typed."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest

from sylvian.errors import InputError, list_names
from sylvian.io import names
from sylvian.io.formats import UNLABELLED
from sylvian_frontend.pages.review.listing import ids_in, listing
from sylvian_platform.models import Recording, RecordingFile, Study
from sylvian_platform.services.label_patterns import LabelPattern
from sylvian_platform.services.labelled import LABELS, Labelled, labelled_alike, labels_in, paths_of
from sylvian_platform.services.labels import Change, LabelsRefused, relabel
from sylvian_platform.services.locks import lock

_EDITABLE = (*LABELS, "empty_room")
_WARNINGS_SHOWN = 5


@dataclass
class Row:
    pk: int
    path: str
    stored: Labelled
    typed: Labelled
    selected: bool = False
    error: str = ""
    unfit: bool = False  # the pattern does not fit its path
    alike: str = ""  # the others that have its four labels
    note: str = ""  # what the import said of it
    recording: Recording = field(init=False)

    @property
    def name(self) -> str:
        return names.file_name(self.path)

    @property
    def folder(self) -> str:
        return self.path.removesuffix(self.name)

    @property
    def companions(self) -> list[RecordingFile]:
        return [file for file in self.recording.files.all() if file.path != self.path]

    @property
    def editable(self) -> bool:
        return self.stored.format not in UNLABELLED

    @property
    def seen(self) -> str:
        """Comes back with the form, to tell whether someone else has changed the row since."""
        return json.dumps([getattr(self.stored, name) for name in _EDITABLE])

    @property
    def cells(self) -> list[tuple[str, str, str, bool]]:
        """Label, typed text, stored text, and whether that is yet to be confirmed."""
        stored = self.stored
        return [
            (
                label,
                getattr(self.typed, label),
                getattr(stored, label),
                bool(getattr(stored, label))
                and (stored.labels_proposed or (stored.subject_guessed and label == "subject")),
            )
            for label in LABELS
        ]


class Editor:
    def __init__(self, request: HttpRequest, study: Study, scope: QuerySet[Recording]) -> None:
        self.request, self.study = request, study
        self.labelled = labels_in(study)
        paths = paths_of(scope)
        self.listing = listing(self.labelled, paths, request.GET)
        self.error = self.note = ""
        posted = request.method == "POST"
        self.ids = ids_in(request.POST, "row") if posted else list(self.listing["page"])
        selected = set(ids_in(request.POST, "selected"))
        self.rows = [
            Row(pk, paths[pk], self.labelled[pk], self._typed(pk), selected=pk in selected)
            for pk in self.ids
            if pk in paths and pk in self.labelled
        ]

    def act(self) -> bool:
        """Do what a posted form asks. True if it is saved, and so need not be shown again."""
        if self.request.method != "POST":
            return False
        action = self.request.POST.get("action")
        try:
            with transaction.atomic():
                lock(self.study)
                self._check_nothing_moved()
                if action == "pattern":
                    self._fill(LabelPattern(self.request.POST.get("pattern", "")))
                    return False
                self._save(only_selected=action == "confirm")
                return True
        except LabelsRefused as refusal:
            for row in self.rows:
                row.error = str(refusal.faults.get(row.pk, ""))
            self.error = "Nothing was saved. Correct these rows, then save again."
        except InputError as error:
            self.error = str(error)
        return False

    def context(self) -> dict[str, Any]:
        on_show = Recording.objects.filter(pk__in=[row.pk for row in self.rows])
        recordings = on_show.prefetch_related("files", "rereads").in_bulk()
        typed = self.labelled | {row.pk: row.typed for row in self.rows}
        groups = {pk: group for group in labelled_alike(typed) for pk in group}
        for row in self.rows:
            row.recording = recordings[row.pk]
            others = [typed[pk].name for pk in groups.get(row.pk, ()) if pk != row.pk]
            row.alike = list_names(others, 2) if others else ""
        return self.listing | {
            "rows": self.rows,
            "faulty": [row for row in self.rows if row.error],
            "editor_error": self.error,
            "editor_note": self.note,
            "pattern": self.request.POST.get("pattern", ""),
            "n_editable": sum(row.editable for row in self.rows),
            "n_to_confirm": sum(row.stored.unconfirmed for row in self.rows),
            "replacing": set(
                Recording.objects.filter(replaced_by__in=on_show).values_list(
                    "replaced_by", flat=True
                )
            ),
        }

    def _typed(self, pk: int) -> Labelled:
        form, stored = self.request.POST, self.labelled[pk]
        if f"{pk}-seen" not in form:
            return stored
        texts: dict[str, Any] = {label: form.get(f"{pk}-{label}", "") for label in LABELS}
        return replace(stored, empty_room=f"{pk}-room" in form, **texts)

    def _check_nothing_moved(self) -> None:
        """Saving must not undo another's correction, or confirm a number that nobody saw."""
        now = labels_in(self.study)
        faults = {}
        for row in self.rows:
            row.stored = now.get(row.pk, row.stored)
            if self.request.POST.get(f"{row.pk}-seen", row.seen) != row.seen:
                said = ", ".join(f"{label} {text}" for label, _, text, _ in row.cells if text)
                said = (said or "no labels") + ", empty room" * row.stored.empty_room
                faults[row.pk] = InputError(
                    f"This was changed meanwhile, to {said}. Saving again replaces that."
                )
        if faults:
            raise LabelsRefused(faults)
        if len(self.rows) < len(self.ids):
            raise InputError("Some rows were removed or replaced meanwhile. Save the rest again.")

    def _fill(self, pattern: LabelPattern) -> None:
        editable = [row for row in self.rows if row.editable]
        rows = [row for row in editable if row.selected] or editable
        for row in rows:
            found: dict[str, Any] | None = pattern.labels_of(row.path)
            row.typed, row.unfit = replace(row.typed, **found or {}), found is None
        fitting = sum(not row.unfit for row in rows)
        self.note = f"The pattern fits {fitting} of {len(rows)} files. " + (
            "Check the labels below. Nothing is saved yet."
            if fitting
            else "It must cover a whole file name, so put * for the parts that hold no label."
        )

    def _save(self, *, only_selected: bool) -> None:
        changes = {}
        for row in (each for each in self.rows if each.editable):
            typed = {name: getattr(row.typed, name) for name in _EDITABLE}
            edited = any(value != getattr(row.stored, name) for name, value in typed.items())
            if edited or row.selected or not only_selected:
                changes[row.pk] = Change(**typed)
        if not changes:
            raise InputError("Select the rows to confirm.")
        warnings = relabel(self.study, changes)
        files = f"{len(changes):,} file{'s' * (len(changes) > 1)}"
        messages.success(self.request, f"The labels of {files} are saved and confirmed.")
        report_warnings(self.request, warnings)


def report_warnings(request: HttpRequest, warnings: list[str]) -> None:
    more = len(warnings) - _WARNINGS_SHOWN
    if warnings:
        rest = [f"And {more:,} more."] if more > 0 else []
        messages.warning(request, "\n".join(warnings[:_WARNINGS_SHOWN] + rest))
