"""The clusters that run a policy's Pods, and the way into each."""
