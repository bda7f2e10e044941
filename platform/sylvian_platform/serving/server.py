"""What `sylvian serve` runs. Django must have been started."""

from contextlib import ExitStack

from sylvian.errors import InputError
from sylvian.locations import data_dir
from sylvian.version import __version__
from sylvian_platform import data_folder, pairing, server_folders, sign_in_settings
from sylvian_platform.logs.events import log_event
from sylvian_platform.logs.setup import is_json
from sylvian_platform.services import accounts
from sylvian_platform.services.accounts import first_admin
from sylvian_platform.serving import network, web
from sylvian_platform.serving.demos import start_demos
from sylvian_platform.serving.embedded_broker import broker
from sylvian_platform.serving.processes import running, stop_on_signals, supervise
from sylvian_platform.serving.workers import start_workers


def serve(port: int | None, workers: int | None, *, demo: bool, host: str = network.HOST) -> None:
    _check_settings()
    with ExitStack() as stack:
        try:
            stack.enter_context(data_folder.locked("serve", wait=False))
        except BlockingIOError:
            raise InputError(
                f"Sylvian is already serving {data_dir()} on port {data_folder.read_note('port')}. "
                "Stop it first, or set SYLVIAN_DATA_DIR to another folder."
            ) from None
        listener = network.listen(accounts.DEFAULT_PORT if port is None else port, host)
        port = listener.getsockname()[1]
        data_folder.write_note("port", str(port))
        pairing.record_server()
        stop = stop_on_signals()
        services = [*stack.enter_context(broker())]
        services += stack.enter_context(running(*start_workers(workers)))
        admin = first_admin()
        if demo:
            start_demos(stop)
        web.serve_in_background(listener)
        if is_json():  # such a log is collected and kept, so it gets no link that signs in
            log_event("started", role="web", version=__version__, port=port)
        else:
            address = accounts.public_address() or network.local_address(listener)
            print(
                f"Sylvian is running on port {port}, with its data in {data_dir()}. "
                f"Ctrl-C stops it.\nSign in as {admin.email} with this link, which works once:"
                f"\n\n    {accounts.create_link(admin, address)}\n",
                flush=True,
            )
        supervise(services, stop)


def _check_settings() -> None:
    """A bad one is refused here, and not by a page."""
    server_folders.named_folders()
    network.trusted_proxy()
    sign_in_settings.is_sign_up_open()
    sign_in_settings.openid_provider()
