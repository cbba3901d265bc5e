"""`macsim app`"""

import socket
from typing import Annotated

import typer

from macsim.errors import InputError

_USUAL_PORT = 8501


def app(
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65535, help=f"[default: the first free one from {_USUAL_PORT}]"),
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. There is no sign-in.")
    ] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Don't open a browser.")] = False,
    base_path: Annotated[
        str | None,
        typer.Option(
            envvar="MACSIM_BASE_PATH", help="Serve under this path, behind a reverse proxy."
        ),
    ] = None,
) -> None:
    """Open the dashboard."""
    _check_address(host, port or 0)

    from macsim.ui.server import serve

    serve(host, port, open_browser=not no_browser, base_path=base_path)


def _check_address(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:
        raise InputError(
            f"Can't listen on {host}, port {port or _USUAL_PORT}: {error}. "
            "Choose another --port or --host."
        ) from None
