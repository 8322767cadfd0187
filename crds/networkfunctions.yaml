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
            description: Always sfcplan.dev/v1alpha1.
            type: string
          kind:
            description: Always NetworkFunction.
            type: string
          metadata:
            type: object
          spec:
            description: What one instance carries and needs.
            properties:
              capacity:
                description: The most traffic that one instance carries, in both directions
                  together, such as `900Mbps`.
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
                description: The cores that an instance needs to carry `capacity`.
                  With less traffic its size shrinks in proportion.
                minimum: 1
                maximum: 1024
                type: integer
              coreStep:
                default: 1
                description: 'An instance''s size is rounded up to a multiple of this:
                  0.1 suits a plain container, and 4 a product that is sold in steps
                  of four cores.'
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
                description: The smallest size of an instance. Set it to `cores` for
                  a function that has only one size. The default is `coreStep`.
              maxCores:
                maximum: 1024
                minimum: 0
                type: number
                x-kubernetes-validations:
                - message: must have at most three decimals
                  rule: double(int(self * 1000.0 + 0.5)) / 1000.0 == self
                description: The largest size that an instance may reach under the
                  policy's `burst`, at the same rate per core. Plans never go above
                  `cores`. The default is `cores`.
              overheadCores:
                default: 0
                description: The cores that each instance needs beside its size, for
                  sidecars and management. They are rented, but the function's own
                  container does not get them.
                maximum: 1024
                minimum: 0
                type: number
                x-kubernetes-validations:
                - message: must have at most three decimals
                  rule: double(int(self * 1000.0 + 0.5)) / 1000.0 == self
              resources:
                description: 'The other resources that each instance holds whatever
                  its size, such as `memory: 4Gi` or `intel.com/sriov: 2`.'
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
                  towards a chain's `maxLatency`.
                maxLength: 60
                pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                type: string
              movable:
                default: true
                description: If false, each instance stays at one site through the
                  whole cycle, and a new plan leaves it its site and its flows unless
                  another rule forbids that.
                type: boolean
              siteSelector:
                description: Selects, by their labels, the sites that may run the
                  function. The default is all sites.
                properties:
                  matchLabels:
                    description: Labels that a site must have, each with this value.
                    type: object
                    additionalProperties:
                      type: string
                  matchExpressions:
                    description: Conditions on a site's labels, which must all hold.
                    items:
                      description: A condition on one label.
                      properties:
                        key:
                          description: The key of the label to test.
                          maxLength: 317
                          minLength: 1
                          type: string
                        operator:
                          description: '`In` and `NotIn` test whether the label has
                            one of `values`. `Exists` and `DoesNotExist` test whether
                            it is there at all.'
                          enum:
                          - In
                          - NotIn
                          - Exists
                          - DoesNotExist
                          type: string
                        values:
                          description: The values for `In` and `NotIn`, which need
                            at least one. The other operators take none.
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
                description: Licences and metered charges, in the policy's currency.
                properties:
                  perInstanceHour:
                    default: 0
                    description: The fee for each hour of an instance, whatever its
                      size.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                  perCoreHour:
                    default: 0
                    description: The fee for each hour of each core in an instance's
                      size. `overheadCores` pay none.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                  perGB:
                    default: 0
                    description: The fee for each GB that passes through an instance.
                      It is charged on the mean traffic, in both directions, so a
                      standby pays none.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                type: object
                default: {}
              deploymentCost:
                default: 0
                description: What one move of an instance to another site costs you,
                  in the policy's currency. At 0 a plan moves instances for the smallest
                  saving.
                maximum: 1000000000000.0
                minimum: 0
                type: number
              drainTime:
                maxLength: 60
                pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                type: string
                description: How long a Pod keeps running for its open connections
                  after the last chain has left it. The default is the policy's `transition.drainTime`.
              network:
                maxLength: 317
                minLength: 1
                type: string
                description: The Multus network, as `NAME` or `NAMESPACE/NAME`, whose
                  addresses the chains' statuses give for its Pods. The template must
                  attach it. The default is the Pod's own network.
              template:
                type: object
                description: The Pod template of an instance, as in a Deployment.
                  Mode `Enact` needs it, and gives the planned size as CPU to the
                  function's container, which by default is the first.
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
              instances:
                type: integer
                description: How many instances of the function the plan has.
              cores:
                type: number
                description: The sum of their sizes in the current interval, without
                  `overheadCores`.
            type: object
            default: {}
