"""Routes for the caller, and for their tokens."""

from datetime import datetime

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Query, Router, Schema
from pydantic import Field

from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT
from sylvian_platform.api.authentication import ANY_TOKEN, caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import ApiToken, Scope
from sylvian_platform.secret_texts import digest_of
from sylvian_platform.services import tokens

router = Router()


class NewToken(Body):
    name: str = Field("", description="What it is for.")
    scope: Scope
    study: int | None = Field(None, description="The only study that it opens. Default: all.")
    days: int | None = Field(None, ge=1, le=tokens.MAX_DAYS, description="Default: no end.")


class TokenInBrief(Schema):
    id: int
    name: str
    scope: Scope
    study: int | None = Field(validation_alias="study_id")
    created: datetime
    expires: datetime | None
    expired: bool
    last_used: datetime | None = Field(description="To within ten minutes.")


class MadeToken(TokenInBrief):
    token: str = Field(description="It is given only here.")


class Identity(Schema):
    email: str
    admin: bool
    token: TokenInBrief | None = Field(description="Null for a signed-in browser.")


@router.get("/me", auth=ANY_TOKEN, response=Identity)
def who_am_i(request: HttpRequest) -> dict[str, object]:
    """Tell who is calling, and with which token."""
    user = caller(request)
    return {"email": user.email, "admin": user.is_admin, "token": access.token_of(user)}


@router.get("/tokens", response=list[TokenInBrief])
def list_tokens(request: HttpRequest, response: HttpResponse, page: Query[Page]) -> list[ApiToken]:
    """List your tokens, newest first. Not for a token with a scope, a study or an end."""
    return page.of(access.own_tokens(request.user), request, response)


@router.post("/tokens", response=MadeToken)
def create_token(request: HttpRequest, response: HttpResponse, body: NewToken) -> ApiToken:
    """Make a token. Not for a token with a scope, a study or an end."""
    own = access.own_tokens(request.user)
    study = None if body.study is None else access.get_study(request.user, body.study)
    secret = tokens.create_token(
        caller(request), name=body.name, scope=body.scope, study=study, days=body.days
    )
    made = own.get(digest=digest_of(secret))
    vars(made)["token"] = secret
    response["Cache-Control"] = "no-store"
    return made


@router.delete("/tokens/{int:token_id}", response=NO_CONTENT)
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    """Revoke one of your tokens. Not for a token with a scope, a study or an end."""
    found = get_object_or_404(access.own_tokens(request.user), pk=token_id)
    tokens.revoke_token(caller(request), found.digest)
    return HttpResponse(status=204)
