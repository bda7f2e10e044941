"""Paging. A list is always a plain JSON array, and is whole unless the caller gives a `limit`."""

from collections.abc import Sequence
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.encoding import escape_uri_path
from ninja import Field, Schema

MAX_LIMIT = 1000
Item = TypeVar("Item")


class Page(Schema):
    limit: int | None = Field(None, ge=1, le=MAX_LIMIT, description="Items a page. Default: all.")
    offset: int = Field(0, ge=0, le=2**31, description="Items to pass over.")

    def of(
        self,
        items: Sequence[Item] | QuerySet[Any, Item],
        request: HttpRequest,
        response: HttpResponse,
    ) -> list[Item]:
        """The items asked for. Their total and the way to the next page go in the headers."""
        if self.limit is None:
            items = list(items)  # all are wanted, so counting them needs no query
        total = items.count() if isinstance(items, QuerySet) else len(items)
        stop = self.offset + self.limit if self.limit else max(total, self.offset)
        response["X-Total-Count"] = total
        if stop < total:
            query = request.GET.copy()
            query["offset"] = str(stop)
            response["Link"] = f'<{escape_uri_path(request.path)}?{query.urlencode()}>; rel="next"'
        return list(items[self.offset : stop])
