"""The sizes past which input is refused. The CRDs carry those that one object can break."""

# Of one object.
NODES = 2_000
LINKS = 8_000
INTERVALS = 336
FUNCTIONS_PER_CHAIN = 16
PEAKS = 10_080
SITE_CORES = 10_000_000
FUNCTION_CORES = 1_024
RESOURCES = 16
PRICE = 1e12
NAME_LENGTH = 253
"""Of an object, a node, a tenant or a provider."""

# Of one chain, given its forecast and functions.
CHAIN_HOPS = 2_500
"""Flows times their hops. All stand in its status, and this leaves each 600 of etcd's bytes."""

# Of a namespace.
OBJECTS = {
    "CloudInfrastructure": 500,
    "NetworkFunction": 500,
    "TrafficForecast": 50_000,
    "ServiceFunctionChain": 50_000,
}
FLOWS = 100_000
ROUTE_ENTRIES = 20_000_000
"""Flows times their hops times intervals, which is what a plan's memory grows with."""
