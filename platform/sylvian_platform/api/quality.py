"""Routes for quality and marks."""

from ninja import Router

router = Router()
