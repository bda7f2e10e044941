"""Reviewing an import: verdicts, labels and reader options."""
