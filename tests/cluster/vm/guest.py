"""One Node: a QEMU guest under software emulation, with containerd and a kubelet."""

import json
import socket
import subprocess
from pathlib import Path

from tests.cluster.node import FUNCTION_IMAGE, IDLE, KUBELET, NAMES, Node
from tests.cluster.process import Process
from tests.cluster.vm import network
from tests.cluster.vm.archive import image_archive, tar
from tests.waiting import DEADLINE_SECONDS

CPUS = 5
PAUSE_IMAGE = "registry.k8s.io/pause:3.10"
"""Guests can pull nothing, so the function image answers to this name too."""
COMMAND_PORT = 2222
KERNEL_OPTIONS = (
    "console=ttyS0 quiet panic=-1",
    # A paused guest would otherwise find its clock faulty, and its processors stuck.
    "tsc=reliable nowatchdog",
    # For speed. Above all, QEMU translates a program anew for each address that it is loaded at.
    "norandmaps mitigations=off init_on_alloc=0 apparmor=0",
)
SNAPSHOTS = "/var/lib/containerd/io.containerd.snapshotter.v1.overlayfs/snapshots"
CONTAINERD = f"""
version = 2
[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "{PAUSE_IMAGE}"
disable_apparmor = true
cni = {{bin_dir = "/usr/lib/cni", conf_dir = "/etc/node/cni"}}
"""
GUEST_KUBELET = KUBELET | {
    "apiVersion": "kubelet.config.k8s.io/v1beta1",
    "cgroupDriver": "cgroupfs",
    # Only the tests and the API server can reach it.
    "authentication": {"anonymous": {"enabled": True}, "webhook": {"enabled": False}},
    "authorization": {"mode": "AlwaysAllow"},
    "makeIPTablesUtilChains": False,
    "localStorageCapacityIsolation": False,
    "resolvConf": "",
    "clusterDNS": [network.GATEWAY],  # nothing answers, but without one every Pod gets warnings
}


class Guest(Node):
    """`address` and the Pods in `pod_range` can be reached from the tests."""

    def __init__(self, cluster, name, number):
        super().__init__(cluster, name)
        self._number, self._folder = number, cluster.folder / name
        self.address, self.pod_range = network.node_address(number), network.pod_range(number)

    def boot(self, disk):
        """Start from the files in the folder `disk`, which stay unchanged. Returns the process."""
        root, files, spare = (self._folder / name for name in ("root", "files", "spare"))
        self._folder.mkdir(exist_ok=True)
        overlay = ("-f", "qcow2", "-F", "raw", "-b", disk / "root.img")
        subprocess.run(["qemu-img", "create", "-q", *overlay, root], check=True)
        subprocess.run(["qemu-img", "create", "-q", "-f", "raw", spare, "2G"], check=True)
        files.write_bytes(tar(self._files(disk)))
        network.add_port(self.name, self._number)
        command = [
            *("qemu-system-x86_64", "-nodefaults", "-no-reboot", "-display", "none"),
            *("-machine", "q35", "-accel", "tcg,thread=multi", "-smp", CPUS, "-m", "3G"),
            *("-cpu", "Nehalem"),  # x86-64-v2, the least that the operator's image asks for
            *("-kernel", disk / "kernel", "-initrd", disk / "initramfs", "-serial", "stdio"),
            *("-append", " ".join([*KERNEL_OPTIONS, f"hostname={self.name}"])),
            *("-drive", f"file={root},format=qcow2,if=virtio,cache=unsafe"),
            *("-drive", f"file={files},format=raw,if=virtio,readonly=on"),
            *("-drive", f"file={spare},format=raw,if=virtio,readonly=on"),
            *("-netdev", f"tap,id=tap,ifname={self.name},script=no,downscript=no"),
            *("-device", f"virtio-net-pci,netdev=tap,romfile=,mac=52:54:00:00:00:0{self._number}"),
        ]
        self._qemu = Process(command, self._folder / "console.log")
        return self._qemu

    def pause(self):
        self._qemu.pause()

    def resume(self):
        self._qemu.resume()

    def run(self, script, stdin=b""):
        """Run a shell script as root, and return its output. It must succeed."""
        line = script.replace("\\", "\\\\").replace("\n", "\\n") + "\n"
        with socket.create_connection((self.address, COMMAND_PORT), DEADLINE_SECONDS) as link:
            link.sendall(line.encode() + (stdin.encode() if isinstance(stdin, str) else stdin))
            link.shutdown(socket.SHUT_WR)
            output, _, status = link.makefile(errors="replace").read().rpartition("\n")
        assert status == "0", f"on {self.name}, `{script}` ended with {status}:\n{output}"
        return output

    def add_image(self, name, files, config):
        """Offer one large image, whose files are in a folder of the host.

        Unpacking it under emulation would take many minutes. So containerd imports the image's
        configuration with an empty layer, and a disk with the files is mounted over that layer.
        """
        make = ["mke2fs", "-q", "-F", "-t", "ext4", "-O", "^has_journal", "-d", files]
        subprocess.run([*make, self._folder / "spare"], check=True)
        self.run(
            f"""
            ctr --namespace k8s.io images import -
            mount -o ro /dev/vdc "$(dirname {SNAPSHOTS}/*/fs/placeholder)"
            """,
            stdin=image_archive([name], tar({"placeholder": b""}), config),
        )

    def _files(self, disk):
        function = {"Cmd": IDLE, "Env": ["PATH=/bin"]}
        layer = (disk / "layer.tar").read_bytes()
        texts = {
            "address": self.address,
            "network": "\n".join(self._network()),
            "containerd.toml": CONTAINERD,
            "cni/pods.conflist": json.dumps(self._pod_network()),
            "kubelet.json": json.dumps(GUEST_KUBELET),
            "kubeconfig": self.cluster.kubeconfig.read_text(),
            **{name: Path(__file__).with_name(name).read_text() for name in ("init.sh", "run.sh")},
        }
        files = {name: text.encode() for name, text in texts.items()}
        files["function.tar"] = image_archive([FUNCTION_IMAGE, PAUSE_IMAGE], layer, function)
        return {f"etc/node/{name}": content for name, content in files.items()}

    def _network(self):
        yield "link set lo up"
        yield "link set eth0 up"
        yield f"address add {self.address}/24 dev eth0"
        yield f"route add default via {network.GATEWAY}"
        for other in set(range(1, len(NAMES) + 1)) - {self._number}:
            yield f"route add {network.pod_range(other)} via {network.node_address(other)}"

    def _pod_network(self):
        addresses = {"type": "host-local", "ranges": [[{"subnet": self.pod_range}]]}
        bridge = {"type": "bridge", "bridge": "cni0", "isDefaultGateway": True, "ipam": addresses}
        return {"cniVersion": "1.0.0", "name": "pods", "plugins": [bridge]}
