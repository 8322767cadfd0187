# A managed firewall: a vendor's product, run separately for each customer.
# `sfcplan plan examples/tenants`. All figures are made up: take yours from your contracts.
apiVersion: sfcplan.dev/v1alpha1
kind: PlacementPolicy
metadata: {name: default}
spec:
  cycle: {period: 24h, intervals: 4, timeZone: America/Chicago}
---
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkTopology
metadata: {name: backbone}
spec:
  pricePerGbpsKmHour: 0.0001
  links:
    - {between: [chicago, dallas], lengthKm: 1500}
---
# Two regions of one cloud. Traffic between them costs less than traffic that leaves the cloud.
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: cloud-chicago}
spec:
  provider: cloud
  node: chicago
  cores: 64
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.03
    onDemandPerCoreHour: 0.05
    machineCores: 8
    egressPerGB: 0.05
    sameProviderEgressPerGB: 0.02
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: cloud-dallas}
spec:
  provider: cloud
  node: dallas
  cores: 64
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.028
    onDemandPerCoreHour: 0.046
    machineCores: 8
    egressPerGB: 0.05
    sameProviderEgressPerGB: 0.02
---
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkFunction
metadata: {name: firewall}
spec:
  capacity: 4Gbps
  cores: 16
  coreStep: 4 # it is sold with 4, 8, 12 or 16 cores
  resources: {memory: 16Gi}
  fees: {perInstanceHour: 0.25, perCoreHour: 0.1, perGB: 0.002} # more than the rent
  deploymentCost: 5
---
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkFunction
metadata: {name: vpn}
spec:
  capacity: 2Gbps
  cores: 2
  coreStep: 0.1 # a plain container takes any share of a core
  movable: false # the customer's routers know its address
---
apiVersion: sfcplan.dev/v1alpha1
kind: TrafficForecast
metadata: {name: office}
spec: {unit: Mbps, peaks: [20, 90, 100, 40], means: [5, 45, 60, 15]}
---
# The bank's two chains may share instances. No other tenant's traffic passes through those.
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: bank-head-office}
spec:
  tenant: bank
  ingress: chicago
  egress: chicago
  functions: [vpn, firewall]
  forecast: {name: office, scale: 4}
  returnForecast: {name: office, scale: 12}
  standby: true
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: bank-branches}
spec:
  tenant: bank
  ingress: dallas
  egress: chicago
  functions: [vpn, firewall]
  forecast: {name: office}
  returnForecast: {name: office, scale: 2}
---
# However little the school sends, it has a firewall of its own, of the smallest size.
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: school}
spec:
  tenant: school
  ingress: dallas
  egress: dallas
  functions: [vpn, firewall]
  forecast: {name: office, scale: 0.2}
  returnForecast: {name: office}
