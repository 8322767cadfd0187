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
            type: string
          kind:
            type: string
          metadata:
            type: object
          spec:
            description: The peaks, or where they come from.
            properties:
              unit:
                description: 'The unit of the peaks and means: bps, kbps, Mbps, Gbps
                  or Tbps.'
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
                description: Any number of peaks that cover the cycle evenly, from
                  its start.
              means:
                items:
                  maximum: 1.0e+18
                  minimum: 0
                  type: number
                maxItems: 10080
                minItems: 1
                type: array
                description: The mean rate under each peak, which prices egress and
                  fees. The default is the peaks.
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
                description: The time that the peaks cover, where they repeat within
                  a longer cycle.
              prometheus:
                description: A query whose history gives the peaks. The operator's
                  own settings name the server.
                properties:
                  query:
                    description: PromQL that gives the rate, in the forecast's unit.
                    maxLength: 8192
                    minLength: 1
                    type: string
                  lookback:
                    default: 336h
                    description: How much history is read.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 20000h
                      rule: '[duration(self.replace('' '', ''''))].all(d, d >= duration(''1s'')
                        && d <= duration(''20000h''))'
                  percentile:
                    default: 95
                    description: The percentile of each interval's samples that becomes
                      its peak.
                    exclusiveMinimum: true
                    maximum: 100
                    type: number
                    minimum: 0
                  headroomPercent:
                    default: 0
                    description: What is added to each peak, as a margin. The means
                      stay as they were measured.
                    maximum: 1000
                    minimum: 0
                    type: number
                  step:
                    default: 5m
                    description: The time between samples. The length of an interval
                      is used if that is shorter.
                    maxLength: 60
                    pattern: ^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 20000h
                      rule: '[duration(self.replace('' '', ''''))].all(d, d >= duration(''1s'')
                        && d <= duration(''20000h''))'
                  refresh:
                    default: 24h
                    description: How often the query is repeated.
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
              peaks:
                items:
                  maximum: 1.0e+18
                  minimum: 0
                  type: number
                maxItems: 10080
                minItems: 1
                type: array
                description: The last good peaks that were read from Prometheus.
              means:
                items:
                  maximum: 1.0e+18
                  minimum: 0
                  type: number
                maxItems: 10080
                minItems: 1
                type: array
                description: The mean rate under each of those peaks.
              unit:
                type: string
                description: 'Their unit: the spec''s, when they were read.'
              period:
                type: string
                description: The time that they cover.
              samples:
                type: integer
                description: How many samples they were taken from.
              lastRefreshTime:
                format: date-time
                type: string
                description: When they were read. The condition Refreshed says whether
                  a later attempt failed.
              sourceDigest:
                type: string
                description: Identifies the query and cycle that gave them. A change
                  of either is read at once.
            type: object
            default: {}
