"""The base of every request body."""

from pydantic import BaseModel, ConfigDict


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid")  # a misspelt key must not be passed over
