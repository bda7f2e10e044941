"""The product's settings, with no secret read from disk and no slow password hashing."""

import os

# These would be the developer's own servers, which no test may reach.
os.environ.pop("DATABASE_URL", None)
os.environ.pop("REDIS_URL", None)

from sylvian_platform.settings import *  # noqa: F403

SECRET_KEY = "only for tests"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or else every test client lists all static files
