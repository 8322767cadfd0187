# A broadband carrier inspects its subscribers' traffic with Suricata, then passes it through a
# carrier-grade NAT. `sfcplan plan examples/carrier`. All figures are made up: measure your own.
apiVersion: sfcplan.dev/v1alpha1
kind: PlacementPolicy
metadata: {name: default}
spec:
  cycle: {period: 24h, intervals: 4, timeZone: Europe/Lisbon}
  currency: EUR
---
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkTopology
metadata: {name: backbone}
spec:
  pricePerGbpsKmHour: 0.0001
  links:
    - {between: [porto, lisbon], lengthKm: 310, capacity: 40Gbps}
    - {between: [faro, lisbon], lengthKm: 280, capacity: 40Gbps}
---
# Only the carrier's own sites announce its public addresses.
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: own-lisbon, labels: {addresses: public}}
spec:
  node: lisbon
  cores: 32
  resources: {memory: 128Gi}
  pricing: {billing: Committed, reservedPerCoreHour: 0.015, machineCores: 16}
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: own-porto, labels: {addresses: public}}
spec:
  node: porto
  cores: 16
  resources: {memory: 64Gi}
  pricing: {billing: Committed, reservedPerCoreHour: 0.015, machineCores: 16}
---
# The cloud takes what they have no room for, and charges for each GB that leaves it.
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: cloud-lisbon}
spec:
  node: lisbon
  cores: 64
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.03
    onDemandPerCoreHour: 0.05
    egressPerGB: 0.02
    machineCores: 8
---
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkFunction
metadata: {name: suricata}
spec:
  capacity: 2Gbps # of both directions together
  cores: 8
  minCores: 2
  overheadCores: 0.5 # a sidecar ships the alerts
  resources: {memory: 12Gi} # rules and flow tables do not shrink at night
  deploymentCost: 2 # a move loses the state of every open stream
---
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkFunction
metadata: {name: cgnat}
spec:
  capacity: 10Gbps
  cores: 4
  resources: {memory: 8Gi}
  movable: false # a move would change its subscribers' public addresses
  siteSelector: {matchLabels: {addresses: public}}
---
# Peaks size the instances and links. Means price the egress.
apiVersion: sfcplan.dev/v1alpha1
kind: TrafficForecast
metadata: {name: uploads}
spec: {unit: Mbps, peaks: [150, 400, 500, 700], means: [80, 250, 350, 450]}
---
apiVersion: sfcplan.dev/v1alpha1
kind: TrafficForecast
metadata: {name: downloads}
spec: {unit: Mbps, peaks: [1200, 2000, 3000, 5000], means: [500, 1300, 2000, 3400]}
---
# Replies must meet the instances that saw the request, so one chain holds both directions.
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: north}
spec:
  ingress: porto
  egress: lisbon
  functions: [suricata, cgnat]
  forecast: {name: uploads}
  returnForecast: {name: downloads}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: south}
spec:
  ingress: faro
  egress: lisbon
  functions: [suricata, cgnat]
  forecast: {name: uploads, scale: 0.7}
  returnForecast: {name: downloads, scale: 0.7}
