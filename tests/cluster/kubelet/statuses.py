"""A Pod's status at each turn of its life, as strategic merge patches."""

PENDING, IN_PROGRESS = "PodResizePending", "PodResizeInProgress"


def containers(pod):
    return pod["status"].get("containerStatuses", [])


def condition(pod, kind):
    return next((c for c in pod["status"].get("conditions", []) if c["type"] == kind), {})


def is_running(pod):
    return bool(containers(pod)) and all("running" in each["state"] for each in containers(pod))


def waiting(pod, admitted, reason, now):
    """`admitted` is the Pod's spec as it was when the Node took it."""
    state = {"waiting": {"reason": reason}}
    after = [c if "running" in c["state"] else _next(c, state) for c in _known(pod, admitted)]
    return _with_readiness(pod, after, now)


def running(pod, admitted, addresses, now):
    """Without a readiness probe a container is Ready as it starts, however often it crashed."""

    def start(container):
        started = _next(container, {"running": {"startedAt": now}})
        return started | {"restartCount": started["restartCount"] + bool(started["lastState"])}

    after = [c if "running" in c["state"] else start(c) for c in _known(pod, admitted)]
    status = {"phase": "Running", **_with_readiness(pod, after, now)}
    if "podIP" not in pod["status"]:
        status |= {"podIP": addresses[0], "podIPs": [{"ip": each} for each in addresses]}
    return status


def crashed(pod, name, now):
    after = [_exited(c, 1, now) if c["name"] == name else c for c in containers(pod)]
    for_good = pod["spec"]["restartPolicy"] == "Never" and len(after) == 1
    return {"phase": "Failed" if for_good else "Running", **_with_readiness(pod, after, now)}


def stopped(pod, now):
    after = [_exited(each, 0, now) for each in containers(pod)]
    return (
        {"phase": "Succeeded", **_with_readiness(pod, after, now)} if after else {"phase": "Failed"}
    )


def rejected(reason, message):
    return {"phase": "Failed", "reason": reason, "message": f"Pod was rejected: {message}"}


def probed(pod, passes, now):
    after = [each | {"ready": passes and "running" in each["state"]} for each in containers(pod)]
    return _with_readiness(pod, after, now)


def out_of_touch(pod, now):
    """The node lifecycle controller changes this one condition, and leaves the containers Ready."""
    return {"conditions": _changed(pod, "Ready", "False", now)}


def untolerated(now):
    why = {
        "reason": "DeletionByTaintManager",
        "message": "Taint manager: deleting due to NoExecute taint",
    }
    return {"conditions": [_condition("DisruptionTarget", "True", now, **why)]}


def resize_pending(pod, reason, message, now):
    fields = {"reason": reason, "message": message, **_generation(pod)}
    return {"conditions": [_condition(PENDING, "True", now, **fields)]}


def resize_allocated(pod, now):
    """The middle state: the Node has set the cores aside, and the container lacks them yet."""
    pairs = zip(containers(pod), pod["spec"]["containers"], strict=True)
    return {
        "containerStatuses": [status | _allocated(spec) for status, spec in pairs],
        "conditions": [_without(PENDING), _condition(IN_PROGRESS, "True", now, **_generation(pod))],
    }


def resize_done(pod):
    pairs = zip(containers(pod), pod["spec"]["containers"], strict=True)
    return {
        "containerStatuses": [status | _sized(spec) for status, spec in pairs],
        "conditions": [_without(PENDING), _without(IN_PROGRESS)],
    }


def _known(pod, admitted):
    new = {"imageID": "", "restartCount": 0, "state": {}}
    return containers(pod) or [
        {"name": each["name"], "image": each["image"], **new, **_sized(each)}
        for each in admitted["containers"]
    ]


def _sized(spec):
    return {"resources": spec["resources"], **_allocated(spec)}


def _allocated(spec):
    return {"allocatedResources": spec["resources"].get("requests")}


def _next(container, state):
    before, up = container["state"], "running" in state
    last = before if "terminated" in before else container.get("lastState", {})
    return container | {"state": state, "lastState": last, "ready": up, "started": up}


def _exited(container, code, now):
    if "running" not in container["state"]:
        return container
    reason = "Error" if code else "Completed"
    end = {"exitCode": code, "reason": reason, "finishedAt": now, **container["state"]["running"]}
    return _next(container, {"terminated": end})


def _with_readiness(pod, after, now):
    unready = [each["name"] for each in after if not each["ready"]]
    status, why = "True", {"reason": None, "message": None}
    if unready:
        message = f"containers with unready status: [{' '.join(unready)}]"
        status, why = "False", {"reason": "ContainersNotReady", "message": message}
    kinds = ("Ready", "ContainersReady")
    conditions = [each for kind in kinds for each in _changed(pod, kind, status, now, **why)]
    return {"containerStatuses": after, "conditions": conditions}


def _changed(pod, kind, status, now, **fields):
    same = condition(pod, kind).get("status") == status
    return [] if same else [_condition(kind, status, now, **fields)]


def _condition(kind, status, now, **fields):
    return {"type": kind, "status": status, "lastTransitionTime": now, **fields}


def _generation(pod):
    return {"observedGeneration": pod["metadata"]["generation"]}


def _without(kind):
    return {"type": kind, "$patch": "delete"}
