"""What takes time on a new installation: `python -m benchmarks.cold_start`."""

import os
import shutil
import subprocess
import sys
import tempfile
import time

from playwright.sync_api import sync_playwright

from benchmarks.load import server


def first_page() -> float:
    """Seconds from starting the server, with an empty cache of results, to the first chart."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        began = time.perf_counter()
        with server() as (port, _):
            page.goto(f"http://127.0.0.1:{port}")
            page.wait_for_selector(".main-svg", timeout=180_000)
            return time.perf_counter() - began


def paper() -> float:
    with tempfile.TemporaryDirectory() as folder:
        began, own = time.perf_counter(), os.environ | {"MACSIM_CACHE_DIR": folder}
        command = [sys.executable, "-m", "macsim", "paper", "--out", folder]
        subprocess.run(command, env=own, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - began


def main() -> None:
    print("| With no results cached | Nothing compiled | Compiled |\n|---|--:|--:|")
    for label, measure in (("`macsim`, to the first chart", first_page), ("`macsim paper`", paper)):
        with tempfile.TemporaryDirectory() as os.environ["MACSIM_KERNEL_DIR"]:
            print(f"| {label} | {measure():.0f} s | {measure():.0f} s |")


if __name__ == "__main__":
    main()
