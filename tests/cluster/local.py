"""The default back end: a real control plane as processes on loopback. It needs no Docker."""

import secrets
import shutil
from contextlib import ExitStack

import trustme

from tests.cluster.api import write_kubeconfig
from tests.cluster.base import Cluster
from tests.cluster.cache import SetupError
from tests.cluster.process import Process, free_port
from tests.cluster.programs import program, provide
from tests.waiting import eventually

STARTUP_SECONDS = 180


class LocalCluster(Cluster):
    """Use as a context manager. A `bare` one is only etcd and the API server."""

    HOST = "127.0.0.1"
    PORT = None
    """The default is any that is free."""
    # The others would act on Nodes that have no kubelet, or only burn CPU.
    CONTROLLERS = (
        *("garbagecollector", "namespace", "serviceaccount"),
        *("resourcequota", "clusterrole-aggregation", "disruption"),
    )

    def __init__(self, folder, *, bare=False):
        super().__init__(folder)
        self._bare = bare
        self._processes = {}

    def __enter__(self):
        with ExitStack() as stack:
            self._start(stack)
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._cleanup.close()

    def stop_api_server(self):
        self._processes["kube-apiserver"].kill()

    def start_api_server(self):
        self._run(
            "kube-apiserver",
            f"--etcd-servers={self._etcd_url}",
            f"--bind-address={self.HOST}",
            f"--advertise-address={self.HOST}",
            "--kubelet-preferred-address-types=InternalIP",
            "--endpoint-reconciler-type=none",
            "--allow-privileged",
            f"--secure-port={self._port}",
            "--permit-address-sharing",
            f"--tls-cert-file={self.folder / 'server.crt'}",
            f"--tls-private-key-file={self.folder / 'server.key'}",
            f"--token-auth-file={self.folder / 'tokens.csv'}",
            "--authorization-mode=RBAC",
            "--service-account-issuer=https://kubernetes.default.svc",
            f"--service-account-key-file={self.folder / 'server.key'}",
            f"--service-account-signing-key-file={self.folder / 'server.key'}",
            "--service-cluster-ip-range=10.96.0.0/16",
            # As on OpenShift: the strictest reading of the rights that owner references need.
            "--enable-admission-plugins=OwnerReferencesPermissionEnforcement",
        )
        eventually(lambda: self._check_processes() or self.api.ready(), STARTUP_SECONDS)

    def _start(self, cleanup):
        helpers = () if self._bare else ("kube-controller-manager", "kube-scheduler")
        provide("etcd", "kube-apiserver", "kubectl", *helpers)
        self._port, self._etcd_url = self.PORT or free_port(), f"http://127.0.0.1:{free_port()}"
        cleanup.callback(self._stop)
        self._write_credentials()
        self._start_etcd()
        self.start_api_server()
        if not self._bare:
            common = (f"--kubeconfig={self.kubeconfig}", "--secure-port=0", "--leader-elect=false")
            controllers = ",".join(self.CONTROLLERS)
            self._run("kube-controller-manager", *common, f"--controllers={controllers}")
            self._run("kube-scheduler", *common, "--kube-api-qps=500", "--kube-api-burst=500")

    def _stop(self):
        for process in reversed(self._processes.values()):
            process.kill()
        shutil.rmtree(self.folder / "etcd", ignore_errors=True)

    def _start_etcd(self):
        peer_url = f"http://127.0.0.1:{free_port()}"
        shutil.rmtree(self.folder / "etcd", ignore_errors=True)
        self._run(
            "etcd",
            f"--data-dir={self.folder / 'etcd'}",
            f"--listen-client-urls={self._etcd_url}",
            f"--advertise-client-urls={self._etcd_url}",
            f"--listen-peer-urls={peer_url}",
            f"--initial-advertise-peer-urls={peer_url}",
            f"--initial-cluster=default={peer_url}",
            "--unsafe-no-fsync",
            "--log-level=warn",
        )

    def _write_credentials(self):
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        authority = trustme.CA()
        certificate = authority.issue_cert(self.HOST)
        certificate.cert_chain_pems[0].write_to_path(self.folder / "server.crt")
        certificate.private_key_pem.write_to_path(self.folder / "server.key")
        token = secrets.token_hex(16)
        (self.folder / "tokens.csv").write_text(f"{token},admin,admin,system:masters\n")
        server = f"https://{self.HOST}:{self._port}"
        pem = authority.cert_pem.bytes().decode()
        write_kubeconfig(self.kubeconfig, server, pem, {"token": token})

    def _run(self, name, *flags):
        log = self.folder / f"{name}.log"
        self._processes[name] = Process([program(name), *flags], log, self.env)

    def _check_processes(self):
        for name, process in self._processes.items():
            if not process.running:
                raise SetupError(f"{name} has ended. Its log closes with:\n{process.log[-2000:]}")
