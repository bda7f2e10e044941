"""Routes for API tokens."""

from ninja import Router

router = Router()
