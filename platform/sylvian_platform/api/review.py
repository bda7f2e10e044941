"""Routes for reviewing an import."""

from ninja import Router

router = Router()
