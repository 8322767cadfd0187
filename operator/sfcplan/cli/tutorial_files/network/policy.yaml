apiVersion: sfcplan.dev/v1alpha1
kind: PlacementPolicy
metadata: {name: default}
spec:
  cycle: {period: 24h, intervals: 8, timeZone: UTC}
  currency: USD
