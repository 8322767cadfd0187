# Generated from the models by `make crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: networktopologies.sfcplan.dev
spec:
  group: sfcplan.dev
  scope: Namespaced
  names:
    kind: NetworkTopology
    listKind: NetworkTopologyList
    plural: networktopologies
    singular: networktopology
    categories:
    - sfcplan
  versions:
  - name: v1alpha1
    served: true
    storage: true
    subresources:
      status: {}
    additionalPrinterColumns:
    - name: Price
      type: number
      jsonPath: .spec.pricePerGbpsKmHour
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
        description: The network that joins sites and traffic. A namespace has one.
        type: object
        required:
        - spec
        properties:
          apiVersion:
            description: Always sfcplan.dev/v1alpha1.
            type: string
          kind:
            description: Always NetworkTopology.
            type: string
          metadata:
            type: object
          spec:
            description: The network and the price of using it.
            properties:
              pricePerGbpsKmHour:
                maximum: 1000000000000.0
                minimum: 0
                type: number
                description: The price of carrying one Gbit/s over one km for an hour.
                  It is required unless every link has its own `pricePerGbpsHour`.
              nodes:
                description: The points of the network, which are not Kubernetes Nodes.
                  If they are listed, links may name no others. The default is those
                  that links name.
                items:
                  description: A point of the network.
                  properties:
                    name:
                      description: The name by which links, sites and chains refer
                        to the node.
                      maxLength: 253
                      minLength: 1
                      type: string
                    latitude:
                      maximum: 90
                      minimum: -90
                      type: number
                      description: Degrees north, for the map in `sfcplan report`.
                    longitude:
                      maximum: 180
                      minimum: -180
                      type: number
                      description: Degrees east, for the map in `sfcplan report`.
                  required:
                  - name
                  type: object
                maxItems: 2000
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              links:
                description: The links between nodes. Each carries traffic both ways,
                  and two nodes have at most one.
                items:
                  description: A link that carries traffic both ways.
                  properties:
                    between:
                      description: The names of the two nodes that the link joins,
                        in either order.
                      items:
                        maxLength: 253
                        minLength: 1
                        type: string
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-validations:
                      - message: a link joins two different nodes
                        rule: self[0] != self[1]
                    lengthKm:
                      maximum: 1000000
                      minimum: 0
                      type: number
                      description: The link's length in km, from which its price and
                        latency follow. It is required unless the link has both `latency`
                        and `pricePerGbpsHour`.
                    capacity:
                      maxLength: 40
                      pattern: ^[0-9]{1,15}(\.[0-9]{1,15})? ?[kKMGT]?(bps|bit/s|b/s)$
                      type: string
                      description: The most traffic that the link carries in each
                        direction, such as `10Gbps`. The default is unlimited.
                    latency:
                      maxLength: 60
                      pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                      type: string
                      description: The time that traffic takes to cross the link one
                        way. The default is 5 microseconds per km.
                    pricePerGbpsHour:
                      maximum: 1000000000000.0
                      minimum: 0
                      type: number
                      description: The price of one Gbit/s on this link for an hour.
                        The default is `lengthKm` times `pricePerGbpsKmHour`.
                  required:
                  - between
                  type: object
                  x-kubernetes-validations:
                  - message: lengthKm is needed unless latency and pricePerGbpsHour
                      are both given
                    rule: has(self.lengthKm) || has(self.latency) && has(self.pricePerGbpsHour)
                maxItems: 8000
                type: array
            required:
            - links
            type: object
            x-kubernetes-validations:
            - message: pricePerGbpsKmHour is needed unless every link has its own
                pricePerGbpsHour
              rule: has(self.pricePerGbpsKmHour) || self.links.all(l, has(l.pricePerGbpsHour))
          status:
            description: What the operator has made of the object.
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
            type: object
            default: {}
