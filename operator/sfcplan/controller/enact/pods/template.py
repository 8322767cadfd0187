"""The Pod of an instance: its name, its labels and its manifest."""

import copy
import hashlib
import itertools
import json
from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property

from sfcplan.api.pod import DEFAULT_CONTAINER
from sfcplan.api.site import Target
from sfcplan.controller.enact.pods.requests import beside, cpu, fit_pod_level_cpu, missing
from sfcplan.controller.enact.transition.actions import Create
from sfcplan.controller.enact.transition.resources import NO_OVERHEAD, Overhead
from sfcplan.controller.kube.resources import Object
from sfcplan.controller.state.ownership import reference_to
from sfcplan.controller.state.steering import HOME

# These three are labels and annotations both, as a label cannot hold a long name.
INSTANCE = "sfcplan.dev/instance"
FUNCTION = "sfcplan.dev/function"
SITE = "sfcplan.dev/site"
POLICY_UID = "sfcplan.dev/policy-uid"
POLICY_NAMESPACE = "sfcplan.dev/policy-namespace"
CLUSTER = "sfcplan.dev/cluster"
HOME_ID = "sfcplan.dev/home"
VERSION = "sfcplan.dev/template-hash"
CONTAINER = "sfcplan.dev/container"
OVERHEAD = "sfcplan.dev/overhead"
OTHER_REQUESTS = "sfcplan.dev/other-requests"
MANAGED = {"app.kubernetes.io/managed-by": "sfcplan"}

DEFAULT_SECRET_KEY = "kubeconfig"
_LONGEST_LABEL = 63


@dataclass(frozen=True)
class Owner:
    """The policy that the Pods belong to."""

    namespace: str
    name: str
    uid: str
    home_id: str = ""
    """Tells the policy's cluster from others, as a label's value. Empty where it is unknown."""

    def labels(self, cluster: str) -> dict[str, str]:
        # Two kubeconfigs may lead to one cluster, and each must see only its own Pods there.
        where = {CLUSTER: digest(cluster) if cluster else "home"}
        if cluster and self.home_id:
            where[HOME_ID] = self.home_id
        return {POLICY_UID: self.uid, POLICY_NAMESPACE: self.namespace, **where}

    def references(self, cluster: str) -> list[Object]:
        """None in another cluster, whose garbage collector would find no owner and delete."""
        return [reference_to(self.name, self.uid)] if cluster == HOME else []


@dataclass(frozen=True)
class PodTemplate:
    """A function's template at a site."""

    function: str
    body: Object
    target: Target
    resources: Mapping[str, int] = field(default_factory=dict)
    """Those that the function declares, in thousandths."""

    @cached_property
    def added_resources(self) -> Object:
        spec = self.body["spec"]
        return missing(spec, _function_container(self.body, spec), self.resources)

    @cached_property
    def version(self) -> str:
        # Defaults are left out, so that a field which a later release adds replaces no Pod.
        target = self.target.model_dump(mode="json", by_alias=True, exclude_defaults=True)
        added = [self.added_resources] if self.added_resources else []
        return digest(self.function, self.body, target, *added)


def cluster_of(target: Target) -> str:
    if (secret := target.kubeconfig_secret_ref) is None:
        return HOME
    return secret.name if secret.key == DEFAULT_SECRET_KEY else f"{secret.name}/{secret.key}"


def is_usable(template: Object, resources: Mapping[str, int]) -> bool:
    """Whether a Pod can be built from it. The API server judges whether that Pod is valid."""
    any_pod = Create("instance", "function", "site", 1)
    any_target = Target.model_validate({"nodeSelector": {"any": ""}, "tolerations": [{}]})
    anywhere = PodTemplate("", template, any_target, resources)
    try:
        pod_manifest(Owner("", "", ""), anywhere, any_pod, "")
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return False
    return True


def pod_name(owner: Owner, template: PodTemplate, create: Create, *taken: Container[str]) -> str:
    """The same Create gives the same name, so a call that is made twice makes one Pod."""
    stem = create.instance.replace(".", "-")[: _LONGEST_LABEL - 9].rstrip("-")
    names = (
        f"{stem}-{digest(owner.uid, create.instance, create.site, template.version, attempt)[:8]}"
        for attempt in itertools.count()
    )
    return next(name for name in names if not any(name in each for each in taken))


def pod_manifest(owner: Owner, template: PodTemplate, create: Create, name: str) -> Object:
    given = template.body.get("metadata") or {}
    annotations = given.get("annotations") or {}
    spec = copy.deepcopy(template.body["spec"])
    container = _function_container(template.body, spec)
    resources = container["resources"] = container.get("resources") or {}
    for kind, amount in (*cpu(create.size).items(), *template.added_resources.items()):
        resources[kind] = (resources.get(kind) or {}) | amount
    target = template.target
    if target.node_selector:
        spec["nodeSelector"] = (spec.get("nodeSelector") or {}) | target.node_selector
    if target.tolerations:
        ours = [each.model_dump(by_alias=True, exclude_none=True) for each in target.tolerations]
        spec["tolerations"] = (spec.get("tolerations") or []) + ours

    identity = {INSTANCE: create.instance, FUNCTION: create.function, SITE: create.site}
    cluster = cluster_of(target)
    metadata: Object = {
        "name": name,
        "labels": {
            **(given.get("labels") or {}),
            **{key: _label_value(value) for key, value in identity.items()},
            **owner.labels(cluster),
            VERSION: template.version,
            **MANAGED,
        },
        "annotations": {**annotations, **identity, CONTAINER: container["name"]},
    }
    with suppress(ValueError):  # the API server will name the quantity that is wrong
        fit_pod_level_cpu(spec, create.size + create.overhead.millicores)
        metadata["annotations"][OTHER_REQUESTS] = json.dumps(beside(spec, container))
    if create.overhead != NO_OVERHEAD:
        metadata["annotations"][OVERHEAD] = json.dumps(asdict(create.overhead))
    if references := owner.references(cluster):
        metadata["ownerReferences"] = references
    return {"apiVersion": "v1", "kind": "Pod", "metadata": metadata, "spec": spec}


def read_overhead(annotation: str | None) -> Overhead:
    """What the function declared when the Pod was made. Anyone may have edited it since."""
    try:
        fields = json.loads(annotation or "")
        named = {name: int(amount) for name, amount in fields["named"].items()}
        return Overhead(int(fields["millicores"]), named)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return NO_OVERHEAD


def read_surplus(annotation: str | None, stored: Mapping[str, int]) -> Overhead:
    """What a Pod holds besides its size, of each resource of which admission gave it more."""
    try:
        sent = json.loads(annotation or "")
        raised = {name: amount for name, amount in stored.items() if amount > sent.get(name, 0)}
    except (AttributeError, TypeError, ValueError):
        return NO_OVERHEAD
    return Overhead(raised.pop("cpu", 0), raised) if raised else NO_OVERHEAD


def _function_container(template: Object, spec: Object) -> Object:
    annotations = (template.get("metadata") or {}).get("annotations") or {}
    named = (c for c in spec["containers"] if c["name"] == annotations.get(DEFAULT_CONTAINER))
    container: Object = next(named, spec["containers"][0])
    return container


def _label_value(name: str) -> str:
    if len(name) <= _LONGEST_LABEL:
        return name
    return f"{name[: _LONGEST_LABEL - 11]}-{digest(name)}"


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:10]
