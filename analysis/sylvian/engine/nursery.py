"""A process that has the libraries loaded, and forks a child for each piece of work.

Most steps take less time than their imports. The nursery never opens data and starts no thread, so
a child is as fresh as a new process. It ends with its parent, or after a minute with no work.
"""

import gc
import json
import os
import select
import signal
import socket
import sys
from contextlib import suppress
from importlib import import_module

from sylvian.engine import child_main
from sylvian.engine.steps import library_versions

_IDLE_SECONDS = 60
_FOR_ALL = ("pandas", "mne.epochs", "mne.io")
_FOR_STEPS = ("scipy.signal", "scipy.stats", "xarray", "h5netcdf", "nibabel")


def serve(requests: socket.socket, *, is_for_steps: bool) -> None:
    """A request names modules, and carries a child's three streams. Only a child returns."""
    gc.disable()  # imports leave little garbage, and looking for it is a fifth of their time
    library_versions()  # of what is loaded now, whatever an upgrade later puts on the disk
    children: dict[int, tuple[int, int]] = {}  # its pidfd -> its id and its stream of events
    is_retiring = False
    while True:
        ready = select.select([requests.fileno(), *children], [], [], _IDLE_SECONDS)[0]
        if not ready and not children:
            requests.shutdown(socket.SHUT_RD)  # a request that is on its way still arrives
            is_retiring = True
        for ended in children.keys() & ready:
            _report_end(*children.pop(ended))
            os.close(ended)
        if requests.fileno() not in ready:
            continue
        modules, streams, _, _ = socket.recv_fds(requests, 1024, 3)
        if not modules:
            break
        for name in (*_FOR_ALL, *_FOR_STEPS * is_for_steps, *modules.decode().split()):
            with suppress(Exception):  # the child will meet it again, and say so
                import_module(name)
        if is_for_steps and "numba" in sys.modules:
            _prepare_numba()
        gc.freeze()  # or a child's collector would copy every page
        if pid := os.fork():
            children[os.pidfd_open(pid)] = pid, streams[1]
            os.close(streams[0])
            os.close(streams[2])
            continue
        gc.enable()
        requests.close()
        for descriptor, (_, events) in children.items():
            os.close(descriptor)
            os.close(events)
        os.setpgid(0, 0)
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
            os.close(stream)
        return
    for pid, events in children.values():
        if not is_retiring:  # the parent has died, and a child that is stuck would never notice
            os.kill(pid, signal.SIGKILL)
        _report_end(pid, events)
    sys.exit()


def _prepare_numba() -> None:
    """Or each child would fill numba's tables anew, even to load a kernel that is cached."""
    with suppress(Exception):  # it only saves time
        import_module("numba.core.registry").cpu_target.target_context.refresh()


def _report_end(pid: int, events: int) -> None:
    status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    with suppress(BrokenPipeError):
        os.write(events, f"{json.dumps({'exit': status})}\n".encode())
    os.close(events)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])), is_for_steps=sys.argv[2] == "steps")
    child_main.main()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)  # taking the libraries apart would last longer than most steps
