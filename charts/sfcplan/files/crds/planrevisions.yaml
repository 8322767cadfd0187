# Generated from the models by `make crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: planrevisions.sfcplan.dev
spec:
  group: sfcplan.dev
  scope: Namespaced
  names:
    kind: PlanRevision
    listKind: PlanRevisionList
    plural: planrevisions
    singular: planrevision
    categories:
    - sfcplan
  versions:
  - name: v1alpha1
    served: true
    storage: true
    subresources:
      status: {}
    additionalPrinterColumns:
    - name: Algorithm
      type: string
      jsonPath: .spec.algorithm
    - name: Cost
      type: string
      jsonPath: .spec.costText
    - name: Parts
      type: integer
      jsonPath: .spec.parts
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
        description: An immutable plan, written by the operator and named after digests
          of input and plan.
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
            description: The plan, or one part of it. `sfcplan export` prints it.
            properties:
              format:
                description: The version of the layout of the data.
                type: integer
              part:
                description: Which part this is, from 1. Part 1 has the revision's
                  own name, and is written last.
                type: integer
              parts:
                description: How many objects the revision takes.
                type: integer
              data:
                description: This part's share of the gzipped data, in base64.
                type: string
              algorithm:
                description: The algorithm that made the plan.
                type: string
              cost:
                description: What the plan costs per cycle, in the policy's currency.
                properties:
                  total:
                    description: The sum of the components.
                    type: number
                  cores:
                    description: The rent of cores.
                    type: number
                  bandwidth:
                    description: Links and egress fees.
                    type: number
                  deployment:
                    description: Moves of instances between sites.
                    type: number
                  fees:
                    type: number
                    description: The functions' licences and metered charges.
                  lowerBound:
                    description: No valid plan of the placed chains costs less.
                    type: number
                required:
                - total
                - cores
                - bandwidth
                - deployment
                - lowerBound
                type: object
              costText:
                description: The total, rounded and with its currency, for display.
                type: string
            required:
            - format
            - part
            - parts
            - data
            - algorithm
            - cost
            - costText
            type: object
            x-kubernetes-validations:
            - message: a revision is immutable
              rule: self == oldSelf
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
