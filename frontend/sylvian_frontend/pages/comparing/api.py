"""The route that compares two analyses."""

from ninja import Router

router = Router()
