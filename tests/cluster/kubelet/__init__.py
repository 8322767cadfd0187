"""A stand-in for the kubelet, which the local test cluster lacks. No container runs.

It plays its part through the real API: it registers Nodes, and reports the Pods that the real
scheduler binds to them as started, resized and stopped. Run it with
`python -m tests.cluster.kubelet --kubeconfig PATH`, or in a test as `with Kubelet(...)`.
"""

from tests.cluster.kubelet.staging import Kubelet

__all__ = ["Kubelet"]
