"""The files in examples/gitops. Flux and Argo CD do not run here, but their checks of health do."""

import json
import os
import shutil
import subprocess

import pytest
import yaml

from sfcplan.controller.kube.resources import CHAINS, POLICIES
from sfcplan.report.diff.markdown import MARKER
from tests.cluster.base import kubectl_path
from tests.cluster.operator import SFCPLAN
from tests.controller.observing import planned
from tests.deploy.argocd import EXAMPLES, health
from tests.deploy.chart import HelmError, helm, operator_container, render
from tests.deploy.image import variables
from tests.waiting import eventually

pytestmark = pytest.mark.cluster


def documents(name):
    return list(yaml.safe_load_all((EXAMPLES / name).read_text()))


def overlay(name, namespace):
    """Its objects, free to go into a test's namespace."""
    text = namespace.cluster.kubectl("kustomize", EXAMPLES / "kustomize" / name).stdout
    objects = [body for body in yaml.safe_load_all(text) if body["kind"] != "Namespace"]
    for body in objects:
        del body["metadata"]["namespace"]
    return objects


def healths(namespace):
    objects = json.loads(namespace.kubectl("get", "sfcplan", "-o", "json").stdout)["items"]
    return {health(body)[0] for body in objects}


def test_the_examples_values_suit_the_chart():
    flux = documents("flux/operator.yaml")[1]["spec"]["values"]
    argo = documents("argocd/applications.yaml")[0]["spec"]["source"]["helm"]["valuesObject"]
    for values in (flux, argo):
        assert operator_container(render(**values))["image"].startswith("YOUR_IMAGE:")


def test_health_follows_a_sync_through_approval_to_a_fault(namespace, start_operator, tmp_path):
    # Helm's --wait judges with Flux's own library, kstatus.
    (tmp_path / "network/templates").mkdir(parents=True)
    (tmp_path / "network/Chart.yaml").write_text("{apiVersion: v2, name: network, version: 1.0.0}")
    manifests = tmp_path / "network/templates/all.yaml"

    def sync(objects, timeout):
        manifests.write_text(yaml.safe_dump_all(objects))
        words = ("upgrade", "--install", "network", tmp_path / "network", "-n", namespace.name)
        helm(*words, "--wait=watcher", f"--timeout={timeout}", cluster=namespace.cluster)

    objects = overlay("production", namespace)
    with pytest.raises(HelmError, match="deadline exceeded"):
        sync(objects, "1s")
    assert healths(namespace) == {"Progressing"}

    start_operator()
    pending = planned(namespace, reason="AwaitingApproval")["pendingRevision"]
    eventually(lambda: healths(namespace) == {"Healthy", "Suspended"})

    (policy,) = (body for body in objects if body["kind"] == POLICIES.kind)
    policy["spec"]["approvedRevision"] = pending
    sync(objects, "90s")
    assert namespace.status(POLICIES, "default")["activeRevision"] == pending
    eventually(lambda: healths(namespace) == {"Healthy"})
    # It would fail on a difference, or on a field that the operator had taken over.
    namespace.kubectl("diff", "--server-side", "-f", manifests)

    namespace.patch(CHAINS, "branches", {"spec": {"functions": ["gatway"]}})
    eventually(lambda: health(namespace.get(CHAINS, "branches"))[0] == "Degraded")
    assert 'Did you mean "gateway"?' in health(namespace.get(CHAINS, "branches"))[1]


# Has Python note each file of machine code that it opens. Numba writes NAME.nbc as NAME.nbc.tmp.ID.
SITECUSTOMIZE = """
import os, sys
log = open(os.environ["KERNEL_LOG"], "a", buffering=1)
def note(event, arguments):
    if event == "open" and ".nbc" in str(arguments[0]):
        print(os.path.basename(arguments[0]), file=log)
sys.addaudithook(note)
"""


def test_the_workflow_fails_a_dearer_pull_request_with_a_comment_and_no_compiling(tmp_path):
    """What a step loads here, it compiles into an empty cache. The image's test starts from one."""
    (workflow,) = documents("ci/cost.yaml")
    scripts = {step.get("id"): step.get("run") for step in workflow["jobs"]["diff"]["steps"]}
    repository = tmp_path / "repository"
    shutil.copytree(EXAMPLES / "kustomize", repository / "network")
    for name in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES"):
        assert workflow["env"].pop(name) == variables("cpu-amd64")[name]
    (tmp_path / "sitecustomize.py").write_text(SITECUSTOMIZE)
    kernel_log = tmp_path / "kernels.log"
    env = os.environ | workflow["env"]
    env |= {
        "PATH": f"{SFCPLAN.parent}:{os.environ['PATH']}",
        "PYTHONPATH": str(tmp_path),
        "KERNEL_LOG": str(kernel_log),
        "OVERLAY": "network/staging",
        "RUNNER_TEMP": str(tmp_path),
        "GITHUB_STEP_SUMMARY": str(tmp_path / "summary.md"),
        "FROM_FORK": "true",
    }

    def shell(script):
        script = f'kubectl() {{ command "{kubectl_path()}" "$@"; }}\n{script}'
        return subprocess.run(["bash", "-ec", script], cwd=repository, env=env).returncode

    git = "git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false"
    assert shell(f"git init -q; git add .; {git} commit -qm base") == 0
    assert shell(scripts["compile"]) == 0
    cached = {name.partition(".tmp.")[0] for name in kernel_log.read_text().split()}
    kernel_log.unlink()
    traffic = repository / "network/base/services.yaml"
    traffic.write_text(traffic.read_text().replace("1600", "16000"))
    assert shell(f"{git} commit -qam more") == 0

    assert shell(scripts["diff"]) == 1
    assert set() < set(kernel_log.read_text().split()) <= cached
    assert shell(scripts["comment"]) == 0
    assert (tmp_path / "summary.md").read_text().startswith("<!-- sfcplan-diff -->")


# Lists comments through jq, as gh does, and notes every other call.
GH = """gh() {
  if [ "$2" = --paginate ]; then jq -r "$5" comments.json; else echo "$4 $5" >> calls; fi
}
"""


@pytest.mark.skipif(not shutil.which("jq"), reason="the stand-in for gh needs jq")
def test_the_workflow_edits_its_own_comment_and_no_other(tmp_path):
    (workflow,) = documents("ci/cost.yaml")
    (step,) = (each for each in workflow["jobs"]["diff"]["steps"] if each.get("id") == "comment")
    env = os.environ | {"RUNNER_TEMP": ".", "GITHUB_STEP_SUMMARY": "summary.md"}
    env |= {"FROM_FORK": "false", "GITHUB_REPOSITORY": "org/net", "NUMBER": "7"}
    (tmp_path / "comment.md").write_text(f"{MARKER}\nDearer.")

    def comment(number, login, body):
        return {"id": number, "user": {"login": login}, "body": body}

    ours = comment(1, "github-actions[bot]", f"{MARKER}\nCheaper.")
    others = [comment(2, "reviewer", f"{MARKER}\nWhy?"), comment(3, "github-actions[bot]", "Lint")]
    for comments in (others, [ours, *others]):
        (tmp_path / "comments.json").write_text(json.dumps(comments))
        subprocess.run(["bash", "-ec", GH + step["run"]], cwd=tmp_path, env=env, check=True)

    assert (tmp_path / "calls").read_text().splitlines() == [
        "POST repos/org/net/issues/7/comments",
        "PATCH repos/org/net/issues/comments/1",
    ]
