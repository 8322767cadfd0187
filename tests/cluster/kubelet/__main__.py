"""Run the stand-in kubelet for a whole cluster, until it is interrupted."""

import argparse
import signal

from tests.cluster.kubelet import Kubelet

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--kubeconfig", required=True)
parser.add_argument("--delay", type=float, default=0.3, help="seconds that each change takes")
arguments = parser.parse_args()
endings = {signal.SIGINT, signal.SIGTERM}
signal.pthread_sigmask(signal.SIG_BLOCK, endings)
with Kubelet(arguments.kubeconfig, delay=arguments.delay):
    signal.sigwait(endings)
