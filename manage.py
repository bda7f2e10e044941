#!/usr/bin/env python
"""Django's own commands, for developers. Users run `sylvian`."""

from django.core.management import execute_from_command_line

from sylvian_platform.startup import configure

if __name__ == "__main__":
    configure()
    execute_from_command_line()
