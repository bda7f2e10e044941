import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import sylvian_platform.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("sylvian_platform", "0008_operations"),
    ]

    operations = [
        migrations.AddField(
            model_name="analysis",
            name="lock_verdict",
            field=sylvian_platform.models.fields.VerbatimJSONField(null=True),
        ),
        migrations.AlterField(
            model_name="activity",
            name="action",
            field=models.CharField(
                choices=[
                    ("upload", "Upload"),
                    ("run", "Run"),
                    ("review", "Review"),
                    ("download", "Download"),
                    ("share", "Share"),
                    ("member", "Member"),
                    ("export", "Export"),
                    ("deletion", "Deletion"),
                    ("lock", "Lock"),
                ],
                max_length=10,
            ),
        ),
        migrations.CreateModel(
            name="LockedRecipe",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("pipeline", models.CharField(max_length=100)),
                ("lock_json", models.TextField()),
                ("withdrawn", models.DateTimeField(null=True)),
                ("withdrawal_reason", models.TextField(blank=True)),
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
                        related_name="locked_recipes",
                        to="sylvian_platform.study",
                    ),
                ),
                (
                    "withdrawn_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.AddField(
            model_name="analysis",
            name="locked_recipe",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="analyses",
                to="sylvian_platform.lockedrecipe",
            ),
        ),
    ]
