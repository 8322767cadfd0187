# Two functions that are only rules in their Pod's network namespace. The init container loads them,
# and is privileged because attach.sh sets sysctls. Its image needs sh, ip and nft, and 192.0.2.1
# stands for the gateway's address on the underlay. The capacities are made up.
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkFunction
metadata: {name: firewall}
spec:
  capacity: 1Gbps
  cores: 2
  template:
    spec:
      initContainers:
        - name: attach
          image: registry.example.com/nftables:1.1
          command: [sh, -ec, "nft -f /functions/firewall.nft; sh /functions/attach.sh 192.0.2.1"]
          securityContext: {privileged: true}
          volumeMounts: [{name: functions, mountPath: /functions}]
      containers: [{name: firewall, image: registry.k8s.io/pause:3.10}]
      volumes: [{name: functions, configMap: {name: functions}}]
---
apiVersion: sfcplan.dev/v1alpha1
kind: NetworkFunction
metadata: {name: nat}
spec:
  capacity: 1Gbps
  cores: 2
  template:
    spec:
      initContainers:
        - name: attach
          image: registry.example.com/nftables:1.1
          command: [sh, -ec, "nft -f /functions/nat.nft; sh /functions/attach.sh 192.0.2.1"]
          securityContext: {privileged: true}
          volumeMounts: [{name: functions, mountPath: /functions}]
      containers: [{name: nat, image: registry.k8s.io/pause:3.10}]
      volumes: [{name: functions, configMap: {name: functions}}]
