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
            type: string
          kind:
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
                description: The price of one Gbit/s over one km for an hour.
              nodes:
                description: When given, links may name only these nodes.
                items:
                  description: A point of the network.
                  properties:
                    name:
                      description: The name that links, sites and chains use.
                      maxLength: 253
                      minLength: 1
                      type: string
                    latitude:
                      maximum: 90
                      minimum: -90
                      type: number
                      description: Degrees north, for the report's map.
                    longitude:
                      maximum: 180
                      minimum: -180
                      type: number
                      description: Degrees east, for the report's map.
                  required:
                  - name
                  type: object
                maxItems: 2000
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              links:
                description: At most one between any two nodes.
                items:
                  description: A link that carries traffic both ways.
                  properties:
                    between:
                      description: The two nodes that it joins.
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
                      description: Its length, from which its price and latency follow.
                        It is optional if both are stated.
                    capacity:
                      maxLength: 40
                      pattern: ^[0-9]{1,15}(\.[0-9]{1,15})? ?[kKMGT]?(bps|bit/s|b/s)$
                      type: string
                      description: The most that it carries in each direction. Without
                        it the link is unlimited.
                    latency:
                      maxLength: 60
                      pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                      type: string
                      description: One way. The default is 5 microseconds per km.
                    pricePerGbpsHour:
                      maximum: 1000000000000.0
                      minimum: 0
                      type: number
                      description: Its own price, in place of lengthKm times pricePerGbpsKmHour.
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
            type: object
            default: {}
