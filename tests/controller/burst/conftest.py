"""Bursting is tested on the stage of mode Enact."""

from tests.controller.enact.conftest import kubelet, new_stage, target

__all__ = ["kubelet", "new_stage", "target"]
