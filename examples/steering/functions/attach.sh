#!/bin/sh
# Runs once in a function's Pod: what comes from the gateway at $1 is forwarded back to it.
# The kernel keeps a packet's label meanwhile, so the Pod knows nothing of chains or versions.
set -eu
gateway=$1
dummy=192.0.0.8

ip link show dev sfc >/dev/null 2>&1 || ip link add sfc address 02:00:00:00:00:02 \
    type vxlan id 1 gbp dev eth0 remote "$gateway" dstport 4789 nolearning noudpcsum
ip link set dev sfc up
ip neighbour replace $dummy dev sfc lladdr 02:00:00:00:00:01
ip route replace default via $dummy dev sfc onlink table 100
[ -n "$(ip rule list priority 100)" ] || ip rule add priority 100 iif sfc table 100

for device in all sfc; do
    echo 0 >/proc/sys/net/ipv4/conf/$device/rp_filter
    echo 0 >/proc/sys/net/ipv4/conf/$device/send_redirects
done
echo 1 >/proc/sys/net/ipv4/ip_forward
