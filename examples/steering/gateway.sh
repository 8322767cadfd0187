#!/bin/sh
# Sets up the gateway's end of the tunnel, on the device $1. Running it again disturbs nothing.
set -eu
underlay=$1
dummy=192.0.0.8 # reserved for such use by RFC 7600

ip link set dev "$underlay" group 4789 # see guard_tunnel in gateway.nft

# With gbp, VXLAN carries 16 bits of a packet's mark. All Pods have the same MAC address in it.
ip link show dev sfc >/dev/null 2>&1 || ip link add sfc address 02:00:00:00:00:01 \
    type vxlan id 1 gbp dev "$underlay" remote $dummy dstport 4789 nolearning noudpcsum
ip link set dev sfc up
ip neighbour replace $dummy dev sfc lladdr 02:00:00:00:00:02
ip route replace default via $dummy dev sfc onlink table 100

# Packets that have a label enter the tunnel. The tunnel's own have it too, and must not.
[ -n "$(ip rule list priority 100)" ] || ip rule add priority 100 iif lo goto 32766
[ -n "$(ip rule list priority 101)" ] || ip rule add priority 101 not fwmark 0/0xffff table 100

# Packets come from the tunnel with any source, and go back into it.
for device in all sfc; do
    echo 0 >/proc/sys/net/ipv4/conf/$device/rp_filter
    echo 0 >/proc/sys/net/ipv4/conf/$device/send_redirects
done
# We see a packet again after each stop, when its connection's window may have moved on.
echo 1 >/proc/sys/net/netfilter/nf_conntrack_tcp_be_liberal
echo 1 >/proc/sys/net/ipv4/ip_forward
