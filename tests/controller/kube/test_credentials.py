"""Keys from a kubeconfig reach no folder, so an operator that is killed leaves none behind."""

import asyncio
import base64
import sys
import tempfile
from pathlib import Path

import pytest
import trustme

from sfcplan.controller.enact.clusters.kubeconfig import read_kubeconfig
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import find_credentials
from tests.cluster.api import write_kubeconfig


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has files in memory")
async def test_inline_keys_are_loaded_where_no_temporary_file_can_be_made(tmp_path, monkeypatch):
    authority = trustme.CA()
    client = authority.issue_cert("sfcplan")
    user = {
        "client-certificate-data": base64.b64encode(client.cert_chain_pems[0].bytes()).decode(),
        "client-key-data": base64.b64encode(client.private_key_pem.bytes()).decode(),
    }
    pem = authority.cert_pem.bytes().decode()
    path = write_kubeconfig(tmp_path / "kubeconfig", "https://127.0.0.1:6443", pem, user)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))

    assert read_kubeconfig(path.read_bytes(), "default").tls.cert_store_stats()["x509_ca"] == 1
    for _ in ("at the start", "a minute later"):
        async with Client(lambda: find_credentials(path)):
            pass
    key_file = Path((await find_credentials(path)).configuration.key_file)
    assert await asyncio.to_thread(key_file.read_bytes) == client.private_key_pem.bytes()
