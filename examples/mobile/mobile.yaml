# A 5G user plane (UPF) between radio networks and their data networks.
# `sfcplan plan examples/mobile`. All figures are made up: take yours from the vendor's sizing guide.
apiVersion: sfcplan.dev/v1alpha1
kind: PlacementPolicy
metadata: {name: default}
spec:
  cycle: {period: 24h, intervals: 4, timeZone: Europe/Stockholm}
  currency: EUR
---
# Leased lines come with a latency and a price, so they need no length.
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkTopology
metadata: {name: transport}
spec:
  links:
    - {between: [harbour, town], latency: 0.4ms, pricePerGbpsHour: 0.01}
    - {between: [town, capital], latency: 3ms, pricePerGbpsHour: 0.02}
---
# At the edge, network devices run out before cores do: each site has them for one user plane.
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: edge-harbour}
spec:
  node: harbour
  cores: 24
  resources: {hugepages-1Gi: 16Gi, intel.com/sriov: 2}
  pricing: {billing: Committed, reservedPerCoreHour: 0.05}
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: edge-town}
spec:
  node: town
  cores: 24
  resources: {hugepages-1Gi: 16Gi, intel.com/sriov: 2}
  pricing: {billing: Committed, reservedPerCoreHour: 0.04}
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: core-capital}
spec:
  node: capital
  cores: 128
  resources: {hugepages-1Gi: 128Gi, intel.com/sriov: 16}
  pricing: {billing: Committed, reservedPerCoreHour: 0.02}
---
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkFunction
metadata: {name: upf}
spec:
  capacity: 20Gbps
  cores: 8
  minCores: 8 # it polls its devices on pinned cores, so it has one size
  overheadCores: 1 # for signalling and management
  resources: {memory: 8Gi, hugepages-1Gi: 8Gi, intel.com/sriov: 2}
  latency: 100us
  movable: false # it anchors its sessions, so a replan leaves it and its flows in place too
---
apiVersion: sfcplan.dev/v1alpha1
kind: TrafficForecast
metadata: {name: phones}
spec: {unit: Gbps, peaks: [4, 12, 16, 24]}
---
apiVersion: sfcplan.dev/v1alpha1
kind: TrafficForecast
metadata: {name: cameras}
spec: {unit: Gbps, peaks: [2]}
---
# The harbour's cranes need the edge. Their standby is at another site, within the same latency.
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: cranes}
spec:
  ingress: harbour
  egress: harbour
  functions: [upf]
  forecast: {name: cameras}
  returnForecast: {name: cameras, scale: 0.1}
  maxLatency: 1ms
  standby: true
  priority: 10
---
# Phones can be served anywhere on the way to the internet. The downlink is the return traffic.
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: internet}
spec:
  ingress: town
  egress: capital
  functions: [upf]
  forecast: {name: phones, scale: 0.15}
  returnForecast: {name: phones}
  maxLatency: 10ms
