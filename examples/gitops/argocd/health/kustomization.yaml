# Builds a patch for Argo CD's ConfigMap argocd-cm. Do not apply it as a whole: see docs/guides/gitops.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: argocd-cm
    options: {disableNameSuffixHash: true}
    files:
      - resource.customizations.health.sfcplan.dev_CloudInfrastructure=health.lua
      - resource.customizations.health.sfcplan.dev_NetworkFunction=health.lua
      - resource.customizations.health.sfcplan.dev_NetworkTopology=health.lua
      - resource.customizations.health.sfcplan.dev_PlacementPolicy=health.lua
      - resource.customizations.health.sfcplan.dev_PlanRevision=health.lua
      - resource.customizations.health.sfcplan.dev_ServiceFunctionChain=health.lua
      - resource.customizations.health.sfcplan.dev_TrafficForecast=health.lua
