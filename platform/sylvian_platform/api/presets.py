"""Routes for presets."""

from ninja import Router

router = Router()
