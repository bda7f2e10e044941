"""Routes for subjects, sessions and the trash."""

from ninja import Router

router = Router()
