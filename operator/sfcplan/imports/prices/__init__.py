"""Sites from a provider's price list.

`reading` has the adapters in `formats` turn a list into offers, `choice` picks each region's
prices among them, and `sites` writes the manifests.
"""
