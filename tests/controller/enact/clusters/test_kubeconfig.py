"""The guard between a user's kubeconfig and the operator's files and processes."""

import base64
import json
import socket
import ssl
from concurrent.futures import ThreadPoolExecutor

import pytest
import trustme
import yaml

from sfcplan.controller.enact.clusters.kubeconfig import KubeconfigError, read_kubeconfig

SERVER = "https://127.0.0.1:6443"  # only parsed, never called
TOKEN = "very-secret"


def kubeconfig(cluster=None, user=None, **fields):
    return {
        "clusters": [{"name": "far", "cluster": {"server": SERVER} | (cluster or {})}],
        "users": [{"name": "me", "user": {"token": TOKEN} | (user or {})}],
        "contexts": [{"name": "far", "context": {"cluster": "far", "user": "me"}}],
        "current-context": "far",
    } | fields


def encoded(pem):
    return base64.b64encode(pem.bytes()).decode()


def read(config):
    return read_kubeconfig(yaml.safe_dump(config).encode(), "telco")


@pytest.mark.parametrize("write", [yaml.safe_dump, json.dumps])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_kubeconfig_reads_the_same_however_it_was_saved(write, encoding):
    text = write(kubeconfig()).replace("\n", "\r\n")
    found = read_kubeconfig(text.encode(encoding), "telco")

    assert (found.configuration.host, found.namespace) == (SERVER, "telco")
    assert found.configuration.api_key == {"BearerToken": f"Bearer {TOKEN}"}
    assert found.tls.verify_mode == ssl.CERT_REQUIRED


def test_the_contexts_namespace_is_where_pods_run():
    context = {"cluster": "far", "user": "me", "namespace": "edge"}

    assert read(kubeconfig(contexts=[{"name": "far", "context": context}])).namespace == "edge"


def test_an_inline_authority_and_client_certificate_complete_a_handshake():
    authority = trustme.CA()
    client = authority.issue_cert("sfcplan")
    server = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    server.verify_mode = ssl.CERT_REQUIRED
    authority.configure_trust(server)
    authority.issue_cert("127.0.0.1").configure_cert(server)
    user = {
        "token": None,
        "client-certificate-data": encoded(client.cert_chain_pems[0]),
        "client-key-data": encoded(client.private_key_pem),
    }
    tls = read(kubeconfig({"certificate-authority-data": encoded(authority.cert_pem)}, user)).tls

    ours, theirs = socket.socketpair()
    with ThreadPoolExecutor(1) as pool:
        accepting = pool.submit(server.wrap_socket, theirs, server_side=True)
        with tls.wrap_socket(ours, server_hostname="127.0.0.1"), accepting.result() as accepted:
            assert accepted.getpeercert()["subjectAltName"] == (("DNS", "sfcplan"),)


def test_a_program_is_refused_and_never_run(tmp_path):
    trace = tmp_path / "ran"
    program = {"command": "touch", "args": [str(trace)]}

    with pytest.raises(KubeconfigError, match='user "me": exec runs a program'):
        read(kubeconfig(user={"exec": program}))
    assert not trace.exists()


@pytest.mark.parametrize(
    ("part", "key"),
    [
        ("user", "tokenFile"),
        ("user", "client-certificate"),
        ("user", "client-key"),
        ("cluster", "certificate-authority"),
    ],
)
def test_a_local_file_is_refused(tmp_path, part, key):
    with pytest.raises(KubeconfigError, match=f"{key} names a local file"):
        read(kubeconfig(**{part: {key: str(tmp_path / "file")}}))


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        (kubeconfig(user={"auth-provider": {"name": "oidc"}}), "runs a plugin"),
        (kubeconfig(user={"as": "someone"}), "impersonates"),
        (kubeconfig(user={"token": ""}), "needs a token"),
        (kubeconfig(user={"token": f"{TOKEN}\nmore"}), "one line"),
        (kubeconfig(user={"token": [TOKEN]}), "token must be text"),
        (kubeconfig(user={"client-certificate-data": "AAAA"}), "client-certificate-data with"),
        (kubeconfig(cluster={"certificate-authority-data": "A"}), "authority-data is not PEM"),
        (kubeconfig(cluster={"server": "http://127.0.0.1:6443"}), "plain https URL"),
        (kubeconfig(cluster={"server": f"{SERVER}/#"}), "plain https URL"),
        (kubeconfig(cluster={"server": "https://127.0.0.1:port"}), "plain https URL"),
        (kubeconfig(**{"current-context": "near"}), 'no context "near"'),
        (kubeconfig(users={"me": TOKEN}), "users must be a list"),
        (TOKEN, "not a kubeconfig"),
    ],
)
def test_a_refusal_names_its_cause_and_no_secret(config, cause):
    with pytest.raises(KubeconfigError, match=cause) as refusal:
        read(config)
    assert TOKEN not in str(refusal.value)


def test_broken_yaml_is_not_quoted():
    with pytest.raises(KubeconfigError, match=r"^not YAML at line 2$"):
        read_kubeconfig(f"users:\n- token: {TOKEN}: [".encode(), "telco")
