"""Two requests on two real connections, in the order that a missing lock would get wrong."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from django.db import connection, transaction

from sylvian.errors import InputError
from tests.support.server import wait_until


def overlap(first, second):
    """`second` starts when `first` has done all but commit, and goes as far as it can until then.

    Returns what `second` returns, or its refusal. Needs `transactional_db`.
    """
    is_writing = threading.Event()

    def note(execute, sql, *rest):
        if not sql.startswith("SELECT"):
            is_writing.set()
        return execute(sql, *rest)

    def run_second():
        with closing(connection), connection.execute_wrapper(note):
            try:
                return second()
            except InputError as refusal:
                return refusal

    def is_waiting():
        if connection.vendor == "sqlite":  # which has one writer at a time
            return is_writing.is_set()
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT 1 FROM pg_locks"
                " WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
            )
            return cursor.fetchone()

    block = transaction.atomic()
    block._from_testcase = True  # as Django's own tests do, to let durable blocks nest in it
    with ThreadPoolExecutor(1) as pool:
        with block:
            first()
            outcome = pool.submit(run_second)
            wait_until(lambda: outcome.done() or is_waiting(), "the second to end or to wait")
        return outcome.result()
