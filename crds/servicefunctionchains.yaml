# Generated from the models by `make crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: servicefunctionchains.sfcplan.dev
spec:
  group: sfcplan.dev
  scope: Namespaced
  names:
    kind: ServiceFunctionChain
    listKind: ServiceFunctionChainList
    plural: servicefunctionchains
    singular: servicefunctionchain
    categories:
    - sfcplan
    shortNames:
    - sfc
  versions:
  - name: v1alpha1
    served: true
    storage: true
    subresources:
      status: {}
    additionalPrinterColumns:
    - name: Ingress
      type: string
      jsonPath: .spec.ingress
    - name: Egress
      type: string
      jsonPath: .spec.egress
    - name: Functions
      type: string
      jsonPath: .spec.functions
      priority: 1
    - name: Sites
      type: string
      jsonPath: .status.sites
    - name: Serving
      type: string
      jsonPath: .status.conditions[?(@.type=="Serving")].status
    - name: Cost
      type: number
      jsonPath: .status.cost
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
        description: Traffic from an ingress to an egress that must pass through functions
          in order.
        type: object
        required:
        - spec
        properties:
          apiVersion:
            description: Always sfcplan.dev/v1alpha1.
            type: string
          kind:
            description: Always ServiceFunctionChain.
            type: string
          metadata:
            type: object
          spec:
            description: Where the traffic goes, and the rules for placing it.
            properties:
              ingress:
                description: The node of the NetworkTopology where the traffic enters.
                maxLength: 253
                minLength: 1
                type: string
              egress:
                description: The node of the NetworkTopology where the traffic leaves.
                maxLength: 253
                minLength: 1
                type: string
              functions:
                description: The names of the NetworkFunctions that the traffic passes
                  through, in order.
                items:
                  maxLength: 253
                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                  type: string
                maxItems: 16
                minItems: 1
                type: array
              forecast:
                description: The traffic from the ingress to the egress.
                properties:
                  name:
                    description: The name of a TrafficForecast in this namespace.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    type: string
                  scale:
                    default: 1
                    description: A factor on the forecast's peaks and means, so that
                      chains of different sizes can share one forecast.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                required:
                - name
                type: object
              returnForecast:
                description: The traffic from the egress back to the ingress. It passes
                  through the same instances and links in reverse.
                properties:
                  name:
                    description: The name of a TrafficForecast in this namespace.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    type: string
                  scale:
                    default: 1
                    description: A factor on the forecast's peaks and means, so that
                      chains of different sizes can share one forecast.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                required:
                - name
                type: object
              tenant:
                maxLength: 253
                minLength: 1
                type: string
                description: The customer that the chain belongs to. It shares instances
                  only with chains of the same tenant. Chains without a tenant share
                  only with each other.
              standby:
                default: false
                description: 'If true, each flow gets a twin: a spare set of instances,
                  at sites that the flow is not using, which takes over if the flow
                  fails.'
                type: boolean
              maxLatency:
                maxLength: 60
                pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                type: string
                description: The longest that traffic may take from ingress to egress,
                  such as `12ms`. It limits the sum of the links' and the functions'
                  `latency`. The default is no limit.
              siteSelector:
                description: Selects, by their labels, the sites that may run the
                  chain's functions. The default is all sites.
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
              priority:
                default: 0
                description: If there is no room for every chain, those with a higher
                  priority are placed first.
                minimum: -2147483648
                exclusiveMaximum: true
                type: integer
                maximum: 2147483648
            required:
            - ingress
            - egress
            - functions
            - forecast
            type: object
          status:
            description: What the chain costs and where its traffic goes now.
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
              cost:
                type: number
                description: The chain's share of the plan's cost for one cycle.
              sites:
                type: string
                description: The sites that the chain uses now, separated by commas.
              flows:
                items:
                  description: An equal share of the chain's traffic.
                  properties:
                    id:
                      type: integer
                      description: A number that names the flow within its chain.
                        It stays the same while the chain has this flow.
                    version:
                      type: string
                      description: Names the Pods that serve the flow. It changes
                        when they or their first addresses do, and not for a resize
                        or a new path.
                    share:
                      description: The flow's share of the chain's new connections,
                        from 0 to 1. A twin's is 0 until it takes over.
                      type: number
                    standby:
                      type: boolean
                      description: True if the flow is a twin. Twins are listed after
                        the working flows, and the n-th twin backs the n-th working
                        flow.
                    instances:
                      description: 'The instances that the flow passes through: one
                        for each of the chain''s functions, in order.'
                      items:
                        description: An instance that a flow passes through.
                        properties:
                          name:
                            description: The instance's name in the plan.
                            type: string
                          function:
                            description: The name of its NetworkFunction.
                            type: string
                          site:
                            description: The name of the CloudInfrastructure that
                              it is at.
                            type: string
                          pod:
                            type: string
                            description: The name of its Ready Pod, in mode `Enact`.
                              Without one the instance serves no traffic.
                          address:
                            type: string
                            description: The first of `addresses`.
                          addresses:
                            items:
                              type: string
                            type: array
                            description: The Pod's IPv4 and IPv6 addresses, on the
                              function's `network` if it names one.
                          cluster:
                            type: string
                            description: If the Pod is in another cluster, the name
                              of the Secret with that cluster's kubeconfig.
                        required:
                        - name
                        - function
                        - site
                        type: object
                      type: array
                    paths:
                      description: The nodes that each hop crosses. The hops lead
                        from the ingress to the first instance, from each instance
                        to the next, and from the last to the egress.
                      items:
                        items:
                          type: string
                        type: array
                      type: array
                  required:
                  - share
                  - instances
                  - paths
                  type: object
                type: array
                description: Where the chain's traffic should go now. A chain that
                  is too large for one instance is split into several equal flows.
              draining:
                items:
                  description: An earlier version of a flow. Open connections stay
                    on it, and new ones keep away.
                  properties:
                    id:
                      description: The `id` of the flow that this is an earlier version
                        of.
                      type: integer
                    version:
                      description: The `version` that the flow had.
                      type: string
                    until:
                      description: The time until which its Pods are kept, at least.
                      format: date-time
                      type: string
                    instances:
                      description: The instances that this version passes through,
                        in order.
                      items:
                        description: An instance that a flow passes through.
                        properties:
                          name:
                            description: The instance's name in the plan.
                            type: string
                          function:
                            description: The name of its NetworkFunction.
                            type: string
                          site:
                            description: The name of the CloudInfrastructure that
                              it is at.
                            type: string
                          pod:
                            type: string
                            description: The name of its Ready Pod, in mode `Enact`.
                              Without one the instance serves no traffic.
                          address:
                            type: string
                            description: The first of `addresses`.
                          addresses:
                            items:
                              type: string
                            type: array
                            description: The Pod's IPv4 and IPv6 addresses, on the
                              function's `network` if it names one.
                          cluster:
                            type: string
                            description: If the Pod is in another cluster, the name
                              of the Secret with that cluster's kubeconfig.
                        required:
                        - name
                        - function
                        - site
                        type: object
                      type: array
                    paths:
                      description: The nodes that each of its hops crosses, as in
                        `flows`.
                      items:
                        items:
                          type: string
                        type: array
                      type: array
                  required:
                  - id
                  - version
                  - until
                  - instances
                  - paths
                  type: object
                type: array
                description: Earlier versions of the flows, whose Pods still run.
                  Open connections should stay on them, and new ones should not use
                  them.
            type: object
            default: {}
