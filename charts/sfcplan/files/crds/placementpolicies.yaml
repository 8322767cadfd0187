# Generated from the models by `make crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: placementpolicies.sfcplan.dev
spec:
  group: sfcplan.dev
  scope: Namespaced
  names:
    kind: PlacementPolicy
    listKind: PlacementPolicyList
    plural: placementpolicies
    singular: placementpolicy
    categories:
    - sfcplan
  versions:
  - name: v1alpha1
    served: true
    storage: true
    subresources:
      status: {}
    additionalPrinterColumns:
    - name: Mode
      type: string
      jsonPath: .spec.mode
    - name: Cost
      type: string
      jsonPath: .status.costText
    - name: Interval
      type: integer
      jsonPath: .status.currentInterval
    - name: Next
      type: string
      jsonPath: .status.nextTransition
    - name: Revision
      type: string
      jsonPath: .status.activeRevision
    - name: Pending
      type: string
      jsonPath: .status.pendingRevision
      priority: 1
    - name: Lost sites
      type: string
      jsonPath: .status.failover.sites
      priority: 1
    - name: Fees
      type: number
      jsonPath: .status.cost.fees
      priority: 1
    - name: Disturbed flows
      type: integer
      jsonPath: .status.disturbance.flows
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
        description: Makes its namespace a planning domain. A namespace has one.
        type: object
        properties:
          apiVersion:
            type: string
          kind:
            type: string
          metadata:
            type: object
          spec:
            description: How the namespace is planned. Every field has a default.
            properties:
              cycle:
                description: The repeating period that the plan covers.
                properties:
                  period:
                    default: 24h
                    description: Its length, which divides 168h. Cycles are counted
                      from Monday 00:00.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be whole seconds that divide 168h, such as 24h,
                        168h or 80s
                      rule: '[duration(self.replace('' '', ''''))].all(d, d >= duration(''1s'')
                        && timestamp(0) + d == timestamp(d.getSeconds()) && 604800
                        % d.getSeconds() == 0)'
                  intervals:
                    default: 8
                    description: The number of equal parts, each with its own sizes
                      and sites.
                    minimum: 1
                    maximum: 336
                    type: integer
                  timeZone:
                    default: UTC
                    description: The zone whose wall clock the plan follows, daylight
                      saving included.
                    maxLength: 64
                    minLength: 1
                    type: string
                    x-kubernetes-validations:
                    - message: must be a name from the IANA time zone database, such
                        as Europe/Rome
                      rule: self != 'Local' && self.matches('^[A-Z]') && timestamp(0).getHours(self)
                        >= 0
                type: object
                default: {}
              currency:
                default: USD
                description: 'The currency of every price in the namespace. It is
                  a label: nothing is converted.'
                maxLength: 16
                minLength: 1
                type: string
              solver:
                description: How the plan is found.
                properties:
                  algorithm:
                    description: Search gives the cheapest plans. LcbcDca is the heuristic
                      of Eramo and Lavacca, and Exact their integer program, for small
                      problems.
                    enum:
                    - Search
                    - LcbcDca
                    - Exact
                    type: string
                    default: Search
                  effort:
                    description: How much work Search does. The same input, effort
                      and seed give the same plan.
                    enum:
                    - Quick
                    - Normal
                    - Thorough
                    type: string
                    default: Normal
                  seed:
                    default: 0
                    description: The seed of the solver's random choices.
                    minimum: 0
                    exclusiveMaximum: true
                    type: integer
                    maximum: 2147483648
                  timeLimit:
                    default: 5m
                    description: 'A safety net: the best plan so far is taken, and
                      says that it was cut short.'
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be longer than zero
                      rule: self.matches('[1-9]')
                  candidatePaths:
                    default: 3
                    description: How many of the cheapest paths between two nodes
                      are tried when links are full.
                    minimum: 1
                    maximum: 16
                    type: integer
                  replaceAbovePercent:
                    default: 2
                    description: A change repairs the current plan. One from scratch
                      replaces it only if this much cheaper.
                    maximum: 100
                    minimum: 0
                    type: number
                  keepFreePercent:
                    default: 0
                    description: The share of each site's cores that plans leave free,
                      for bursts, drains and failovers.
                    minimum: 0
                    maximum: 90
                    type: integer
                type: object
                default: {}
              mode:
                default: Plan
                description: Plan only publishes the plan. Enact also runs its Pods.
                enum:
                - Plan
                - Enact
                type: string
              transition:
                description: The timing of changes to Pods around a boundary.
                properties:
                  leadTime:
                    default: 2m
                    description: How long before a boundary Pods start and grow.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                  drainTime:
                    default: 30s
                    description: How long a Pod stays after its chains have left it.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                  minReadyTime:
                    default: 1m
                    description: How long a Pod must stay Ready before a rollout goes
                      on, or a twin hands back to it.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                  settleTime:
                    default: 5s
                    description: How long the input must rest before Pods follow it,
                      so that half of a sync moves none.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                type: object
                default: {}
              burst:
                description: In mode Enact, resizes Pods above the plan as the traffic
                  in Prometheus calls for.
                properties:
                  targetUtilization:
                    default: 80
                    description: In percent. An instance grows until its highest recent
                      load takes this share of it.
                    minimum: 1
                    maximum: 100
                    type: integer
                  window:
                    default: 30m
                    description: How long a load counts as recent. The latest sample
                      always does.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 168h
                      rule: duration(self.replace(' ', '')) <= duration('168h')
                  pollInterval:
                    default: 30s
                    description: The time between two measurements of a forecast's
                      rate.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 20000h
                      rule: '[duration(self.replace('' '', ''''))].all(d, d >= duration(''1s'')
                        && d <= duration(''20000h''))'
                type: object
              failover:
                description: In mode Enact, plans around a site that is down. It waits
                  for no approval.
                properties:
                  after:
                    default: 2m
                    description: How long a site must be down, without a break, before
                      its chains are placed elsewhere.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                  restoreAfter:
                    default: 10m
                    description: How long it must then be up, without a break, before
                      it is used again.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                type: object
              approval:
                default: Automatic
                description: With Manual, a new plan waits as status.pendingRevision
                  until approvedRevision names it.
                enum:
                - Automatic
                - Manual
                type: string
              approvedRevision:
                maxLength: 253
                pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                type: string
                description: The PlanRevision to follow under manual approval. An
                  older one rolls back.
              suspend:
                default: false
                description: Freezes planning and Pods.
                type: boolean
              revisionHistoryLimit:
                default: 10
                description: How many old revisions are kept.
                minimum: 0
                maximum: 1000
                type: integer
            type: object
            default: {}
          status:
            description: The plan that is being followed, and where in its cycle we
              are.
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
              activeRevision:
                type: string
                description: The PlanRevision that is being followed.
              pendingRevision:
                type: string
                description: The PlanRevision that waits for approval.
              inputDigest:
                type: string
                description: Identifies the input that was planned last. The same
                  input is not planned again.
              currentInterval:
                type: integer
                description: The interval of the cycle that is running, from 0.
              nextTransition:
                format: date-time
                type: string
                description: When the next interval begins.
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
                type: string
                description: The total, rounded and with its currency, for display.
              disturbance:
                description: What changing to the active plan interrupts, in the plan
                  that it was made from.
                properties:
                  instances:
                    description: The instances that move or lose a flow.
                    type: integer
                  flows:
                    description: The flows that move with those, or leave them. Their
                      open connections may end.
                    type: integer
                  cost:
                    description: The deployment costs of those instances. It is paid
                      once, and is no part of a cycle's.
                    type: number
                required:
                - instances
                - flows
                - cost
                type: object
              placedChains:
                type: integer
                description: How many chains the active plan serves.
              unplacedChains:
                type: integer
                description: How many chains it leaves out. Each says why in its own
                  status.
              enactment:
                description: How the plan is being carried out. It is present for
                  as long as there may be Pods.
                properties:
                  revision:
                    type: string
                    description: The PlanRevision that the Pods follow. It trails
                      activeRevision by the settle time.
                  clusters:
                    items:
                      type: string
                    type: array
                    description: The other clusters that may hold Pods, each as SECRET,
                      or SECRET/KEY for an unusual key.
                  stuck:
                    items:
                      description: An instance that cannot get the Pod that it should
                        have.
                      properties:
                        instance:
                          description: Its name in the plan.
                          type: string
                        site:
                          description: Where it should be.
                          type: string
                        reason:
                          description: The cause, as one word.
                          type: string
                        message:
                          description: The cause, in full.
                          type: string
                      required:
                      - instance
                      - site
                      - reason
                      - message
                      type: object
                    type: array
                    description: The first 20 instances that are stuck.
                type: object
              outages:
                items:
                  description: A site that is down, or has not been up again for long
                    enough.
                  properties:
                    site:
                      description: Its CloudInfrastructure.
                      type: string
                    reason:
                      description: Why it was last found down, as one word.
                      type: string
                    message:
                      description: The same, in full.
                      type: string
                    since:
                      description: When it went down.
                      format: date-time
                      type: string
                    upSince:
                      format: date-time
                      type: string
                      description: When it came back. It is used again once it has
                        stayed up for failover.restoreAfter.
                    lost:
                      type: boolean
                      description: True once it has been down for failover.after.
                        Plans then go around it.
                  required:
                  - site
                  - reason
                  - message
                  - since
                  type: object
                type: array
                description: In mode Enact, the sites that are down or have just been.
              failover:
                description: Present while the active revision stands in for another,
                  to go around lost sites.
                properties:
                  sites:
                    description: The sites that it goes around.
                    items:
                      type: string
                    type: array
                  baseRevision:
                    description: The PlanRevision that it stands in for.
                    type: string
                  inputDigest:
                    description: Identifies what it was made for. The same is not
                      planned again.
                    type: string
                required:
                - sites
                - baseRevision
                - inputDigest
                type: object
            type: object
            default: {}
