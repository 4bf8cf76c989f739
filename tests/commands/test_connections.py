"""The server never takes a request's body for the next request."""

import http.client
import socket
from urllib.parse import urlsplit

import pytest

HEALTH = b"GET /api/health HTTP/1.1\r\nHost: localhost\r\n\r\n"


def connect(base):
    return socket.create_connection(("127.0.0.1", urlsplit(base).port), timeout=30)


def read_reply(connection, method):
    with http.client.HTTPResponse(connection, method=method) as reply:
        reply.begin()
        reply.read()
        return reply


@pytest.mark.parametrize(
    ("method", "headers", "status"),
    [
        ("POST", {"Origin": "http://other.example"}, 403),
        ("HEAD", {"Origin": "http://other.example"}, 403),
        ("POST", {"Host": "other.example"}, 403),
        ("PUT", {}, 405),
        ("POST", {"Content-Type": "multipart/form-data; boundary=x"}, 415),
        ("POST", {"Range": "nonsense"}, 416),
        ("NONSENSE", {}, 400),
        ("GET", {}, 200),
    ],
)
def test_a_connection_with_an_unread_body_is_closed(served, method, headers, status):
    headers = {"Host": "localhost", "Content-Length": len(HEALTH)} | headers
    lines = [f"{method} /api/health HTTP/1.1", *(f"{name}: {value}" for name, value in headers.items()), "", ""]
    with connect(served) as connection:
        connection.sendall("\r\n".join(lines).encode())
        reply = read_reply(connection, method)
        assert (reply.status, reply.headers.get_all("Connection")) == (status, ["close"])
        connection.sendall(HEALTH)
        assert connection.recv(1000) == b""


def test_a_connection_stays_open_after_a_request_that_was_read_whole(served):
    faulty = b"POST /api/simulate HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\n{}"
    with connect(served) as connection:
        for request, status in ((HEALTH, 200), (faulty, 400), (HEALTH, 200)):
            connection.sendall(request)
            assert read_reply(connection, "GET").status == status
