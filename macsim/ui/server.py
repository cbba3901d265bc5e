"""Starting Streamlit on the dashboard."""

from streamlit.web import cli as streamlit_cli

from macsim import limits
from macsim.paths import ROOT

_EVERY_INTERFACE = ("0.0.0.0", "::")


def serve(host: str, port: int | None, *, open_browser: bool, base_path: str | None) -> None:
    """Run the server until it is stopped. The theme comes from `.streamlit/` beside `app.py`."""
    settings = {
        "server.address": host,
        "server.port": port,
        "server.headless": not open_browser,
        "server.baseUrlPath": base_path,
        "server.maxUploadSize": limits.UPLOAD_BYTES // 2**20,
        "server.fileWatcherType": "none",
        # Without a name to print, Streamlit asks a web service for this machine's public address.
        "browser.serverAddress": "localhost" if host in _EVERY_INTERFACE else host,
    }
    flags = [f"--{name}={value}" for name, value in settings.items() if value is not None]
    streamlit_cli.main(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit")
