"""A surge that a real Prometheus has measured, on a real kubelet."""

from tests.controller.burst.surge import SurgeStage, history, manifests
from tests.nodes.pods import template
from tests.prometheus import running_prometheus


def test_a_surge_raises_the_containers_cpu_limit_for_one_window_with_no_restart(
    new_stage, nodes, tmp_path
):
    stage = new_stage(kind=SurgeStage)
    recorded = history(video=[390, *[100] * 5])

    def container():
        """Its start time in clock ticks, and the cores that the kernel lets it use."""
        script = "cut -d' ' -f22 /proc/1/stat; cat /sys/fs/cgroup/cpu.max"
        found = stage.namespace.run_in(stage.stops("video")[0]["pod"], script)
        started, quota, period = found.split()
        return started, int(quota) / int(period)

    with running_prometheus(tmp_path / "prometheus", history=recorded) as prometheus:
        objects = manifests(nodes["a"].target, ["video"], template=template())
        stage.begin(prometheus, objects, "video")
        started, _ = container()
        for poll, cores in ((0, 2), (4, 1)):
            stage.poll(poll)
            stage.wait_for_sizes(video=cores)
            assert container() == (started, cores)
    assert len(stage.audit.pods()) == 1
