"""The table of Django's database cache, where allauth counts failed attempts."""

from typing import Any

from django.core.management import call_command
from django.db import migrations


def create_table(apps: Any, schema_editor: Any) -> None:
    call_command("createcachetable", database=schema_editor.connection.alias, verbosity=0)


class Migration(migrations.Migration):
    dependencies = [("sylvian_platform", "0003_sharing")]

    operations = [migrations.RunPython(create_table, migrations.RunPython.noop)]
