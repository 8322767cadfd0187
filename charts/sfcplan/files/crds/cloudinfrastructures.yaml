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
            type: string
          kind:
            type: string
          metadata:
            type: object
          spec:
            description: The site's place, size and prices.
            properties:
              provider:
                maxLength: 253
                type: string
                description: Who rents the cores out. It groups costs, and says where
                  sameProviderEgressPerGB applies.
              node:
                description: The node of the topology that the site is at. Sites may
                  share one.
                maxLength: 253
                minLength: 1
                type: string
              cores:
                description: The most cores that can be rented here at once.
                minimum: 0
                maximum: 10000000
                type: integer
              resources:
                description: 'The most of other resources, such as memory: 384Gi.
                  One that is not listed is unlimited.'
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
                description: Empties the site. Cores that are already bought are still
                  paid for.
                type: boolean
              pricing:
                description: What the provider charges, in the policy's currency.
                properties:
                  billing:
                    default: Scheduled
                    description: Scheduled pays for the cores of each interval; no
                      cloud sells reservations that way. Committed pays for a number
                      of cores that the plan picks in every hour, used or not, and
                      for cores above it on demand.
                    enum:
                    - Scheduled
                    - Committed
                    type: string
                  reservedPerCoreHour:
                    description: The price of a core that is reserved ahead.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                  onDemandPerCoreHour:
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                    description: The price of a core above the commitment. Without
                      it the commitment covers the peak.
                  committedCores:
                    default: 0
                    description: Cores that are already bought, with billing Committed.
                    minimum: 0
                    maximum: 10000000
                    type: integer
                  egressPerGB:
                    default: 0
                    description: The fee on the mean traffic that leaves the site,
                      for another site or for a chain's end.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                  sameProviderEgressPerGB:
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                    description: That fee towards another site of the same provider.
                      The default is egressPerGB.
                  machineCores:
                    default: 1
                    description: 'Cores are rented in multiples of this: the size
                      of one machine.'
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
                description: Where the site's Pods run in mode Enact.
                properties:
                  nodeSelector:
                    description: Added to each Pod's node selector.
                    type: object
                    additionalProperties:
                      type: string
                  tolerations:
                    description: Added to each Pod's tolerations.
                    items:
                      description: A toleration, as in a Pod.
                      properties:
                        key:
                          type: string
                          description: The taint's key.
                        operator:
                          enum:
                          - Exists
                          - Equal
                          type: string
                          description: How the value is compared.
                        value:
                          type: string
                          description: The taint's value.
                        effect:
                          enum:
                          - NoSchedule
                          - PreferNoSchedule
                          - NoExecute
                          - ''
                          type: string
                          description: The taint's effect.
                        tolerationSeconds:
                          type: integer
                          description: How long a NoExecute taint is borne.
                      type: object
                    type: array
                  kubeconfigSecretRef:
                    description: The kubeconfig of another cluster. Without it the
                      Pods run in this one.
                    properties:
                      name:
                        description: The Secret's name.
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                        type: string
                      key:
                        default: kubeconfig
                        description: The key that holds the kubeconfig.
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
                description: The generation that this status describes.
                type: integer
              conditions:
                items:
                  description: One aspect of the object's state.
                  properties:
                    type:
                      description: Ready is on every object. Reconciling and Stalled
                        are present only while they are true.
                      type: string
                    status:
                      description: Whether the condition holds.
                      enum:
                      - 'True'
                      - 'False'
                      - Unknown
                      type: string
                    reason:
                      description: The cause, as one word.
                      type: string
                    message:
                      description: The cause, as a sentence.
                      type: string
                    lastTransitionTime:
                      description: When the status last changed.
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
                description: The object's conditions.
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              cores:
                type: integer
                description: The cores that are rented for the current interval, in
                  whole machines.
              heldCores:
                type: number
                description: What instances hold of those, with their overhead.
              resources:
                type: object
                description: Each resource of spec.resources.
                additionalProperties:
                  description: What instances hold of a resource that the site limits,
                    as Kubernetes quantities.
                  properties:
                    held:
                      description: In the current interval.
                      type: string
                    peak:
                      description: The most in any interval.
                      type: string
                  required:
                  - held
                  - peak
                  type: object
              peakCores:
                type: integer
                description: The most that are planned for any interval.
              commitment:
                type: integer
                description: The cores to commit to, with billing Committed.
              cost:
                type: number
                description: The rent per cycle.
            type: object
            default: {}
