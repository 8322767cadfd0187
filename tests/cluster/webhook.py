"""A mutating admission webhook on loopback, for the Pods of one namespace."""

import base64
import json
import ssl
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import trustme

from sfcplan.controller.kube.resources import PODS, Resource
from tests.cluster.api import SERVICE_ACCOUNTS
from tests.waiting import eventually

CONFIGURATIONS = Resource(
    "admissionregistration.k8s.io/v1",
    "MutatingWebhookConfiguration",
    "mutatingwebhookconfigurations",
)
PROBE = {"metadata": {"name": "probe"}, "spec": {"containers": [{"name": "a", "image": "a"}]}}


class Webhook(ThreadingHTTPServer):
    """Set `on_create` and `on_resize` to a function that gives the JSON patch for a Pod."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Review)
        self.on_create = self.on_resize = lambda pod: []
        self.called = False


class _Review(BaseHTTPRequestHandler):
    def do_POST(self):
        review = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        request, hook = review.pop("request"), self.server
        hook.called = True
        mutate = hook.on_create if request["operation"] == "CREATE" else hook.on_resize
        patch = base64.b64encode(json.dumps(mutate(request["object"])).encode()).decode()
        answer = {"uid": request["uid"], "allowed": True, "patchType": "JSONPatch", "patch": patch}
        body = json.dumps(review | {"response": answer}).encode()
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def running_webhook(namespace):
    """Yields once the API server calls it."""
    api, authority = namespace.cluster.api, trustme.CA()
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with Webhook() as hook:
        hook.socket = tls.wrap_socket(hook.socket, server_side=True)
        threading.Thread(target=hook.serve_forever, args=[0.05], daemon=True).start()
        api.apply(_configuration(namespace.name, hook.server_port, authority))
        try:
            eventually(lambda: namespace.get(SERVICE_ACCOUNTS, "default"))
            probe = PODS.path(namespace.name) + "?dryRun=All"
            eventually(lambda: api.call("POST", probe, PROBE) and hook.called)
            yield hook
        finally:
            api.call("DELETE", CONFIGURATIONS.path(None, namespace.name))
            hook.shutdown()


def _configuration(namespace, port, authority):
    pods = {"apiGroups": [""], "apiVersions": ["v1"]}
    bundle = base64.b64encode(authority.cert_pem.bytes()).decode()
    webhook = {
        "name": "pods.example.com",
        "admissionReviewVersions": ["v1"],
        "sideEffects": "None",
        "timeoutSeconds": 30,
        "clientConfig": {"url": f"https://127.0.0.1:{port}", "caBundle": bundle},
        "namespaceSelector": {"matchLabels": {"kubernetes.io/metadata.name": namespace}},
        "rules": [
            pods | {"operations": ["CREATE"], "resources": ["pods"]},
            pods | {"operations": ["UPDATE"], "resources": ["pods/resize"]},
        ],
    }
    kind = {"apiVersion": CONFIGURATIONS.api_version, "kind": CONFIGURATIONS.kind}
    return kind | {"metadata": {"name": namespace}, "webhooks": [webhook]}
