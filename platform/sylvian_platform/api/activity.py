"""Routes for the activity log and notices."""

from ninja import Router

router = Router()
