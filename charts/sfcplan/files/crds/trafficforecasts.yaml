# Generated from the models by `make crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: trafficforecasts.sfcplan.dev
spec:
  group: sfcplan.dev
  scope: Namespaced
  names:
    kind: TrafficForecast
    listKind: TrafficForecastList
    plural: trafficforecasts
    singular: trafficforecast
    categories:
    - sfcplan
    shortNames:
    - tf
  versions:
  - name: v1alpha1
    served: true
    storage: true
    subresources:
      status: {}
    additionalPrinterColumns:
    - name: Unit
      type: string
      jsonPath: .spec.unit
    - name: Refreshed
      type: date
      jsonPath: .status.lastRefreshTime
    - name: Query
      type: string
      jsonPath: .spec.prometheus.query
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
        description: Peak traffic through the cycle. Chains may share one.
        type: object
        required:
        - spec
        properties:
          apiVersion:
            description: Always sfcplan.dev/v1alpha1.
            type: string
          kind:
            description: Always TrafficForecast.
            type: string
          metadata:
            type: object
          spec:
            description: The expected traffic, or the query that measures it.
            properties:
              unit:
                description: 'The unit of `peaks` and `means`, or of the query''s
                  result: `bps`, `kbps`, `Mbps`, `Gbps` or `Tbps`.'
                pattern: ^[kKMGT]?(bps|bit/s|b/s)$
                type: string
              peaks:
                items:
                  maximum: 1.0e+18
                  minimum: 0
                  type: number
                maxItems: 10080
                minItems: 1
                type: array
                description: 'The peak rates of equal parts of `period`, from its
                  start: 24 peaks in a day are one for each hour. An interval is planned
                  for the highest peak that overlaps it. Give either this or `prometheus`.'
              means:
                items:
                  maximum: 1.0e+18
                  minimum: 0
                  type: number
                maxItems: 10080
                minItems: 1
                type: array
                description: The mean rate in each of those parts, never above its
                  peak. Egress and fees per GB are charged on it. The default is each
                  interval's peak.
              period:
                maxLength: 60
                pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                type: string
                x-kubernetes-validations:
                - message: must be whole seconds that divide 168h, such as 24h, 168h
                    or 80s
                  rule: '[duration(self.replace('' '', ''''))].all(d, d >= duration(''1s'')
                    && timestamp(0) + d == timestamp(d.getSeconds()) && 604800 % d.getSeconds()
                    == 0)'
                description: The time that the peaks cover before they repeat, such
                  as `24h` in a weekly cycle. It must divide the cycle. The default
                  is the cycle's period.
              prometheus:
                description: A query from whose history the operator works out the
                  peaks and means. The operator's `--prometheus-url` names the server.
                  Give either this or `peaks`.
                properties:
                  query:
                    description: 'A PromQL query that gives one series: the traffic''s
                      rate, in the forecast''s `unit`.'
                    maxLength: 8192
                    minLength: 1
                    type: string
                  lookback:
                    default: 336h
                    description: How far back the query's history is read.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 20000h
                      rule: '[duration(self.replace('' '', ''''))].all(d, d >= duration(''1s'')
                        && d <= duration(''20000h''))'
                  percentile:
                    default: 95
                    description: The percentile of an interval's samples that is taken
                      as its peak. 100 takes the highest sample.
                    exclusiveMinimum: true
                    maximum: 100
                    type: number
                    minimum: 0
                  headroomPercent:
                    default: 0
                    description: A safety margin, in percent, that is added to each
                      peak and to no mean.
                    maximum: 1000
                    minimum: 0
                    type: number
                  step:
                    default: 5m
                    description: The time between two samples of the history. If an
                      interval is shorter, its length is used instead.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 20000h
                      rule: '[duration(self.replace('' '', ''''))].all(d, d >= duration(''1s'')
                        && d <= duration(''20000h''))'
                  refresh:
                    default: 24h
                    description: How often the history is read again.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 20000h
                      rule: '[duration(self.replace('' '', ''''))].all(d, d >= duration(''1s'')
                        && d <= duration(''20000h''))'
                required:
                - query
                type: object
            required:
            - unit
            type: object
            x-kubernetes-validations:
            - message: give either peaks or prometheus
              rule: has(self.peaks) != has(self.prometheus)
            - message: means must have one entry for each of peaks
              rule: '!has(self.means) || has(self.peaks) && size(self.means) == size(self.peaks)'
            - message: a mean must not be above its peak
              rule: '!(has(self.means) && has(self.peaks) && size(self.means) == size(self.peaks))
                || [0, 484, 968, 1452, 1936, 2420, 2904, 3388, 3872, 4356, 4840, 5324,
                5808, 6292, 6776, 7260, 7744, 8228, 8712, 9196, 9680].all(p, p >=
                size(self.means) || [0, 22, 44, 66, 88, 110, 132, 154, 176, 198, 220,
                242, 264, 286, 308, 330, 352, 374, 396, 418, 440, 462].all(r, p +
                r >= size(self.means) || [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12,
                13, 14, 15, 16, 17, 18, 19, 20, 21].all(n, p + r + n >= size(self.means)
                || self.means[p + r + n] <= self.peaks[p + r + n])))'
          status:
            description: Whether the forecast is usable, and what was measured for
              it.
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
              peaks:
                items:
                  maximum: 1.0e+18
                  minimum: 0
                  type: number
                maxItems: 10080
                minItems: 1
                type: array
                description: The peaks from the last successful reading of Prometheus.
                  They stay in use if a later one fails.
              means:
                items:
                  maximum: 1.0e+18
                  minimum: 0
                  type: number
                maxItems: 10080
                minItems: 1
                type: array
                description: The mean rate that goes with each of those peaks.
              unit:
                type: string
                description: The unit of `peaks` and `means`, which is what `spec.unit`
                  was when they were read.
              period:
                type: string
                description: The time that `peaks` and `means` cover.
              samples:
                type: integer
                description: How many samples they were worked out from.
              lastRefreshTime:
                format: date-time
                type: string
                description: When they were read. The condition `Refreshed` says whether
                  a later attempt failed.
              sourceDigest:
                type: string
                description: A digest of the query and cycle that gave them. When
                  either changes, the operator reads the history again at once.
            type: object
            default: {}
