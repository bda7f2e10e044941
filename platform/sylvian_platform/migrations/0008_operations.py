import uuid

import django.db.models.deletion
from django.db import migrations, models

import sylvian_platform.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("sylvian_platform", "0007_productions"),
    ]

    operations = [
        migrations.CreateModel(
            name="Checksums",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("files", models.JSONField()),
                ("created", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "verbose_name_plural": "checksums",
            },
        ),
        migrations.CreateModel(
            name="DiskUse",
            fields=[
                (
                    "study",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="disk_use",
                        serialize=False,
                        to="sylvian_platform.study",
                    ),
                ),
                ("recordings", models.BigIntegerField(default=0)),
                ("uploads", models.BigIntegerField(default=0)),
                ("results", models.BigIntegerField(default=0)),
                ("cache", models.BigIntegerField(default=0)),
                ("other", models.BigIntegerField(default=0)),
                ("reclaimable", models.BigIntegerField(default=0)),
                ("measured", models.DateTimeField(null=True)),
                ("removals", models.PositiveIntegerField(default=0)),
                ("cleanup_asked", models.DateTimeField(null=True)),
                ("cleaned", models.DateTimeField(null=True)),
                ("freed", models.BigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Installation",
            fields=[
                ("identity", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("folder", models.TextField()),
                ("version", models.CharField(max_length=50)),
            ],
        ),
        migrations.CreateModel(
            name="WorkerProcess",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("host", models.CharField(max_length=255)),
                ("machine", models.CharField(default="", max_length=255)),
                ("pid", models.PositiveIntegerField()),
                ("lane", models.CharField(max_length=20)),
                ("slots", models.PositiveSmallIntegerField()),
                ("memory", models.PositiveBigIntegerField()),
                ("machine_memory", models.PositiveBigIntegerField(default=0)),
                ("version", models.CharField(max_length=50)),
                ("started", models.DateTimeField()),
                ("seen", models.DateTimeField()),
            ],
            options={
                "ordering": ["host", "lane", "started"],
            },
        ),
        migrations.AddField(
            model_name="assessment",
            name="worker",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="batch",
            name="worker",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="demo",
            name="worker",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="export",
            name="worker",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="preview",
            name="worker",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="reread",
            name="worker",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="scene",
            name="worker",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="step",
            name="cpu_seconds",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="step",
            name="disk",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="step",
            name="memory",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="step",
            name="peak_memory",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="step",
            name="person",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="step",
            name="planned_disk",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="step",
            name="planned_json",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="step",
            name="planned_memory",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="step",
            name="waits_for",
            field=models.CharField(blank=True, max_length=300),
        ),
        migrations.AddField(
            model_name="step",
            name="worker",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="step",
            name="written",
            field=models.PositiveBigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="study",
            name="quota",
            field=models.PositiveBigIntegerField(null=True),
        ),
        migrations.AlterField(
            model_name="analysis",
            name="warnings",
            field=sylvian_platform.models.fields.VerbatimJSONField(default=list),
        ),
        migrations.AlterField(
            model_name="batch",
            name="options",
            field=sylvian_platform.models.fields.VerbatimJSONField(default=dict),
        ),
        migrations.AlterField(
            model_name="preview",
            name="options",
            field=sylvian_platform.models.fields.VerbatimJSONField(default=dict),
        ),
        migrations.AlterField(
            model_name="recording",
            name="marks",
            field=sylvian_platform.models.fields.VerbatimJSONField(default=dict),
        ),
        migrations.AlterField(
            model_name="recording",
            name="options",
            field=sylvian_platform.models.fields.VerbatimJSONField(default=dict),
        ),
        migrations.AlterField(
            model_name="reread",
            name="options",
            field=sylvian_platform.models.fields.VerbatimJSONField(null=True),
        ),
        migrations.AlterField(
            model_name="upload",
            name="options",
            field=sylvian_platform.models.fields.VerbatimJSONField(default=dict),
        ),
        migrations.AlterField(
            model_name="upload",
            name="question",
            field=sylvian_platform.models.fields.VerbatimJSONField(null=True),
        ),
        migrations.AddIndex(
            model_name="analysis",
            index=models.Index(fields=["study", "state", "paused"], name="analyses_by_state"),
        ),
        migrations.AddIndex(
            model_name="recording",
            index=models.Index(
                condition=models.Q(("contents_json__contains", '"simulated":true')),
                fields=["study", "removed"],
                name="simulated_data",
            ),
        ),
        migrations.AddIndex(
            model_name="recording",
            index=models.Index(
                condition=models.Q(("contents_json__contains", '"warnings":["')),
                fields=["study", "removed"],
                name="data_with_warnings",
            ),
        ),
        migrations.AddIndex(
            model_name="step",
            index=models.Index(fields=["analysis", "state", "waits_for"], name="steps_waiting"),
        ),
        migrations.AddIndex(
            model_name="step",
            index=models.Index(fields=["analysis", "started"], name="turns_of_analyses"),
        ),
        migrations.AddIndex(
            model_name="step",
            index=models.Index(fields=["person", "started"], name="turns_of_people"),
        ),
        migrations.AddIndex(
            model_name="step",
            index=models.Index(fields=["key", "state"], name="twin_steps"),
        ),
        migrations.AddField(
            model_name="checksums",
            name="analysis",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="sylvian_platform.analysis",
            ),
        ),
        migrations.AddField(
            model_name="checksums",
            name="export",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="sylvian_platform.export",
            ),
        ),
    ]
