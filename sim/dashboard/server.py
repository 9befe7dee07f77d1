"""Serving the dashboard, to this machine only and with no use of the network."""

import os
import socket
import warnings
import webbrowser
from importlib.metadata import distributions
from importlib.util import find_spec

from policies import InputError
from sim.dashboard.served import Served

_HOST = "127.0.0.1"


def start(served: Served, port: int, open_browser: bool) -> None:
    _require_extra()
    try:
        listener = socket.create_server((_HOST, port))
    except OSError as error:
        raise InputError(
            f"port {port}: {os.strerror(error.errno or 0)}; try another --port"
        ) from None

    # Solara reads its settings when it is imported.
    os.environ |= {
        **served.as_environment(),
        "SOLARA_APP": "sim.dashboard.page",
        "SOLARA_MODE": "production",
        "SOLARA_ASSETS_PROXY": "true",
        "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false",
        "SOLARA_THEME_SHOW_BANNER": "false",
    }
    warnings.filterwarnings("ignore", "Cookies with samesite")  # no other site frames this page
    import uvicorn

    address = f"http://{_HOST}:{port}"
    print(f"The dashboard is at {address} (Ctrl-C stops it)", flush=True)
    if open_browser:
        webbrowser.open(address)  # the socket already listens, so the request waits its turn
    uvicorn.Server(uvicorn.Config("solara.server.starlette:app", log_level="warning")).run(
        [listener]
    )


def _require_extra() -> None:
    has_assets = any(distributions(name="solara-assets"))
    if not (has_assets and find_spec("solara") and find_spec("uvicorn")):
        raise InputError(
            "the dashboard needs the extra seqauction[viz]; in a checkout of seqauction, run: "
            "pip install '.[viz]'"
        )
