"""Our Pods in one cluster: their manifests, a cache of them, and the calls that change them."""
