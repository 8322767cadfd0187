"""The back end for CLUSTER=vm: real kubelets in QEMU guests, which needs root but no Docker."""
