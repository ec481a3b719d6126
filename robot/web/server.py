"""Serving the website with waitress."""

import threading

from waitress import create_server, wasyncore

from robot.desk.desk import Desk
from robot.errors import ConfigError
from robot.settings import Web
from robot.web.app import create_app


class WebServer:
    """Binds when it is made, so that a port in use is an error at the start."""

    def __init__(self, desk: Desk, settings: Web) -> None:
        app = create_app(desk)
        proxy = {"trusted_proxy": settings.trusted_proxy, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
        host = "127.0.0.1" if settings.host == "localhost" else settings.host
        try:
            self._server = create_server(
                app,
                host=host,
                port=settings.port,
                ident="logrobot",
                max_request_body_size=app.config["MAX_CONTENT_LENGTH"],
                **(proxy if settings.trusted_proxy else {}),
            )
        except (OSError, ValueError) as problem:
            raise ConfigError(f"web.port: cannot listen on {settings.host}:{settings.port}: {problem}") from None
        self.port = int(self._server.effective_port)

    def serve(self, stop: threading.Event) -> None:
        loop = threading.Thread(target=self._server.run, daemon=True)
        loop.start()
        while loop.is_alive() and not stop.wait(1):
            pass
        self._server.task_dispatcher.shutdown()  # lets the requests in hand finish
        self._server.trigger.pull_trigger(lambda: wasyncore.close_all(self._server._map))
        loop.join(5)
