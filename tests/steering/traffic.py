"""Real TCP connections, to a server that says whom it sees and then echoes."""

import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import cycle
from typing import NamedTuple

CLIENT, SERVER = "100.64.0.2", "203.0.113.2"
WEB, TELNET = 80, 23
"""The example's firewall allows the first port, and not the second."""


class Server:
    """Listens on a port, and keeps the address of each peer."""

    def __init__(self, host, port):
        self.peers = []
        self._listener = host.socket()
        self._listener.bind((SERVER, port))
        self._listener.listen(128)
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                connection, (peer, _) = self._listener.accept()
                self.peers.append(peer)
                threading.Thread(target=self._echo, args=(connection, peer), daemon=True).start()

    @staticmethod
    def _echo(connection, peer):
        with connection, suppress(OSError):
            connection.sendall(socket.inet_aton(peer))
            while data := connection.recv(65536):
                connection.sendall(data)

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()


class Connection:
    """An open connection. `seen_as` is the address from which the server saw it come."""

    def __init__(self, host, source_port, port, timeout):
        self._socket = host.socket()
        try:
            self._socket.settimeout(timeout)
            self._socket.bind((CLIENT, source_port))
            self._socket.connect((SERVER, port))
            self.seen_as = socket.inet_ntoa(self._receive(4))
        except OSError:
            self.close()
            raise

    def echo(self, size=4096):
        """Send more than fits in a packet, and get it back."""
        data = bytes(range(256)) * (size // 256)
        self._socket.sendall(data)
        assert self._receive(len(data)) == data

    def _receive(self, size):
        data = b""
        while len(data) < size:
            if not (more := self._socket.recv(size - len(data))):
                raise ConnectionAbortedError("The server has closed the connection.")
            data += more
        return data

    def close(self):
        self._socket.close()


class Call(NamedTuple):
    """How one connection went. `seen_as` is None if it never opened."""

    began: float
    ended: float
    seen_as: str | None
    error: OSError | None


class Traffic:
    """Opens five connections a second. Each echoes twice a second, for up to `longest` seconds."""

    MOST = 2000
    PATIENCE = 5

    def __init__(self, edge, longest):
        self._edge, self._lengths = edge, cycle(range(longest + 1))
        self._stopping, self._calls = threading.Event(), []
        self._pool = ThreadPoolExecutor(100)

    def __enter__(self):
        self._opener = self._pool.submit(self._open)
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._opener.result()
        self._pool.shutdown()

    @property
    def calls(self):
        """Those that have ended, in the order in which they began."""
        return [call.result() for call in self._calls if call.done()]

    def _open(self):
        while len(self._calls) < self.MOST and not self._stopping.wait(0.2):
            self._calls.append(self._pool.submit(self._call, next(self._lengths)))

    def _call(self, length):
        began, seen_as = time.monotonic(), None
        try:
            with closing(self._edge.connect(timeout=self.PATIENCE)) as connection:
                seen_as = connection.seen_as
                connection.echo()
                while time.monotonic() + 0.5 < began + length:
                    time.sleep(0.5)
                    connection.echo()
        except OSError as error:
            return Call(began, time.monotonic(), seen_as, error)
        return Call(began, time.monotonic(), seen_as, None)
