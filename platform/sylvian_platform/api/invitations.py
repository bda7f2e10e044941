"""Routes for invitations."""

from ninja import Router

router = Router()
