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
        description: Has the operator plan its namespace, and says how. A namespace
          has one.
        type: object
        properties:
          apiVersion:
            description: Always sfcplan.dev/v1alpha1.
            type: string
          kind:
            description: Always PlacementPolicy.
            type: string
          metadata:
            type: object
          spec:
            description: How the namespace is planned. Every field has a default.
            properties:
              cycle:
                description: The repeating time that a plan covers, such as a day
                  or a week.
                properties:
                  period:
                    default: 24h
                    description: The length of the cycle, such as `24h` for a day
                      or `168h` for a week. It must divide a week, as cycles are counted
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
                    description: The number of equal parts that the cycle is cut into.
                      Instances may change size and site at the boundary between two.
                    minimum: 1
                    maximum: 336
                    type: integer
                  timeZone:
                    default: UTC
                    description: The IANA time zone, such as `Europe/Rome`, whose
                      wall clock the cycle follows, daylight saving included.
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
                description: How plans are found.
                properties:
                  algorithm:
                    description: '`Search` is the one to use in production. The others
                      are for comparison: `LcbcDca` is the heuristic of Eramo and
                      Lavacca, and `Exact` is their integer program, for small problems.'
                    enum:
                    - Search
                    - LcbcDca
                    - Exact
                    type: string
                    default: Search
                  effort:
                    description: How much work `Search` puts into finding a cheaper
                      plan. It counts steps and not seconds, so the same input, effort
                      and seed give the same plan.
                    enum:
                    - Quick
                    - Normal
                    - Thorough
                    type: string
                    default: Normal
                  seed:
                    default: 0
                    description: The seed of the solver's random choices. Another
                      seed may give another plan.
                    minimum: 0
                    exclusiveMaximum: true
                    type: integer
                    maximum: 2147483648
                  timeLimit:
                    default: 5m
                    description: How long the solver may run. It then gives the best
                      plan so far, marked `cutShort`. It always finishes a first plan,
                      even if that takes longer.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be longer than zero
                      rule: self.matches('[1-9]')
                  candidatePaths:
                    default: 3
                    description: How many of the cheapest paths between two nodes
                      the solver may choose from. More of them may place more chains
                      where links are nearly full.
                    minimum: 1
                    maximum: 16
                    type: integer
                  replaceAbovePercent:
                    default: 2
                    description: When the input changes, the current plan is repaired
                      with few changes. A plan from scratch is taken instead if it
                      places more chains, or is this many percent cheaper after paying
                      for the instances that it disturbs.
                    maximum: 100
                    minimum: 0
                    type: number
                  keepFreePercent:
                    default: 0
                    description: The percentage of each site's cores that plans leave
                      free for bursts, drains and failovers, rounded down to whole
                      machines. A chain that would fit only in those cores is left
                      unplaced.
                    minimum: 0
                    maximum: 90
                    type: integer
                type: object
                default: {}
              mode:
                default: Plan
                description: '`Plan` only publishes the plan, in the statuses and
                  metrics. `Enact` also runs a Pod for each instance.'
                enum:
                - Plan
                - Enact
                type: string
              transition:
                description: When Pods start, take traffic and stop, in mode `Enact`.
                properties:
                  leadTime:
                    default: 2m
                    description: How long before an interval begins its new Pods start
                      and its larger Pods grow. At most half an interval is used.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                  drainTime:
                    default: 30s
                    description: How long a Pod keeps running for its open connections
                      after the last chain has left it. A function may have its own
                      `drainTime`.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                  minReadyTime:
                    default: 1m
                    description: How long a Pod must have been Ready before it gets
                      the traffic in a rollout, or gets it back from a standby.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                  settleTime:
                    default: 5s
                    description: How long the resources must stay unchanged before
                      Pods follow a change. It keeps a half-applied set of manifests
                      from moving Pods.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                type: object
                default: {}
              burst:
                description: If present, Pods grow above their planned size while
                  the traffic that Prometheus measures needs it. It works in mode
                  `Enact`, and `{}` turns it on with the defaults.
                properties:
                  targetUtilization:
                    default: 80
                    description: The percentage of what an instance can carry that
                      its highest recent load should take. An instance that is busier
                      grows.
                    minimum: 1
                    maximum: 100
                    type: integer
                  window:
                    default: 30m
                    description: How long a measured load counts as recent, and so
                      how long an instance stays large after a surge. The latest sample
                      always counts.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 168h
                      rule: duration(self.replace(' ', '')) <= duration('168h')
                  pollInterval:
                    default: 30s
                    description: How often each forecast's query is asked for the
                      present rate.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 20000h
                      rule: '[duration(self.replace('' '', ''''))].all(d, d >= duration(''1s'')
                        && d <= duration(''20000h''))'
                type: object
              failover:
                description: If present, the chains of a site that is down are placed
                  elsewhere, without waiting for approval. It works in mode `Enact`,
                  and `{}` turns it on with the defaults.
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
                    description: How long the site must then be up, without a break,
                      before it is used again.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                type: object
              approval:
                default: Automatic
                description: With `Automatic` each new plan is followed at once. With
                  `Manual` it waits as `status.pendingRevision` until `approvedRevision`
                  names it.
                enum:
                - Automatic
                - Manual
                type: string
              approvedRevision:
                maxLength: 253
                pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                type: string
                description: 'The name of the PlanRevision to follow under `approval:
                  Manual`. Naming an older one rolls back to it.'
              suspend:
                default: false
                description: If true, the operator makes no new plan and leaves the
                  Pods as they are. It does not even replace a Pod that is lost.
                type: boolean
              revisionHistoryLimit:
                default: 10
                description: How many old PlanRevisions are kept, beside the active,
                  the pending and the approved one.
                minimum: 0
                maximum: 1000
                type: integer
            type: object
            default: {}
          status:
            description: The plan that is being followed, and how far its cycle has
              got.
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
              activeRevision:
                type: string
                description: The name of the PlanRevision that is being followed.
              pendingRevision:
                type: string
                description: The name of the PlanRevision that waits for approval.
              inputDigest:
                type: string
                description: A digest of the resources that were last planned, so
                  that the operator does not plan the same again.
              currentInterval:
                type: integer
                description: The number of the interval that is running now, from
                  0.
              nextTransition:
                format: date-time
                type: string
                description: When the next interval begins.
              cost:
                description: What the active plan costs for one cycle, in the policy's
                  currency.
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
                type: string
                description: The total cost, rounded and with its currency, as `kubectl
                  get` shows it.
              disturbance:
                description: What is interrupted by the change to the active plan
                  from the plan that it was made from.
                properties:
                  instances:
                    description: How many instances change their sites or lose a flow.
                    type: integer
                  flows:
                    description: How many flows move with those instances or leave
                      them. Their open connections may end.
                    type: integer
                  cost:
                    description: The `deploymentCost` of those instances. It is paid
                      once, and is not part of the cost of a cycle.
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
                description: How many chains the active plan leaves out. Each says
                  why in its own status.
              enactment:
                description: How mode `Enact` is getting on. It is present for as
                  long as there may be Pods.
                properties:
                  revision:
                    type: string
                    description: The PlanRevision that the Pods follow. It becomes
                      `activeRevision` once a change has rested for `transition.settleTime`.
                  clusters:
                    items:
                      type: string
                    type: array
                    description: The other clusters that may hold Pods. Each is given
                      as the name of its kubeconfig's Secret, or as `SECRET/KEY` if
                      the key is not `kubeconfig`.
                  stuck:
                    items:
                      description: An instance that cannot get the Pod that it should
                        have.
                      properties:
                        instance:
                          description: The instance's name in the plan.
                          type: string
                        site:
                          description: The site where it should run.
                          type: string
                        reason:
                          description: Why it is stuck, as one word, such as `PodNotReady`
                            or `NoRoom`.
                          type: string
                        message:
                          description: Why it is stuck, as a sentence.
                          type: string
                      required:
                      - instance
                      - site
                      - reason
                      - message
                      type: object
                    type: array
                    description: The first 20 instances that cannot get the Pod that
                      they should have.
                type: object
              outages:
                items:
                  description: A site that is down, or has not been up again for long
                    enough.
                  properties:
                    site:
                      description: The name of the CloudInfrastructure.
                      type: string
                    reason:
                      description: Why it was last found down, as one word, such as
                        `NodesLost`.
                      type: string
                    message:
                      description: Why it was last found down, as a sentence.
                      type: string
                    since:
                      description: When it went down.
                      format: date-time
                      type: string
                    upSince:
                      format: date-time
                      type: string
                      description: When it came back. It is used again once it has
                        stayed up for `failover.restoreAfter`.
                    lost:
                      type: boolean
                      description: True once it has been down for `failover.after`.
                        Plans then leave it out.
                  required:
                  - site
                  - reason
                  - message
                  - since
                  type: object
                type: array
                description: In mode `Enact`, the sites that are down, or have not
                  yet been up again for long enough.
              failover:
                description: Present while the active revision is a temporary one
                  that leaves out lost sites.
                properties:
                  sites:
                    description: The lost sites that the active revision leaves out.
                    items:
                      type: string
                    type: array
                  baseRevision:
                    description: The PlanRevision that would be active if no site
                      were lost.
                    type: string
                  inputDigest:
                    description: A digest of what the failover was planned from, so
                      that the operator does not plan the same again.
                    type: string
                required:
                - sites
                - baseRevision
                - inputDigest
                type: object
            type: object
            default: {}
