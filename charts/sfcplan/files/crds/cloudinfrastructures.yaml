# Generated from the models by `make crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: cloudinfrastructures.sfcplan.dev
spec:
  group: sfcplan.dev
  scope: Namespaced
  names:
    kind: CloudInfrastructure
    listKind: CloudInfrastructureList
    plural: cloudinfrastructures
    singular: cloudinfrastructure
    categories:
    - sfcplan
    shortNames:
    - ci
  versions:
  - name: v1alpha1
    served: true
    storage: true
    subresources:
      status: {}
    additionalPrinterColumns:
    - name: Provider
      type: string
      jsonPath: .spec.provider
    - name: Node
      type: string
      jsonPath: .spec.node
    - name: Cores
      type: integer
      jsonPath: .spec.cores
    - name: Used
      type: integer
      jsonPath: .status.cores
    - name: Held
      type: number
      jsonPath: .status.heldCores
      priority: 1
    - name: Up
      type: string
      jsonPath: .status.conditions[?(@.type=="Up")].status
      priority: 1
    - name: Billing
      type: string
      jsonPath: .spec.pricing.billing
    - name: Price
      type: number
      jsonPath: .spec.pricing.reservedPerCoreHour
    - name: Ready
      type: string
      jsonPath: .status.conditions[?(@.type=="Ready")].status
    - name: Reason
      type: string
      jsonPath: .status.conditions[?(@.type=="Ready")].reason
    - name: Message
      type: string
      jsonPath: .status.conditions[?(@.type=="Ready")].message
      priority: 1
    - name: Age
      type: date
      jsonPath: .metadata.creationTimestamp
    schema:
      openAPIV3Schema:
        description: 'A site: one provider''s cores at one node of the network.'
        type: object
        required:
        - spec
        properties:
          apiVersion:
            description: Always sfcplan.dev/v1alpha1.
            type: string
          kind:
            description: Always CloudInfrastructure.
            type: string
          metadata:
            type: object
          spec:
            description: The site's place, size and prices.
            properties:
              provider:
                maxLength: 253
                type: string
                description: The name of whoever rents the cores out. Reports add
                  costs up by provider, and `sameProviderEgressPerGB` applies between
                  sites that have the same one.
              node:
                description: The node of the NetworkTopology at which the site is
                  connected. Several sites may be at one node.
                maxLength: 253
                minLength: 1
                type: string
              cores:
                description: The most cores that can be rented here at once. A core
                  is what Kubernetes calls one CPU.
                minimum: 0
                maximum: 10000000
                type: integer
              resources:
                description: 'The most that the site has of each other resource, such
                  as `memory: 384Gi`. A resource that is not listed is unlimited.'
                maxProperties: 16
                type: object
                x-kubernetes-validations:
                - message: name each resource as in a Pod, such as memory or intel.com/sriov
                  rule: self.all(name, name.matches('^([a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$')
                    && name.indexOf('/') <= 253)
                - message: 'cpu does not belong among resources: it is counted in
                    cores'
                  rule: '!(''cpu'' in self)'
                additionalProperties:
                  exclusiveMaximum: true
                  minimum: 0
                  pattern: ^([0-9]{1,18}(\.[0-9]{1,9})?)([KMGTP]i|[mkMGTP])?$
                  x-kubernetes-int-or-string: true
                  maximum: 1000000000000000000
              cordoned:
                default: false
                description: If true, plans place nothing here, and instances that
                  are here move away. `committedCores` are still paid for.
                type: boolean
              pricing:
                description: What the provider charges, in the policy's currency.
                properties:
                  billing:
                    default: Scheduled
                    description: 'How cores are paid for. `Scheduled` pays only for
                      the cores that each interval uses. `Committed` is how clouds
                      bill reservations: the plan picks a number of cores that is
                      paid for in every hour, used or not, and rents any more on demand.'
                    enum:
                    - Scheduled
                    - Committed
                    type: string
                  reservedPerCoreHour:
                    description: 'The hourly price of a core that is reserved ahead.
                      No cloud sells reservations by the interval, so for a cloud
                      with `billing: Scheduled`, give its on-demand price here.'
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                  onDemandPerCoreHour:
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                    description: 'The hourly price of a core that is not reserved.
                      With `billing: Committed` it is paid for cores above the commitment,
                      and without it the plan commits to its peak. `sfcplan compare`
                      uses it too.'
                  committedCores:
                    default: 0
                    description: 'The cores that you have already committed to. They
                      are paid for whether the plan uses them or not, and it may commit
                      to more. It needs `billing: Committed`.'
                    minimum: 0
                    maximum: 10000000
                    type: integer
                  egressPerGB:
                    default: 0
                    description: The fee for each GB that leaves the site, towards
                      another site or an end of the chain. It is charged on the mean
                      traffic, in both directions.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                  sameProviderEgressPerGB:
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                    description: The fee for each GB that goes to another site with
                      the same `provider`. The default is `egressPerGB`.
                  machineCores:
                    default: 1
                    description: The cores of one machine. The site rents whole machines,
                      so `cores` and `committedCores` must be multiples of it.
                    minimum: 1
                    maximum: 10000000
                    type: integer
                required:
                - reservedPerCoreHour
                type: object
                x-kubernetes-validations:
                - message: 'committedCores needs billing: Committed'
                  rule: self.committedCores == 0 || self.billing == 'Committed'
              target:
                description: Which cluster and Nodes run the site's Pods in mode `Enact`.
                properties:
                  nodeSelector:
                    description: The labels of the site's Nodes. They are added to
                      each Pod's node selector.
                    type: object
                    additionalProperties:
                      type: string
                  tolerations:
                    description: Tolerations that are added to each Pod, for a site
                      whose Nodes are tainted.
                    items:
                      description: A toleration, as in a Pod.
                      properties:
                        key:
                          type: string
                          description: 'The key of the taint to tolerate. Left out,
                            with `operator: Exists`, it matches any.'
                        operator:
                          enum:
                          - Exists
                          - Equal
                          type: string
                          description: '`Equal` matches a taint that has this `value`,
                            and `Exists` one with any value. The default is `Equal`.'
                        value:
                          type: string
                          description: 'The value that the taint must have, for `operator:
                            Equal`.'
                        effect:
                          enum:
                          - NoSchedule
                          - PreferNoSchedule
                          - NoExecute
                          - ''
                          type: string
                          description: The effect that the taint must have. The default
                            is any.
                        tolerationSeconds:
                          type: integer
                          description: How many seconds a Pod stays on a Node after
                            it gets a `NoExecute` taint. The default is no limit.
                      type: object
                    type: array
                  kubeconfigSecretRef:
                    description: The Secret with the kubeconfig of the site's cluster.
                      Without it the Pods run in the operator's own cluster.
                    properties:
                      name:
                        description: The name of a Secret in this namespace.
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                        type: string
                      key:
                        default: kubeconfig
                        description: The key in that Secret that holds the kubeconfig.
                        maxLength: 253
                        minLength: 1
                        type: string
                    required:
                    - name
                    type: object
                type: object
            required:
            - node
            - cores
            - pricing
            type: object
            x-kubernetes-validations:
            - message: cores and committedCores must be multiples of pricing.machineCores
              rule: self.pricing.machineCores == 0 || [self.cores, self.pricing.committedCores].all(cores,
                cores % self.pricing.machineCores == 0)
          status:
            description: What the plan rents here.
            properties:
              observedGeneration:
                default: -1
                description: The `metadata.generation` that this status describes.
                  It is -1 until the operator has seen the object.
                type: integer
              conditions:
                items:
                  description: One aspect of the object's state.
                  properties:
                    type:
                      description: What the condition is about. Every object has `Ready`.
                        `Reconciling` is present only while work is under way, and
                        `Stalled` only while nothing but a change of the input will
                        help.
                      type: string
                    status:
                      description: Whether the condition holds.
                      enum:
                      - 'True'
                      - 'False'
                      - Unknown
                      type: string
                    reason:
                      description: Why the condition has this status, as one word
                        for programs to match.
                      type: string
                    message:
                      description: Why the condition has this status, as a sentence
                        for people.
                      type: string
                    lastTransitionTime:
                      description: When the condition's status last changed.
                      format: date-time
                      type: string
                  required:
                  - type
                  - status
                  - reason
                  - message
                  - lastTransitionTime
                  type: object
                type: array
                description: The object's state, with one entry for each type of condition.
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              cores:
                type: integer
                description: The cores that are rented for the current interval, in
                  whole machines.
              heldCores:
                type: number
                description: How many of the rented cores instances hold, their `overheadCores`
                  included.
              resources:
                type: object
                description: What instances hold of each resource that `spec.resources`
                  lists.
                additionalProperties:
                  description: What instances hold of a resource that the site limits,
                    as Kubernetes quantities.
                  properties:
                    held:
                      description: The amount that instances hold in the current interval,
                        as a Kubernetes quantity.
                      type: string
                    peak:
                      description: The most that they hold in any interval.
                      type: string
                  required:
                  - held
                  - peak
                  type: object
              peakCores:
                type: integer
                description: The most cores that the plan rents in any interval.
              commitment:
                type: integer
                description: 'With `billing: Committed`, the number of cores that
                  the plan commits to. It includes `committedCores`.'
              cost:
                type: number
                description: The rent of the site's cores for one cycle.
            type: object
            default: {}
