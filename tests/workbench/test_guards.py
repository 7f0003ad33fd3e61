"""Who gets in, against a server that the test starts."""

import json
import re
from contextlib import closing
from http.client import HTTPConnection

import httpx
import pytest
from starlette.responses import PlainTextResponse
from starlette.testclient import TestClient
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from maskengine.workbench.guards import Guard

pytestmark = pytest.mark.slow

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="
EVALUATE = "/api/rules/S.524-9/30ghz/evaluate"
UPLOAD = "/_nicegui/client/none/upload/1"


@pytest.fixture
def stranger(server):
    with httpx.Client(base_url=server.url, trust_env=False, timeout=90) as client:
        yield client


@pytest.fixture
def paths(client):
    """One path of each kind that can be fetched."""
    script = re.search(r'src="([^"]+/nicegui\.js)"', client.get("/").text)[1]
    return ["/", "/library", script, f"{SOCKET}polling", "/api/rules", "/api/openapi.json"]


def test_everything_needs_the_token(stranger, client, server, paths):
    wrong = [
        {},
        {"headers": {"Authorization": "Bearer the-toke"}},
        {"headers": {"Authorization": f"Basic {server.token}"}},
        {"headers": {"Cookie": f"maskengine-{server.port}={server.token}"}},
        {"params": {"token": "é"}},
        {"params": {"token": ""}},
    ]
    for path in paths:
        assert client.get(path).status_code == 200, path
        assert [stranger.get(path, **how).status_code for how in wrong] == [401] * len(wrong), path
    for path in (EVALUATE, UPLOAD):
        assert stranger.post(path, json={"inputs": {"phi": 3}}).status_code == 401
    assert "maskengine serve" in stranger.get("/").text


def test_the_token_in_the_address_becomes_a_cookie(stranger, server):
    answer = stranger.get(f"/library?words=pfd&token={server.token}")
    assert (answer.status_code, answer.headers["location"]) == (303, "/library?words=pfd")
    assert "HttpOnly" in answer.headers["set-cookie"]
    assert server.token not in answer.headers["set-cookie"]
    assert stranger.get("/library").status_code == 200


def test_the_redirect_stays_on_this_server(stranger, server):
    for path in ("//other.invalid/", "/%5Cother.invalid/"):
        location = stranger.get(f"{server.url}{path}?token={server.token}").headers["location"]
        assert re.match(r"/[^/\\]", location)


def test_the_ticket_for_the_browser_opens_once():
    guard = Guard(PlainTextResponse("in"), "token", 80, ticket="ticket")
    first, second = (TestClient(guard, "http://localhost") for _ in range(2))
    assert first.get("/?token=ticket").text == "in"
    assert second.get("/?token=ticket").status_code == 401
    assert second.get("/?token=").status_code == 401


def test_a_foreign_host_or_origin_is_refused_even_with_the_token(client, server, paths):
    foreign = [
        {"Host": f"other.invalid:{server.port}"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": f"{server.url}.other.invalid"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "image"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
    ]
    for headers in foreign:
        assert {client.get(path, headers=headers).status_code for path in paths} == {403}, headers
        assert client.post(UPLOAD, headers=headers).status_code == 403
    followed_link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    for headers in ({"Origin": server.url}, {"Host": f"localhost:{server.port}"}, followed_link):
        assert client.get("/", headers=headers).status_code == 200


def test_a_socket_is_guarded_too(server):
    address = f"ws://127.0.0.1:{server.port}{SOCKET}websocket"
    token = {"Authorization": f"Bearer {server.token}"}
    with connect(address, additional_headers=token, proxy=None, open_timeout=90) as socket:
        assert '"sid"' in socket.recv(90)
    for headers in ({}, {**token, "Origin": "http://other.invalid"}):
        with pytest.raises(InvalidStatus, match="403"):
            connect(address, additional_headers=headers, proxy=None, open_timeout=90).close()


def test_a_request_has_a_limit_whether_or_not_it_states_its_length(client):
    body = json.dumps({"inputs": {"phi": 3}}).encode().ljust(1_000_000)
    headers = {"Content-Type": "application/json"}
    assert client.post(EVALUATE, content=body, headers=headers).status_code == 200
    for content in (body + b" ", iter([body, b" "])):
        answer = client.post(EVALUATE, content=content, headers=headers)
        assert (answer.status_code, "limit of 1 MB" in answer.json()["error"]) == (413, True)


def test_an_upload_has_a_larger_limit(client, server):
    assert client.post(UPLOAD, content=bytes(2_000_000)).status_code == 404
    headers = {"Authorization": f"Bearer {server.token}", "Content-Length": "101000000"}
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=90)) as connection:
        connection.request("POST", UPLOAD, headers=headers)
        answer = connection.getresponse()
        assert (answer.status, answer.read()) == (413, b"This is more than the limit of 100 MB.")


def test_no_page_may_ask_another_host(client):
    page = client.get("/", headers={"X-Forwarded-Prefix": "//other.invalid"})
    assert "other.invalid" not in page.text
    assert page.headers["content-security-policy"].startswith("default-src 'self' data: blob:;")
    for path in ("/docs", "/redoc", "/api/docs", "/api/redoc"):
        assert client.get(path).status_code == 404
