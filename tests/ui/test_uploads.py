import asyncio
import importlib
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser

from macsim.ui.server import keep_uploads_in_memory


def test_the_server_holds_a_large_upload_in_memory(monkeypatch, tmp_path):
    importlib.import_module("macsim.ui.shell")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    content = bytes(5 * 2**20)

    async def request():
        yield b'--x\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n'
        yield content + b"\r\n--x--\r\n"

    headers = Headers({"content-type": "multipart/form-data; boundary=x"})
    # A loop of its own thread, since the browser tests may have one running on this.
    with ThreadPoolExecutor(1) as worker:
        form = worker.submit(asyncio.run, MultiPartParser(headers, request()).parse()).result()
    with form["file"].file as file:
        assert file.read() == content


def test_a_starlette_without_the_setting_gives_a_warning(monkeypatch, caplog):
    monkeypatch.delattr(MultiPartParser, "spool_max_size")
    keep_uploads_in_memory()
    assert "temporary file" in caplog.text


def test_a_starlette_without_the_parser_gives_a_warning(monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "starlette.formparsers", None)
    keep_uploads_in_memory()
    assert "temporary file" in caplog.text
