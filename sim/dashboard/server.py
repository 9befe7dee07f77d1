"""Serving the dashboard, to this machine only and with no use of the network."""

import json
import os
import socket
import warnings
import webbrowser
from collections.abc import Mapping
from importlib.metadata import PackageNotFoundError, version

from policies import InputError

SCENARIO_VARIABLE = "SEQAUCTION_SCENARIO"
READING_VARIABLE = "SEQAUCTION_READING"  # the keyword arguments of `load`, as JSON

_HOST = "127.0.0.1"


def start(scenario: str, reading: Mapping[str, object], port: int, open_browser: bool) -> None:
    # Solara reads its settings when it is imported.
    os.environ |= {
        SCENARIO_VARIABLE: scenario,
        READING_VARIABLE: json.dumps(reading),
        "SOLARA_APP": "sim.dashboard.page",
        "SOLARA_MODE": "production",
        "SOLARA_ASSETS_PROXY": "true",
        "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false",
        "SOLARA_THEME_SHOW_BANNER": "false",
    }
    warnings.filterwarnings("ignore", "Cookies with samesite")  # no other site frames this page
    try:
        version("solara-assets")
        import solara  # noqa: F401
        import uvicorn
    except (ImportError, PackageNotFoundError):
        raise InputError(
            "the dashboard needs the extra seqauction[viz]; in a checkout of seqauction, run: "
            "pip install '.[viz]'"
        ) from None
    try:
        listener = socket.create_server((_HOST, port))
    except OSError as error:
        raise InputError(
            f"port {port}: {os.strerror(error.errno or 0)}; try another --port"
        ) from None
    address = f"http://{_HOST}:{port}"
    print(f"The dashboard is at {address} (Ctrl-C stops it)", flush=True)
    if open_browser:
        webbrowser.open(address)  # the socket already listens, so the request waits its turn
    uvicorn.Server(uvicorn.Config("solara.server.starlette:app", log_level="warning")).run(
        [listener]
    )
