"""Routes for BIDS exports."""

from ninja import Router

router = Router()
