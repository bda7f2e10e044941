import uuid

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("sylvian_platform", "0007_productions"),
    ]

    operations = [
        migrations.CreateModel(
            name="WorkerProcess",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("host", models.CharField(max_length=255)),
                ("pid", models.PositiveIntegerField()),
                ("lane", models.CharField(max_length=20)),
                ("slots", models.PositiveSmallIntegerField()),
                ("memory", models.PositiveBigIntegerField()),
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
            name="worker",
            field=models.UUIDField(null=True),
        ),
    ]
