"""The numbers of all PostgreSQL advisory locks. Versions that share a database must agree."""

SCHEMA = int.from_bytes(b"sylvian")
PICKING = int.from_bytes(b"Sylv")
