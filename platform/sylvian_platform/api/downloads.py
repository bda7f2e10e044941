"""Routes for a result's downloads."""

from ninja import Router

router = Router()
