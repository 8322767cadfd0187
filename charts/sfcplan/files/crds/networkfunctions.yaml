# Generated from the models by `make crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: networkfunctions.sfcplan.dev
spec:
  group: sfcplan.dev
  scope: Namespaced
  names:
    kind: NetworkFunction
    listKind: NetworkFunctionList
    plural: networkfunctions
    singular: networkfunction
    categories:
    - sfcplan
    shortNames:
    - nf
  versions:
  - name: v1alpha1
    served: true
    storage: true
    subresources:
      status: {}
    additionalPrinterColumns:
    - name: Capacity
      type: string
      jsonPath: .spec.capacity
    - name: Cores
      type: integer
      jsonPath: .spec.cores
    - name: Move cost
      type: number
      jsonPath: .spec.deploymentCost
    - name: Instances
      type: integer
      jsonPath: .status.instances
      priority: 1
    - name: Used
      type: number
      jsonPath: .status.cores
      priority: 1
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
        description: A kind of network function, such as a firewall. The plan decides
          on its instances.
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
            description: What one instance carries and needs.
            properties:
              capacity:
                description: The most traffic that one instance carries, in both directions
                  together, such as 900Mbps.
                maxLength: 40
                pattern: ^[0-9]{1,15}(\.[0-9]{1,15})? ?[kKMGT]?(bps|bit/s|b/s)$
                type: string
                x-kubernetes-validations:
                - message: must be from 1kbps to 1000Tbps
                  rule: '[double(self.find(''^[0-9.]+'')) * (self.contains(''T'')
                    ? 1e12 : self.contains(''G'') ? 1e9 : self.contains(''M'') ? 1e6
                    : self.matches(''[kK]'') ? 1e3 : 1.0)].all(bps, bps >= 1e3 &&
                    bps <= 1e15)'
              cores:
                description: The cores that an instance needs at that capacity. Less
                  traffic takes fewer.
                minimum: 1
                maximum: 1024
                type: integer
              coreStep:
                default: 1
                description: 'Sizes are its multiples: 0.1 for a plain container,
                  or 4 for a vendor''s tiers.'
                exclusiveMinimum: true
                maximum: 1024
                minimum: 0
                type: number
                x-kubernetes-validations:
                - message: must have at most three decimals
                  rule: double(int(self * 1000.0 + 0.5)) / 1000.0 == self
              minCores:
                exclusiveMinimum: true
                maximum: 1024
                minimum: 0
                type: number
                x-kubernetes-validations:
                - message: must have at most three decimals
                  rule: double(int(self * 1000.0 + 0.5)) / 1000.0 == self
                description: The smallest size. The default is one step. Equal to
                  cores, it fixes the size.
              maxCores:
                maximum: 1024
                minimum: 0
                type: number
                x-kubernetes-validations:
                - message: must have at most three decimals
                  rule: double(int(self * 1000.0 + 0.5)) / 1000.0 == self
                description: The largest size that bursting may reach, at the same
                  rate per core. The default is cores. Plans never go above cores,
                  and the operator does not act on this field.
              overheadCores:
                default: 0
                description: Cores for sidecars and management. They are rented, but
                  not given to the function.
                maximum: 1024
                minimum: 0
                type: number
                x-kubernetes-validations:
                - message: must have at most three decimals
                  rule: double(int(self * 1000.0 + 0.5)) / 1000.0 == self
              resources:
                description: 'What each instance holds beside cores, such as memory:
                  4Gi or intel.com/sriov: 2.'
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
              latency:
                default: 0s
                description: The time that traffic spends in the function. It counts
                  towards a chain's maxLatency.
                maxLength: 60
                pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                type: string
              movable:
                default: true
                description: If false, an instance has one site all cycle, and keeps
                  its site and flows in a replan.
                type: boolean
              siteSelector:
                description: The sites that may run it. The default is all.
                properties:
                  matchLabels:
                    description: Labels that must have these values.
                    type: object
                    additionalProperties:
                      type: string
                  matchExpressions:
                    description: Conditions that must all hold.
                    items:
                      description: A condition on one label.
                      properties:
                        key:
                          description: The label's key.
                          maxLength: 317
                          minLength: 1
                          type: string
                        operator:
                          description: How the label is tested.
                          enum:
                          - In
                          - NotIn
                          - Exists
                          - DoesNotExist
                          type: string
                        values:
                          description: The values for In and NotIn.
                          items:
                            type: string
                          maxItems: 1000
                          type: array
                      required:
                      - key
                      - operator
                      type: object
                      x-kubernetes-validations:
                      - message: In and NotIn need values; Exists and DoesNotExist
                          take none
                        rule: (self.operator in ['In', 'NotIn']) == (has(self.values)
                          && size(self.values) > 0)
                    maxItems: 64
                    type: array
                type: object
              fees:
                description: Licences and metered charges of each instance, in the
                  policy's currency.
                properties:
                  perInstanceHour:
                    default: 0
                    description: For each hour that an instance runs.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                  perCoreHour:
                    default: 0
                    description: For each core of its size, and hour. The overhead
                      pays none.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                  perGB:
                    default: 0
                    description: For its mean traffic, in both directions. A standby
                      pays none.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                type: object
                default: {}
              deploymentCost:
                default: 0
                description: The cost of moving an instance to another site.
                maximum: 1000000000000.0
                minimum: 0
                type: number
              drainTime:
                maxLength: 60
                pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                type: string
                description: How long its Pods stay after chains have left them. The
                  default is the policy's.
              network:
                maxLength: 317
                minLength: 1
                type: string
                description: The Multus network whose addresses are published. The
                  default is the Pod's own.
              template:
                type: object
                description: The Pod template of an instance, needed for mode Enact.
                x-kubernetes-preserve-unknown-fields: true
            required:
            - capacity
            - cores
            type: object
            x-kubernetes-validations:
            - message: cores must be a multiple of coreStep
              rule: '[int(self.coreStep * 1000.0 + 0.5)].all(step, step == 0 || self.cores
                * 1000 % step == 0)'
            - message: minCores must be a multiple of coreStep
              rule: '!has(self.minCores) || [int(self.coreStep * 1000.0 + 0.5)].all(step,
                step == 0 || int(self.minCores * 1000.0 + 0.5) % step == 0)'
            - message: minCores must not be above cores
              rule: '!has(self.minCores) || self.minCores <= double(self.cores)'
            - message: maxCores must be a multiple of coreStep
              rule: '!has(self.maxCores) || [int(self.coreStep * 1000.0 + 0.5)].all(step,
                step == 0 || int(self.maxCores * 1000.0 + 0.5) % step == 0)'
            - message: maxCores must not be below cores
              rule: '!has(self.maxCores) || self.maxCores >= double(self.cores)'
          status:
            description: How the plan uses the function.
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
              instances:
                type: integer
                description: How many instances of it the plan has.
              cores:
                type: number
                description: Their sizes in the current interval, added up, without
                  their overhead.
            type: object
            default: {}
