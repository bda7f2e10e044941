"""The Django project: records, access rules, storage, uploads and the REST API."""
