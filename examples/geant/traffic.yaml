# The 40 largest demands of SNDlib's GÉANT matrix, in their true proportions. Their size
# (the matrix divided by 40, in Mbit/s), the daily curves and their means, the functions and the
# rules are assumed.
apiVersion: sfcplan.dev/v1alpha1
kind: TrafficForecast
metadata: {name: working-day}
spec:
  unit: Mbps
  peaks: [0.3, 0.25, 0.6, 1, 1, 0.9, 0.55, 0.4]
  means: [0.19, 0.16, 0.38, 0.64, 0.64, 0.57, 0.35, 0.25]
---
apiVersion: sfcplan.dev/v1alpha1
kind: TrafficForecast
metadata: {name: evening}
spec:
  unit: Mbps
  peaks: [0.55, 0.25, 0.3, 0.5, 0.6, 0.75, 1, 0.95]
  means: [0.35, 0.16, 0.19, 0.32, 0.38, 0.48, 0.64, 0.6]
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-paris}
spec:
  ingress: geneva
  egress: paris
  functions: [firewall, ids]
  forecast: {name: working-day, scale: 6029}
  maxLatency: 7ms
  priority: 10
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-frankfurt}
spec:
  ingress: geneva
  egress: frankfurt
  functions: [firewall, nat]
  forecast: {name: working-day, scale: 5133}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-london}
spec:
  ingress: geneva
  egress: london
  functions: [firewall, ids, nat]
  forecast: {name: working-day, scale: 3150}
  siteSelector: {matchLabels: {jurisdiction: eu}}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: brussels-new-york}
spec:
  ingress: brussels
  egress: new-york
  functions: [firewall, ids]
  forecast: {name: evening, scale: 2941}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: brussels-paris}
spec:
  ingress: brussels
  egress: paris
  functions: [firewall, nat]
  forecast: {name: working-day, scale: 2891}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-stockholm}
spec:
  ingress: geneva
  egress: stockholm
  functions: [firewall, ids, nat]
  forecast: {name: working-day, scale: 2379}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-vienna}
spec:
  ingress: geneva
  egress: vienna
  functions: [firewall, ids]
  forecast: {name: working-day, scale: 2183}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: brussels-stockholm}
spec:
  ingress: brussels
  egress: stockholm
  functions: [firewall, nat]
  forecast: {name: evening, scale: 2159}
  siteSelector: {matchLabels: {jurisdiction: eu}}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-madrid}
spec:
  ingress: geneva
  egress: madrid
  functions: [firewall, ids, nat]
  forecast: {name: working-day, scale: 1776}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-lisbon}
spec:
  ingress: geneva
  egress: lisbon
  functions: [firewall, ids]
  forecast: {name: working-day, scale: 1633}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: vienna-budapest}
spec:
  ingress: vienna
  egress: budapest
  functions: [firewall, nat]
  forecast: {name: working-day, scale: 1548}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: vienna-stockholm}
spec:
  ingress: vienna
  egress: stockholm
  functions: [firewall, ids, nat]
  forecast: {name: evening, scale: 1273}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-zagreb}
spec:
  ingress: geneva
  egress: zagreb
  functions: [firewall, ids]
  forecast: {name: working-day, scale: 1229}
  siteSelector: {matchLabels: {jurisdiction: eu}}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: brussels-vienna}
spec:
  ingress: brussels
  egress: vienna
  functions: [firewall, nat]
  forecast: {name: working-day, scale: 1157}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: dublin-frankfurt}
spec:
  ingress: dublin
  egress: frankfurt
  functions: [firewall, ids, nat]
  forecast: {name: working-day, scale: 1101}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: vienna-zagreb}
spec:
  ingress: vienna
  egress: zagreb
  functions: [firewall, ids]
  forecast: {name: evening, scale: 1086}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: vienna-ljubljana}
spec:
  ingress: vienna
  egress: ljubljana
  functions: [firewall, nat]
  forecast: {name: working-day, scale: 1069}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: brussels-amsterdam}
spec:
  ingress: brussels
  egress: amsterdam
  functions: [firewall, ids, nat]
  forecast: {name: working-day, scale: 1008}
  siteSelector: {matchLabels: {jurisdiction: eu}}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-milan}
spec:
  ingress: geneva
  egress: milan
  functions: [firewall, ids]
  forecast: {name: working-day, scale: 986}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: new-york-geneva}
spec:
  ingress: new-york
  egress: geneva
  functions: [firewall, nat]
  forecast: {name: evening, scale: 967}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: brussels-frankfurt}
spec:
  ingress: brussels
  egress: frankfurt
  functions: [firewall, ids, nat]
  forecast: {name: working-day, scale: 889}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: new-york-frankfurt}
spec:
  ingress: new-york
  egress: frankfurt
  functions: [firewall, ids]
  forecast: {name: working-day, scale: 886}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: brussels-london}
spec:
  ingress: brussels
  egress: london
  functions: [firewall, nat]
  forecast: {name: working-day, scale: 860}
  siteSelector: {matchLabels: {jurisdiction: eu}}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: athens-frankfurt}
spec:
  ingress: athens
  egress: frankfurt
  functions: [firewall, ids, nat]
  forecast: {name: evening, scale: 829}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: brussels-bratislava}
spec:
  ingress: brussels
  egress: bratislava
  functions: [firewall, ids]
  forecast: {name: working-day, scale: 815}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: bratislava-budapest}
spec:
  ingress: bratislava
  egress: budapest
  functions: [firewall, nat]
  forecast: {name: working-day, scale: 814}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: new-york-paris}
spec:
  ingress: new-york
  egress: paris
  functions: [firewall, ids, nat]
  forecast: {name: working-day, scale: 768}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: prague-stockholm}
spec:
  ingress: prague
  egress: stockholm
  functions: [firewall, ids]
  forecast: {name: evening, scale: 680}
  siteSelector: {matchLabels: {jurisdiction: eu}}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-new-york}
spec:
  ingress: geneva
  egress: new-york
  functions: [firewall, nat]
  forecast: {name: working-day, scale: 666}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-amsterdam}
spec:
  ingress: geneva
  egress: amsterdam
  functions: [firewall, ids, nat]
  forecast: {name: working-day, scale: 646}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: zagreb-frankfurt}
spec:
  ingress: zagreb
  egress: frankfurt
  functions: [firewall, ids]
  forecast: {name: working-day, scale: 563}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: amsterdam-frankfurt}
spec:
  ingress: amsterdam
  egress: frankfurt
  functions: [firewall, nat]
  forecast: {name: evening, scale: 549}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: ljubljana-frankfurt}
spec:
  ingress: ljubljana
  egress: frankfurt
  functions: [firewall, ids, nat]
  forecast: {name: working-day, scale: 531}
  siteSelector: {matchLabels: {jurisdiction: eu}}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: poznan-stockholm}
spec:
  ingress: poznan
  egress: stockholm
  functions: [firewall, ids]
  forecast: {name: working-day, scale: 508}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: geneva-poznan}
spec:
  ingress: geneva
  egress: poznan
  functions: [firewall, nat]
  forecast: {name: working-day, scale: 502}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: vienna-geneva}
spec:
  ingress: vienna
  egress: geneva
  functions: [firewall, ids, nat]
  forecast: {name: evening, scale: 491}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: frankfurt-stockholm}
spec:
  ingress: frankfurt
  egress: stockholm
  functions: [firewall, ids]
  forecast: {name: working-day, scale: 443}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: paris-geneva}
spec:
  ingress: paris
  egress: geneva
  functions: [firewall, nat]
  forecast: {name: working-day, scale: 389}
  siteSelector: {matchLabels: {jurisdiction: eu}}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: london-stockholm}
spec:
  ingress: london
  egress: stockholm
  functions: [firewall, ids, nat]
  forecast: {name: working-day, scale: 384}
---
apiVersion: sfcplan.dev/v1alpha1
kind: ServiceFunctionChain
metadata: {name: frankfurt-ljubljana}
spec:
  ingress: frankfurt
  egress: ljubljana
  functions: [firewall, ids]
  forecast: {name: evening, scale: 383}
