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
        description: A plan as the operator stores it. Only the operator writes one,
          and it never changes.
        type: object
        required:
        - spec
        properties:
          apiVersion:
            description: Always sfcplan.dev/v1alpha1.
            type: string
          kind:
            description: Always PlanRevision.
            type: string
          metadata:
            type: object
          spec:
            description: The plan, or one part of a large one.
            properties:
              format:
                description: The version of the layout of `data`.
                type: integer
              part:
                description: Which part of the revision this object is, from 1. Part
                  1 has the revision's own name, and the others are named `NAME.part-2`
                  and so on.
                type: integer
              parts:
                description: How many objects the revision is stored in. A large plan
                  takes several.
                type: integer
              data:
                description: This part of the plan and of the specs that it was made
                  from, gzipped and in base64. `sfcplan export` prints the plan.
                type: string
              algorithm:
                description: The algorithm that made the plan.
                type: string
              cost:
                description: What the plan costs for one cycle, at the prices that
                  it was made with.
                properties:
                  total:
                    description: The sum of `cores`, `bandwidth`, `deployment` and
                      `fees`.
                    type: number
                  cores:
                    description: The rent of cores at all sites.
                    type: number
                  bandwidth:
                    description: The price of the links that are used, and the sites'
                      egress fees.
                    type: number
                  deployment:
                    description: The `deploymentCost` of every move of an instance
                      between sites.
                    type: number
                  fees:
                    type: number
                    description: The functions' licences and metered charges.
                  lowerBound:
                    description: A cost that no valid plan of the placed chains can
                      go below. The closer `total` is to it, the less a better plan
                      could save.
                    type: number
                required:
                - total
                - cores
                - bandwidth
                - deployment
                - lowerBound
                type: object
              costText:
                description: The total cost, rounded and with its currency, as `kubectl
                  get` shows it.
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
