"""Routes for comments and stars."""

from ninja import Router

router = Router()
