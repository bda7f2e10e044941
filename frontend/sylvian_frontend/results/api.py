"""Routes for the figures of a result."""

from ninja import Router

router = Router()
