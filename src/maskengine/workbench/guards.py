"""Who gets in. Every request and socket passes here before the framework sees it."""

import hmac
import re
from urllib.parse import quote

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import JSONResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from maskengine.errors import InputError

LOOPBACK = "127.0.0.1"
LARGEST_REQUEST = 1_000_000
LARGEST_UPLOAD = 100_000_000
MOST_ROWS = 100_000

_UPLOAD_PATH = re.compile(r"/_nicegui/client/[^/]+/upload/[^/]+")
# The headings of an upload's parts, which do not count towards its limit.
_UPLOAD_WRAPPING = 100_000
_NO_TOKEN = (
    "This needs the token. Open the whole address that 'maskengine serve' printed, "
    "or send the header 'Authorization: Bearer TOKEN'."
)


def check_token(token: str) -> None:
    if not re.fullmatch(r"[!-~]{1,200}", token):
        hint = "use 1 to 200 ASCII letters, digits and signs, with no space"
        raise InputError("this token cannot be sent in a header", hint=hint)


class Guard:
    """Lets through only what has the token, names this server, and comes from no other site.

    A browser gives the token once, in the address, and gets a cookie in exchange. The `ticket`
    does the same, but only once: it is for a browser's command line, which other users can read.
    """

    def __init__(self, app: ASGIApp, token: str, port: int, ticket: str) -> None:
        self._app, self._token, self._ticket = app, token, ticket
        names = (LOOPBACK, "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())
        # Browsers share cookies between ports, so two workbenches need two names.
        self._cookie = f"maskengine-{port}"
        self._session = hmac.new(token.encode(), self._cookie.encode(), "sha256").hexdigest()
        sockets = " ".join(f"ws://{host}" for host in sorted(self._hosts))
        self._headers = {
            # The framework compiles its templates in the page, which needs the two "unsafe" words.
            "Content-Security-Policy": (
                "default-src 'self' data: blob:; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
                f"style-src 'self' 'unsafe-inline'; connect-src 'self' data: blob: {sockets}; "
                "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
            ),
            "Cross-Origin-Resource-Policy": "same-origin",
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        # There is no proxy in front, and the framework would put its prefix into every address.
        scope["headers"] = [h for h in scope["headers"] if not h[0].startswith(b"x-forwarded-")]
        answer = self._own_answer(HTTPConnection(scope))
        if answer is None:
            await self._app(scope, _limited(receive, scope["path"]), send_with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await answer(scope, receive, send_with_headers)
        return None

    def _own_answer(self, request: HTTPConnection) -> Response | None:
        """A refusal, or the exchange of a token for a cookie. None lets the request through."""
        headers, path = request.headers, request.scope["path"]
        hosts = [host.lower() for host in headers.getlist("host")]
        if len(hosts) != 1 or hosts[0] not in self._hosts:
            return _refusal(path, 403, f"The workbench answers only as {LOOPBACK} or localhost.")
        is_foreign = any(origin != f"http://{hosts[0]}" for origin in headers.getlist("origin"))
        # A picture or a script is fetched with no Origin. Only a followed link may come from afar.
        is_embedded = (
            headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
            and headers.get("sec-fetch-dest") != "document"
        )
        if is_foreign or is_embedded:
            return _refusal(path, 403, "The workbench answers no other site's page.")
        scheme, _, bearer = headers.get("authorization", "").partition(" ")
        offered = request.query_params.get("token", "")
        in_address = _same(offered, self._token)
        if self._ticket and _same(offered, self._ticket):
            self._ticket, in_address = "", True
        if in_address and request.scope.get("method") == "GET" and not path.startswith("/api/"):
            return self._let_in(request)
        if not (
            in_address
            or (scheme.lower() == "bearer" and _same(bearer.strip(), self._token))
            or _same(request.cookies.get(self._cookie, ""), self._session)
        ):
            return _refusal(path, 401, _NO_TOKEN)
        if int(headers.get("content-length", 0)) > _limit(path):
            return _refusal(path, 413, _too_large(path))
        return None

    def _let_in(self, request: HTTPConnection) -> Response:
        """The same page without the token, which so stays out of bookmarks and copied links."""
        query = request.url.remove_query_params("token").query
        path = quote("/" + request.scope["path"].lstrip("/"))
        response = RedirectResponse(f"{path}?{query}" if query else path, 303)
        response.set_cookie(self._cookie, self._session, httponly=True, samesite="lax")
        return response


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())


def _refusal(path: str, status: int, message: str) -> Response:
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    if path.startswith("/api/"):
        return JSONResponse({"error": message}, status, headers)
    return PlainTextResponse(message, status, headers)


def _limit(path: str) -> int:
    return LARGEST_UPLOAD + _UPLOAD_WRAPPING if _UPLOAD_PATH.fullmatch(path) else LARGEST_REQUEST


def _too_large(path: str) -> str:
    return f"This is more than the limit of {_limit(path) // 1_000_000} MB."


def _limited(receive: Receive, path: str) -> Receive:
    """Counts a body as it comes, since one sent in chunks states no length."""
    left = _limit(path)

    async def counted() -> Message:
        nonlocal left
        message = await receive()
        left -= len(message.get("body", b""))
        if left < 0:
            raise HTTPException(413, _too_large(path))
        return message

    return counted
