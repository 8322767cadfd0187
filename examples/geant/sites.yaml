# The network's own racks. They charge no egress, but cannot hold the day's peak.
# Their places, sizes and price are assumed.
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: own-geneva, labels: {jurisdiction: ch}}
spec:
  provider: own
  node: geneva
  cores: 224
  pricing: {billing: Committed, reservedPerCoreHour: 0.018, machineCores: 32}
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: own-frankfurt, labels: {jurisdiction: eu}}
spec:
  provider: own
  node: frankfurt
  cores: 192
  pricing: {billing: Committed, reservedPerCoreHour: 0.018, machineCores: 32}
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: own-amsterdam, labels: {jurisdiction: eu}}
spec:
  provider: own
  node: amsterdam
  cores: 160
  pricing: {billing: Committed, reservedPerCoreHour: 0.018, machineCores: 32}
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: own-vienna, labels: {jurisdiction: eu}}
spec:
  provider: own
  node: vienna
  cores: 128
  pricing: {billing: Committed, reservedPerCoreHour: 0.018, machineCores: 32}
---
# The clouds, in USD. The number of cores at each site is assumed.
#
# Cores: list prices of July 2026 per vCPU and hour, for one year and on demand, of AWS c6i and
# Google n2-highcpu.
#
# Egress: the fee over a private connection, which is how a backbone joins a cloud. AWS Direct
# Connect charges 0.02 per GB, as egresscost.com/aws quotes it. Google's Cloud Interconnect charges
# 0.02 per GiB in Europe, which is 0.0186 per GB. That figure is second-hand too; the price list is
# at cloud.google.com/network-connectivity/docs/interconnect/pricing. The connections' ports are
# left out. Egress to the internet costs several times as much.
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: aws-frankfurt, labels: {jurisdiction: eu}}
spec:
  provider: aws
  node: frankfurt
  cores: 160
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.029852
    onDemandPerCoreHour: 0.0485
    egressPerGB: 0.02
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: aws-milan, labels: {jurisdiction: eu}}
spec:
  provider: aws
  node: milan
  cores: 160
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.031193
    onDemandPerCoreHour: 0.0505
    egressPerGB: 0.02
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: aws-dublin, labels: {jurisdiction: eu}}
spec:
  provider: aws
  node: dublin
  cores: 160
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.028168
    onDemandPerCoreHour: 0.0456
    egressPerGB: 0.02
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: aws-london, labels: {jurisdiction: uk}}
spec:
  provider: aws
  node: london
  cores: 160
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.031107
    onDemandPerCoreHour: 0.0505
    egressPerGB: 0.02
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: aws-paris, labels: {jurisdiction: eu}}
spec:
  provider: aws
  node: paris
  cores: 160
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.031107
    onDemandPerCoreHour: 0.0505
    egressPerGB: 0.02
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: gcp-brussels, labels: {jurisdiction: eu}}
spec:
  provider: gcp
  node: brussels
  cores: 160
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.024843
    onDemandPerCoreHour: 0.039434
    egressPerGB: 0.0186
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: gcp-amsterdam, labels: {jurisdiction: eu}}
spec:
  provider: gcp
  node: amsterdam
  cores: 160
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.024863
    onDemandPerCoreHour: 0.039466
    egressPerGB: 0.0186
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: gcp-madrid, labels: {jurisdiction: eu}}
spec:
  provider: gcp
  node: madrid
  cores: 160
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.026649
    onDemandPerCoreHour: 0.042301
    egressPerGB: 0.0186
---
apiVersion: sfcplan.dev/v1alpha1
kind: CloudInfrastructure
metadata: {name: gcp-milan, labels: {jurisdiction: eu}}
spec:
  provider: gcp
  node: milan
  cores: 160
  pricing:
    billing: Committed
    reservedPerCoreHour: 0.026197
    onDemandPerCoreHour: 0.041584
    egressPerGB: 0.0186
