#!/bin/sh
# Process 1 of a guest. It ends, and the guest with it, only if the set-up fails.
set -eu
export PATH=/usr/sbin:/usr/bin
cd /etc/node

mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
mount -t tmpfs run /run
mount -t cgroup2 cgroup /sys/fs/cgroup
mkdir /dev/pts
mount -t devpts pts /dev/pts
mount --make-rshared /
# The kernel loads other modules, such as vxlan and nf_tables, when they are first used.
modprobe --all virtio_net overlay veth bridge
echo 1 > /proc/sys/net/ipv4/ip_forward
ip -batch network

busybox nc -ll -p 2222 -e /etc/node/run.sh &

# Emulated processors that wait for each other spin, so all but the containers share one.
taskset -p 1 $$
export GOMAXPROCS=1 GOGC=400
containerd --config containerd.toml --log-level warn &
until [ -S /run/containerd/containerd.sock ]; do sleep 0.2; done
ctr --namespace k8s.io images import function.tar

while true; do
    kubelet --config kubelet.json --kubeconfig kubeconfig --node-ip "$(cat address)" \
        --housekeeping-interval 5m || sleep 1
done
