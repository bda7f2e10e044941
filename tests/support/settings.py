"""The product's settings, with no secret read from disk and no slow password hashing."""

from sylvian_platform.settings import *  # noqa: F403

SECRET_KEY = "only for tests"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or else every test client lists all static files
