"""Routes for share links."""

from ninja import Router

router = Router()
