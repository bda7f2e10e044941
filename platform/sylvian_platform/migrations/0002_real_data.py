import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("sylvian_platform", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="batch",
            name="server_folder",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="recording",
            name="empty_room",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="recording",
            name="exclusion",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="recording",
            name="labels_proposed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="recording",
            name="marks",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="recording",
            name="removed_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="recordingfile",
            name="origin",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="reread",
            name="attachment",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="sylvian_platform.recording",
            ),
        ),
        migrations.AddField(
            model_name="reread",
            name="displaced",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="reread",
            name="role",
            field=models.CharField(blank=True, max_length=50),
        ),
        migrations.AddField(
            model_name="reread",
            name="undo",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="subject",
            name="exclusion",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="subject",
            name="listed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="subject",
            name="metadata",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="subject",
            name="notes",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="archive",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="members",
                to="sylvian_platform.upload",
            ),
        ),
        migrations.AddField(
            model_name="upload",
            name="format",
            field=models.CharField(blank=True, max_length=50),
        ),
        migrations.AddField(
            model_name="upload",
            name="options",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="upload",
            name="origin",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="question",
            field=models.JSONField(null=True),
        ),
        migrations.AlterField(
            model_name="reread",
            name="options",
            field=models.JSONField(null=True),
        ),
        migrations.CreateModel(
            name="Export",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("progress", models.FloatField(default=0)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("claim", models.UUIDField(null=True)),
                ("heartbeat", models.DateTimeField(null=True)),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("started", models.DateTimeField(null=True)),
                ("finished", models.DateTimeField(null=True)),
                ("plan_json", models.TextField(default="")),
                ("report_json", models.TextField(default="")),
                ("simulated", models.BooleanField(default=False)),
                ("n_recordings", models.PositiveIntegerField(default=0)),
                ("n_failed", models.PositiveIntegerField(default=0)),
                ("size", models.PositiveBigIntegerField(default=0)),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="exports",
                        to="sylvian_platform.study",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Preview",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("progress", models.FloatField(default=0)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("claim", models.UUIDField(null=True)),
                ("heartbeat", models.DateTimeField(null=True)),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("started", models.DateTimeField(null=True)),
                ("finished", models.DateTimeField(null=True)),
                ("options", models.JSONField(default=dict)),
                ("excerpt_json", models.TextField(blank=True)),
                (
                    "recording",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="previews",
                        to="sylvian_platform.recording",
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="previews",
                        to="sylvian_platform.study",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="previews",
                        to="sylvian_platform.upload",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="TrashedSubject",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("metadata", models.JSONField(default=dict)),
                ("notes", models.TextField(blank=True)),
                ("exclusion", models.TextField(blank=True)),
                ("listed", models.BooleanField(default=False)),
                ("removed", models.DateTimeField()),
                (
                    "removed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "subject",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="trashed",
                        to="sylvian_platform.subject",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="recording",
            name="removed_with",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="recordings",
                to="sylvian_platform.trashedsubject",
            ),
        ),
        migrations.CreateModel(
            name="Assessment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("progress", models.FloatField(default=0)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("claim", models.UUIDField(null=True)),
                ("heartbeat", models.DateTimeField(null=True)),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("started", models.DateTimeField(null=True)),
                ("finished", models.DateTimeField(null=True)),
                ("key", models.CharField(blank=True, max_length=64)),
                ("summary_json", models.TextField(blank=True)),
                ("awaited", models.DateTimeField(null=True)),
                (
                    "recording",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="assessments",
                        to="sylvian_platform.recording",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("recording",), name="one_assessment")
                ],
            },
        ),
    ]
