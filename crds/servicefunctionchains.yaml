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
            type: string
          kind:
            type: string
          metadata:
            type: object
          spec:
            description: Where the traffic goes, and the rules for placing it.
            properties:
              ingress:
                description: The node where the traffic enters.
                maxLength: 253
                minLength: 1
                type: string
              egress:
                description: The node where the traffic leaves.
                maxLength: 253
                minLength: 1
                type: string
              functions:
                description: The NetworkFunctions that it passes through, in order.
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
                    description: A TrafficForecast in this namespace.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    type: string
                  scale:
                    default: 1
                    description: The factor on its peaks and means.
                    maximum: 1000000000000.0
                    minimum: 0
                    type: number
                required:
                - name
                type: object
              returnForecast:
                description: The traffic that comes back, through the same instances
                  and paths in reverse.
                properties:
                  name:
                    description: A TrafficForecast in this namespace.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    type: string
                  scale:
                    default: 1
                    description: The factor on its peaks and means.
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
                description: Only chains of one tenant share instances. Those with
                  none share only with each other.
              standby:
                default: false
                description: Gives each flow a twin, which in no interval uses a site
                  that the flow uses.
                type: boolean
              maxLatency:
                maxLength: 60
                pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                type: string
                description: The most that the links and functions may add up to,
                  one way, such as 12ms.
              siteSelector:
                description: The sites that may run its functions. The default is
                  all.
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
              priority:
                default: 0
                description: Where not all chains fit, a higher priority goes first.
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
              cost:
                type: number
                description: Its share of the plan's cost per cycle.
              sites:
                type: string
                description: The sites that it uses now, separated by commas.
              flows:
                items:
                  description: An equal share of the chain's traffic.
                  properties:
                    id:
                      type: integer
                      description: It stays the same while the chain has this flow.
                    version:
                      type: string
                      description: It changes when the flow's Pods do.
                    share:
                      description: Its share of new connections, from 0 to 1. That
                        of a twin is 0 until it takes over.
                      type: number
                    standby:
                      type: boolean
                      description: True for a twin. Twins follow the working flows,
                        and the n-th twin backs the n-th.
                    instances:
                      description: One for each function, in order.
                      items:
                        description: An instance that a flow passes through.
                        properties:
                          name:
                            description: The instance's name in the plan.
                            type: string
                          function:
                            description: Its NetworkFunction.
                            type: string
                          site:
                            description: The CloudInfrastructure that it is at.
                            type: string
                          pod:
                            type: string
                            description: Its Pod, in mode Enact.
                          address:
                            type: string
                            description: The first of its addresses.
                          addresses:
                            items:
                              type: string
                            type: array
                            description: That Pod's IP addresses, of both families,
                              on the function's network.
                          cluster:
                            type: string
                            description: Where that Pod is in another cluster, the
                              name of the Secret with its kubeconfig.
                        required:
                        - name
                        - function
                        - site
                        type: object
                      type: array
                    paths:
                      description: The nodes of each hop, from the ingress to the
                        egress.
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
                description: The steering table.
              draining:
                items:
                  description: An earlier version of a flow. Open connections stay
                    on it, and new ones keep away.
                  properties:
                    id:
                      description: The flow's id.
                      type: integer
                    version:
                      description: The version that it had.
                      type: string
                    until:
                      description: Its Pods are kept at least until then.
                      format: date-time
                      type: string
                    instances:
                      description: One for each function, in order.
                      items:
                        description: An instance that a flow passes through.
                        properties:
                          name:
                            description: The instance's name in the plan.
                            type: string
                          function:
                            description: Its NetworkFunction.
                            type: string
                          site:
                            description: The CloudInfrastructure that it is at.
                            type: string
                          pod:
                            type: string
                            description: Its Pod, in mode Enact.
                          address:
                            type: string
                            description: The first of its addresses.
                          addresses:
                            items:
                              type: string
                            type: array
                            description: That Pod's IP addresses, of both families,
                              on the function's network.
                          cluster:
                            type: string
                            description: Where that Pod is in another cluster, the
                              name of the Secret with its kubeconfig.
                        required:
                        - name
                        - function
                        - site
                        type: object
                      type: array
                    paths:
                      description: The nodes of each hop, from the ingress to the
                        egress.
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
                description: The earlier versions of its flows whose Pods still run.
            type: object
            default: {}
