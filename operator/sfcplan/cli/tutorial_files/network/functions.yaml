apiVersion: sfcplan.dev/v1alpha1
kind: NetworkFunction
metadata: {name: firewall}
spec: {capacity: 2Gbps, cores: 8, deploymentCost: 0.05}
---
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkFunction
metadata: {name: ids}
spec: {capacity: 1Gbps, cores: 8, deploymentCost: 0.05}
---
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkFunction
metadata: {name: nat}
spec: {capacity: 4Gbps, cores: 8, movable: false}
