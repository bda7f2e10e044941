"""What a restore and an upgrade must keep true."""

from django.db import connection

from sylvian.engine.steps import Step as PlannedStep
from sylvian_platform import schema
from sylvian_platform.backups.resuming import resume
from sylvian_platform.models import Analysis, Batch, State, Study
from sylvian_platform.services import analyses
from tests.support import components


def test_steps_that_had_not_begun_read_the_restored_files(own_lab, known, tmp_path, monkeypatch):
    earlier = Analysis.objects.get(pk=known["analysis_id"][1])
    earlier.cache.root.rename(tmp_path / "out of reach")
    ids = [each.pk for each in earlier.recordings.all()]
    analysis = analyses.queue_analysis(earlier.study, None, components.recipe("accept"), ids)
    with monkeypatch.context() as patch:
        patch.setenv("SYLVIAN_DATA_DIR", str(tmp_path / "new"))
        resume([])
    step = analysis.steps.get(state=State.QUEUED)
    [source] = PlannedStep.model_validate_json(step.planned_json).inputs
    assert source.folder.is_relative_to(tmp_path / "new")


def test_an_upgrade_gives_no_deleted_id_out_again(own_lab, monkeypatch):
    def alter_a_table(*_, **__):
        with connection.schema_editor() as editor:
            editor._remake_table(Batch)

    study = Study.objects.get()
    study.batches.create(pk=900).delete()
    monkeypatch.setattr(schema, "is_up_to_date", lambda: False)
    monkeypatch.setattr(schema, "call_command", alter_a_table)
    assert schema.migrate()
    assert study.batches.create().pk == 901
