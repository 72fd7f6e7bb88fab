"""The command app: the explorer alone, as a web page."""

from __future__ import annotations

import json
import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
import time
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

import dfel_kit as dk
from dfel_kit.cli.arguments import CaseArgument, ColumnOption, ConfirmOption, SheetOption, reading
from dfel_kit.tables.faults import InputError

commands = typer.Typer()
_HOST = "127.0.0.1"
_MAX_TRIES = 50


@commands.command()
def app(
    case: CaseArgument = "bracket",
    sheet: SheetOption = None,
    column: ColumnOption = None,
    confirm: ConfirmOption = False,
    port: Annotated[int, typer.Option(min=1, max=65535, help="If it is taken, the next.")] = 8866,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
) -> None:
    """Serve the explorer alone, on this computer only and behind a token. Ctrl-C ends it."""
    from dfel_kit import precompiling
    from dfel_kit.lab import own_python

    how = reading(sheet, column, confirm)
    path = Path(case).expanduser()  # the page's kernel starts in another folder
    source = str(path.resolve()) if os.path.exists(path) else case  # noqa: PTH110
    dk.explore(source, **how).close()  # a mistake is said here, and not on an empty page
    precompiling.in_background()
    token, port = secrets.token_hex(24), _free_port(port)
    with tempfile.TemporaryDirectory(prefix="dfel-app-") as folder:
        notebook = Path(folder) / "dfel-kit.ipynb"
        notebook.write_text(json.dumps(_notebook(source, how)), "utf-8")
        command = [sys.executable, "-m", "voila", str(notebook), "--token", "--no-browser"]
        command += [f"--Voila.ip={_HOST}", f"--port={port}", "--Voila.log_level=ERROR"]
        # In the environment, since other users of a computer can read a command line.
        with subprocess.Popen(command, env=own_python() | {"JUPYTER_TOKEN": token}) as server:
            signal.signal(signal.SIGTERM, lambda *_: server.terminate())
            try:
                _announce(server, port, f"http://{_HOST}:{port}/?token={token}", browser)
                raise typer.Exit(max(0, server.wait()))
            except KeyboardInterrupt:
                server.terminate()


def _notebook(source: str, how: dict[str, Any]) -> dict[str, Any]:
    code = f"import dfel_kit as dk\n\ndk.explore({source!r}, **{how!r})"
    cell = {"cell_type": "code", "id": "explorer", "metadata": {}, "source": code}
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return {
        "cells": [cell | {"execution_count": None, "outputs": []}],
        "metadata": {"kernelspec": kernel, "title": "dfel-kit"},
        "nbformat": 4,
        "nbformat_minor": 5,
    }


def _free_port(first: int) -> int:
    for port in range(first, min(first + _MAX_TRIES, 65536)):
        with suppress(OSError), socket.create_server((_HOST, port)):
            return port
    raise InputError(f"The port {first} is taken, as are those after it. Give another --port.")


def _announce(server: subprocess.Popen[bytes], port: int, address: str, browser: bool) -> None:
    """Voilà would print and open its address without the token."""
    while server.poll() is None:
        with suppress(OSError), socket.create_connection((_HOST, port), timeout=1):
            break
        time.sleep(0.2)
    if server.poll() is None:
        print(f"The explorer is at {address}\nPress Ctrl-C to end it.", flush=True)
        if browser:
            webbrowser.open(address)
