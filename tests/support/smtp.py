"""A mail server on loopback that keeps what it is given."""

import email
import email.policy
import socketserver
import threading
from contextlib import contextmanager


class _Conversation(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 localhost\r\n")
        for line in self.rfile:
            self.server.commands.append(line.decode().strip())
            self.wfile.write(self._answer(line.upper()) + b"\r\n")

    def _answer(self, command):
        if command.startswith(b"EHLO"):
            return b"250-localhost\r\n250 AUTH PLAIN"
        if command.startswith(b"RCPT") and b"NOBODY@" in command:
            return b"550 No such mailbox"
        if command.startswith(b"DATA"):
            self.wfile.write(b"354 Go on\r\n")
            text = b"".join(iter(self.rfile.readline, b".\r\n"))
            self.server.messages.append(email.message_from_bytes(text, policy=email.policy.default))
        return {b"AUTH": b"235 Welcome", b"QUIT": b"221 Bye"}.get(command[:4], b"250 OK")


@contextmanager
def smtp_listener():
    """It has an `address`, `commands` and `messages`. It refuses mail to nobody@."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Conversation) as server:
        server.daemon_threads = True
        server.address = f"127.0.0.1:{server.server_address[1]}"
        server.commands, server.messages = [], []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
