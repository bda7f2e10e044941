"""The operator's page, and each study's storage."""
