"""The name of a revision: POLICY-INPUT-PLAN, with a digest of the declared input and of the plan.

Names of the form POLICY-PLAN are stored in clusters and in Git too, and are as good for a plan
that is there.
"""

import hashlib

MAX_STEM = 40  # with the digests, a name then fits a label's 63 characters
DIGITS = 10


def name_stem(policy: str) -> str:
    return policy[:MAX_STEM].rstrip("-.")


def revision_name(policy: str, declared: str, document: str) -> str:
    plan = hashlib.sha256(document.encode()).hexdigest()
    return f"{name_stem(policy)}-{declared[:DIGITS]}-{plan[:DIGITS]}"


def renamed_for(name: str, policy: str, declared: str) -> str:
    """Another name of the same plan, which stands for this input."""
    return f"{name_stem(policy)}-{declared[:DIGITS]}-{_plan_digest(name)}"


def names_input(name: str, declared: str) -> bool:
    return name.split("-")[-2:-1] == [declared[:DIGITS]]


def same_plan(one: str, other: str) -> bool:
    return _plan_digest(one) == _plan_digest(other)


def _plan_digest(name: str) -> str:
    return name.rpartition("-")[2]
