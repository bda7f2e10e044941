"""Celery workers: they claim steps from the database and compute them."""
